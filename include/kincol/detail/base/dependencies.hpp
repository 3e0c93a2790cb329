#pragma once

#if defined(__clang__) ? __clang_major__ < 14 : !defined(__GNUC__) || __GNUC__ < 11
#error "kincol needs GCC 11 or later, or Clang 14 or later"
#elif __cplusplus < 202002L
#error "kincol needs C++20: compile with -std=c++20"
#endif
#if !__has_include(<Eigen/Core>)
#error "kincol needs Eigen 3.4 or later (Debian: libeigen3-dev, then -I/usr/include/eigen3)"
#endif
#if !__has_include(<xsimd/xsimd.hpp>)
#error "kincol needs xsimd 8.1 or later (Debian: libxsimd-dev)"
#endif
