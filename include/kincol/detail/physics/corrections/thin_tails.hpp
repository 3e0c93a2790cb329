// A particle that follows a cell's noisy moments, without a say in them, gets a hot tail: its law
// is a blend of Gaussians. A small radial map takes that out of ⟨c⁴⟩ again.
// Units are those in which RT = 1.
#pragma once

#include <kincol/detail/simd/functions.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Beyond this, ε is no longer small.
inline constexpr float most_thinning = 0.08F;

/// Eq. (C19): the factor on c, which lowers ⟨c⁴⟩ by 60ε and leaves ⟨c²⟩ as it is.
template <class Number>
KINCOL_INLINE Number thinning_factor(const Number& epsilon, const Number& square) {
  return Number(1.0F) /
         sqrt(Number(1.0F) + epsilon * (square - Number(5.0F) + Number(10.0F) * epsilon));
}

/// Eq. (C20): ε·n for a particle of no weight. It follows the noise of each of the p fitted
/// moments of the temperature, that of their rescaling, and that of the deviator. Under
/// resampling the kept velocities are far from one Gaussian, and the map would cool them, so it
/// fades with their share.
template <class Law, class Number>
Number thinning_of_light(const Number& memory_loss, const Number& stress_loss,
                         const Number& parameters) {
  const Number renewed = Law::renewed(memory_loss);
  const Number k = 1.0 - renewed;
  const Number epsilon =
      (20.0 * parameters * renewed + 40.0 * k * at_least(stress_loss - renewed, 0.0)) * (1.0 / 60);
  return Law::jumps ? epsilon * renewed * renewed : epsilon;
}

/// Eq. (C21): ε for all particles, where a step forgets all and reverses. The cell then keeps the
/// share r² of its deviator's noise, beside new noise.
template <class Number>
Number thinning_of_reversal(const Number& stress_factor, const Number& per_freedom) {
  return stress_factor * stress_factor * per_freedom * (20.0 / 60);
}

/// The same for the quadratic drift.
template <class Number>
Number thinning_of_drift(const Number& gamma_squared) {
  return gamma_squared * (80.0 / 60);
}

} // namespace kincol::detail::inline KINCOL_ISA
