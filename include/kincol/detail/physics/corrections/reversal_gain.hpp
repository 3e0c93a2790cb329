// A step that reverses makes its stress and heat flux in new velocities. Removing their fit,
// thinning their tail and rescaling them each take a part of that away again. The transport hangs
// on 1 + r and 1 + s, which are small there, so that part counts for much.
#pragma once

#include <kincol/detail/physics/corrections/small_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (C22): the factor on −s.
template <class Number>
Number gain_of_reversed_flux(const Number& r, const SmallCell<Number>& small) {
  if (!small.corrections.has(Correction::reversal_gain)) {
    return 1.0;
  }
  return 1.0 + 3.75 * small.share_in_energies() + 11.0 * r * r * small.per_count;
}

/// The same for the stress: what it must lose beyond 1 − r.
template <class Number>
Number gain_of_reversed_stress(const Number& r, const SmallCell<Number>& small) {
  if (!small.corrections.has(Correction::reversal_gain)) {
    return 0.0;
  }
  return -4.0 * r * r * r * small.per_count / (1.0 + 12.0 * small.per_count);
}

} // namespace kincol::detail::inline KINCOL_ISA
