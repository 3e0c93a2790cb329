#pragma once

// Particles of great weight set the slope of velocity on internal energy, and its noise also lands
// on those of small weight. An excited one of these would be thrown far beyond its temperature.

#include <kincol/detail/simd/number.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The most that a particle's leverage may exceed its own say in the slope.
inline constexpr float most_excess_leverage = 0.2F;

/// Eq. (C16): x = m·φ²·(w̄ − w)/ΣWφ².
template <class Number>
KINCOL_INLINE Number excess_leverage(const Number& mass_phi_squared, const Number& weight,
                                     const Number& column_weight, const Number& per_norm) {
  return mass_phi_squared * per_norm * (column_weight - weight);
}

/// The factor on φ that keeps x within its limit.
template <class Number>
KINCOL_INLINE Number limit_of_leverage(const Number& excess) {
  return sqrt(Number(most_excess_leverage) / at_least(excess, Number(most_excess_leverage)));
}

/// The share of its variance that the particle gains, where the slope keeps the factor r and the
/// particle the factor a of their velocities. It is slowed beforehand to make up for that.
template <class Number>
KINCOL_INLINE Number heating_by_leverage(const Number& excess, const Number& r, const Number& a) {
  return Number(2.0F) * (Number(1.0F) - r * a) * at_most(excess, Number(most_excess_leverage));
}

} // namespace kincol::detail::inline KINCOL_ISA
