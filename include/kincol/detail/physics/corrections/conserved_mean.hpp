#pragma once

#include <kincol/detail/physics/corrections/small_cell.hpp>
#include <kincol/integrators/concept.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (C2). Part of the stress and heat flux sits in the conserved mean. The rest must lose more.
template <class Number>
BasicDecay<Number> correct_for_mean(const BasicDecay<Number>& decay,
                                    const SmallCell<Number>& small) {
  if (!small.corrections.has(Correction::conserved_mean)) {
    return decay;
  }
  const Number& f = small.share_in_mean;
  const Number boost = 1.0 / ((1.0 - f) * (1.0 - 2.0 * f));
  const Number stress = decay.stress_loss * (1.0 - 2.0 * f) * boost;
  const Number heat_flux =
      at_least(decay.heat_flux_loss - (4.0 / 3) * f * decay.stress_loss, 0.0) * boost;
  return {at_most(stress, small.most_loss(decay.stress_loss)),
          at_most(heat_flux, small.most_loss(decay.heat_flux_loss)), decay.nu};
}

/// The same for a flux of internal energy.
template <class Number>
Number correct_flux_for_mean(const Number& loss, const SmallCell<Number>& small) {
  return small.corrections.has(Correction::conserved_mean)
             ? at_most(loss / (1.0 - small.share_in_mean), small.most_loss(loss))
             : loss;
}

} // namespace kincol::detail::inline KINCOL_ISA
