#pragma once

#include <kincol/detail/base/isa.hpp>

#include <cstddef>
#include <utility>

namespace kincol::detail::inline KINCOL_ISA {

template <class Body, std::size_t... Index>
KINCOL_INLINE void unrolled(Body& body, std::index_sequence<Index...> /*indices*/) {
  (body(std::integral_constant<std::size_t, Index>{}), ...);
}

/// body(0) … body(Count − 1). A plain loop is not unrolled at -O2, which spills the vectors.
template <std::size_t Count, class Body>
KINCOL_INLINE void unrolled(Body&& body) {
  unrolled(body, std::make_index_sequence<Count>{});
}

} // namespace kincol::detail::inline KINCOL_ISA
