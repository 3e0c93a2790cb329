#pragma once

#include <kincol/detail/physics/corrections/small_cell.hpp>
#include <kincol/integrators/concept.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (C3). The heat flux that sits in the slopes of velocity and stress loses only 1 − k, since ν
/// acts on the cell's mean stress alone.
template <class Law, class Number>
BasicDecay<Number> correct_for_slopes(BasicDecay<Number> decay, const SmallCell<Number>& small) {
  if (!small.corrections.has(Correction::stress_slopes)) {
    return decay;
  }
  const Number renewed = Law::renewed(Law::memory_loss(at_most(decay.heat_flux_loss, 1.0)));
  const Number in_slopes = (4.0 / 3) * small.share_in_mean * (1.0 - 1.0 / small.parameters);
  decay.heat_flux_loss +=
      at_most(in_slopes * (decay.stress_loss - renewed), 0.25 * (2.0 - decay.heat_flux_loss));
  return decay;
}

} // namespace kincol::detail::inline KINCOL_ISA
