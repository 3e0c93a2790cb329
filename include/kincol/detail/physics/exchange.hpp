#pragma once

// How many molecules must share their energy with the cell in a step, for it to relax at the gas's
// rate. The cell's translation has the heat capacity C, and the molecules that share have c̄.

#include <kincol/detail/simd/functions.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Rotors draw all at once. Picking the share P then multiplies T − T_rot by
/// 1 − P(C + c̄)/(C + P·c̄). `ratio` is c̄/C, and `loss` what T − T_rot is to lose.
template <class Number>
Number rotor_share(const Number& loss, const Number& ratio) {
  return loss / (1.0 + ratio * (1.0 - loss));
}

/// Oscillators draw one after the other, which multiplies T − T_vib by
/// 1 − (1 + C/c̄)(1 − e^(−P·c̄/C)).
template <class Number>
Number oscillator_share(const Number& loss, const Number& ratio) {
  const Number first_order = loss / (1.0 + ratio);
  const Number u = clamp(first_order * ratio, 1e-6, 1 - 1e-9);
  return first_order * -logarithm(1.0 - u) / u;
}

/// A molecule that draws alone is itself part of the heat bath, and so gets less far. `own_ratio`
/// is its heat capacity over the whole cell's.
template <class Number>
Number make_up_for_own_capacity(const Number& share, const Number& own_ratio) {
  return at_most(share * (1.0 + own_ratio * at_least(1.0 - share, 0.0)), 1.0);
}

/// η = d ln P/d ln T, from the shares at T and at a slightly warmer T. A cell's T is a Gamma
/// variate of this shape b, and the exchange keeps equilibrium if its bath has the shape b + η.
template <class Number>
Number steepness_of(const Number& share, const Number& warmer_share, double warmer,
                    const Number& shape) {
  const Number eta =
      (warmer_share - share) / at_least(warmer_share + share, tiny) * ((warmer + 1) / (warmer - 1));
  return clamp(eta, -0.25 * shape, 4.0 * shape);
}

/// The noise of T raises the mean of a rate Tᶯ by Γ(b + η)/(Γ(b)·bᶯ). This is about its inverse.
template <class Number>
Number make_up_for_steepness(const Number& eta, const Number& shape) {
  return exponential(eta * (1.0 - eta) / (2.0 * shape + (2.0 / 3) * eta));
}

} // namespace kincol::detail::inline KINCOL_ISA
