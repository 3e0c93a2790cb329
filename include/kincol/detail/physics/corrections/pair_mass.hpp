#pragma once

#include <kincol/detail/simd/number.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (C10): 1 − δ. Two species meet at a rate that grows with the cell's mass, to which the two
/// particles that meet add their own. A loss that is not linear in the rate must leave that share
/// out, less what the mass's noise does. `typical` is ΣW²/ΣW.
template <class Number>
Number mass_of_others(const Number& of_both, const Number& typical, const Number& of_cell,
                      const Number& loss) {
  return 1.0 - clamp((of_both - 0.5 * loss * typical) / of_cell, 0.0, 0.5);
}

} // namespace kincol::detail::inline KINCOL_ISA
