#pragma once

#include <kincol/detail/physics/corrections/small_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (C7): the x that a Maxwellian's sample has on average, 2/√n. It fades beyond 100 particles,
/// where it is too small to limit ν.
template <class Number>
Number anisotropy_of_noise(const SmallCell<Number>& small) {
  // Only the drift of an integrator that overshoots can realise any ν.
  return small.may_overshoot && small.corrections.has(Correction::sampled_anisotropy)
             ? 2.0 * sqrt(small.per_freedom) * at_most(100.0 * small.per_freedom, 1.0)
             : Number(0.0);
}

} // namespace kincol::detail::inline KINCOL_ISA
