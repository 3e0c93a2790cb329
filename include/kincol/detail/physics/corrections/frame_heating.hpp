#pragma once

// A cell's mean velocity and slopes carry the sampling noise of its great weights. A species of
// small weight that relaxes to them gains that noise on top of its temperature, so its thermal
// motion pays. Both functions give an energy over 3θ, and are zero for equal weights.

#include <kincol/detail/physics/corrections/pair_noise.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (C15), for friction with species t, over that one's share of the cell's mass. `slip` is the
/// square of their difference of velocity, over its mean in equilibrium.
template <class Number>
Number heating_by_friction(const Number& weight_s, const Number& weight_t, const Number& share_s,
                           const Number& loss, const Number& slip) {
  const Number beyond_noise = at_least(-pair_noise_weight(weight_s, weight_t, share_s, loss), 0.0);
  return loss * (2.0 * (pair_noise_weight(weight_s, weight_t, share_s, Number(0.0)) - weight_s) +
                 (2.0 - loss) * beyond_noise * at_most(slip, 3.0));
}

/// Eq. (C18), for each slope of the fit, whose parameters have the weight `fitted_weight`.
template <class Number>
Number heating_by_slope(const Number& weight_s, const Number& fitted_weight,
                        const Number& share_of_mass, const Number& memory_loss) {
  return 2.0 * memory_loss * share_of_mass * (fitted_weight - weight_s);
}

} // namespace kincol::detail::inline KINCOL_ISA
