#pragma once

#include <kincol/detail/physics/corrections/small_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (C1). A counted density includes the particle itself, but it collides only with the others.
template <class Number>
Number share_of_others(const SmallCell<Number>& small) {
  return small.corrections.has(Correction::partners) ? 1.0 - small.per_count : Number(1.0);
}

} // namespace kincol::detail::inline KINCOL_ISA
