#pragma once

#include <kincol/detail/physics/corrections/small_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (C4): σ², for a step that renews the share 1 − k of Θ. A negative ν damps the sampling noise
/// of Θ along with the true stress, and a random strain of this variance puts that noise back. In
/// large cells the damping is harmless and the noise is unwelcome, so the strain fades.
template <class Number>
Number strain_variance(const Number& renewed, const Number& stress_loss,
                       const SmallCell<Number>& small) {
  if (!small.corrections.has(Correction::random_strain)) {
    return 0.0;
  }
  const Number k = 1.0 - renewed;
  const Number missing = (stress_loss - renewed) * (k + (1.0 - stress_loss));
  const Number smallness = 1e6 * small.per_freedom * small.per_freedom;
  const Number remembered = at_least(k * k, 1e-100);
  return 0.25 * small.per_freedom * smallness * clamp(missing, 0.0, remembered) /
         (remembered * (1.0 + smallness));
}

} // namespace kincol::detail::inline KINCOL_ISA
