#pragma once

#include <kincol/detail/base/isa.hpp>

#include <cstddef>
#include <utility>

namespace kincol::detail::inline KINCOL_ISA {

template <class Indices>
struct Unrolled;

template <std::size_t... Index>
struct Unrolled<std::index_sequence<Index...>> {
  KINCOL_INLINE void operator()([[maybe_unused]] auto&& body) const {
    (body(std::integral_constant<std::size_t, Index>{}), ...);
  }
};

/// unrolled<Count>(body) calls body(0) … body(Count − 1). A plain loop is not unrolled at -O2,
/// which spills the vectors. It is an object since a second inlined function is slow to compile.
template <std::size_t Count>
inline constexpr Unrolled<std::make_index_sequence<Count>> unrolled{};

} // namespace kincol::detail::inline KINCOL_ISA
