#pragma once

#include <kincol/detail/physics/corrections/small_cell.hpp>
#include <kincol/integrators/concept.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (C2). Part of the stress and heat flux sits in the conserved mean. The rest must lose more,
/// though not beyond 1 or, for an integrator that overshoots, beyond halfway to 2.
template <class Number>
BasicDecay<Number> make_up_for_mean(const BasicDecay<Number>& decay, const SmallCell<Number>& small,
                                    bool may_overshoot) {
  const Number& f = small.share_in_mean;
  const Number boost = 1.0 / ((1.0 - f) * (1.0 - 2.0 * f));
  const Number stress = decay.stress_loss * (1.0 - 2.0 * f) * boost;
  const Number heat_flux =
      at_least(decay.heat_flux_loss - (4.0 / 3) * f * decay.stress_loss, 0.0) * boost;
  const auto most = [&](const Number& loss) {
    return may_overshoot ? 1.0 + 0.5 * loss : at_least(loss, 1.0);
  };
  return {at_most(stress, most(decay.stress_loss)), at_most(heat_flux, most(decay.heat_flux_loss)),
          decay.nu};
}

} // namespace kincol::detail::inline KINCOL_ISA
