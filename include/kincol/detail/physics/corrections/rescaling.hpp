#pragma once

// The rescaling that restores the energy is correlated with the update, and so shifts the mean
// factors. `renewed` is 1 − k, and `strain` is σ².

#include <kincol/detail/physics/corrections/small_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (C5): Δr.
template <class Law, class Number>
Number stress_shift(const Number& renewed, const Number& stress_loss, const Number& strain,
                    const SmallCell<Number>& small) {
  if (!small.corrections.has(Correction::rescaling)) {
    return 0.0;
  }
  const Number k = 1.0 - renewed;
  const Number r = 1.0 - stress_loss;
  const Number noise = renewed * (1.0 + k); // 1 − k²
  return (2.0 / 3) * small.rescalings * (2.0 * stress_loss - (2.0 - r) * noise) +
         (1.0 / 3) * strain * k * (1.0 - 10.0 * r - 8.0 * k) -
         (Law::jumps ? 1.0 : 0.0) * small.rescalings * k * renewed * stress_loss;
}

/// Eq. (C6): Δs/s.
template <class Law, class Number>
Number heat_flux_gain(const Number& renewed, const Number& strain, const SmallCell<Number>& small) {
  if (!small.corrections.has(Correction::rescaling)) {
    return 0.0;
  }
  const Number k = 1.0 - renewed;
  return small.rescalings * renewed * (1.25 * (1.0 + k) - Law::heat_flux_coupling) +
         strain * (6.0 - 5.0 * k);
}

} // namespace kincol::detail::inline KINCOL_ISA
