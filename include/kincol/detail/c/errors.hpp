// How the C interface fails.
#pragma once

#include <array>
#include <cstdio>
#include <exception>
#include <kincol/c/kincol.h>
#include <kincol/detail/base/masked_traps.hpp>
#include <kincol/detail/base/require.hpp>

// NOLINTNEXTLINE(modernize-concat-nested-namespaces): they are
namespace kincol::detail::inline KINCOL_ISA::c_interface {

inline thread_local std::array<char, 1024> last_error{};

inline void set_last_error(const char* text) {
  static_cast<void>(std::snprintf(last_error.data(), last_error.size(), "%s", text));
}

/// No exception may reach C or Fortran, and no bad argument may raise a trap.
template <class Result, class Action>
Result or_else([[maybe_unused]] Result failure, const Action& action) noexcept {
  const MaskedTraps masked;
#ifdef __cpp_exceptions
  try {
    return action();
  } catch (const std::exception& error) {
    set_last_error(error.what());
    return failure;
  }
#else
  return action();
#endif
}

template <class Action>
int status_of(const Action& action) noexcept {
  return or_else<int>(KINCOL_BAD_ARGUMENT, [&] {
    action();
    return KINCOL_OK;
  });
}

template <class T>
const T& required(const T* pointer, const char* name) {
  if (pointer == nullptr) {
    fail({name, " is null"});
  }
  return *pointer;
}

template <class T>
T& result_at(T* pointer, const char* name) {
  required(pointer, name);
  return *pointer;
}

} // namespace kincol::detail::inline KINCOL_ISA::c_interface
