#pragma once

// A cell that is hot by chance exchanges more often. Its T is a Gamma variate of the shape b.

#include <kincol/detail/simd/functions.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (C11): η = d ln P/d ln T, from P at T and at `warmer` times T. The exchange keeps
/// equilibrium if its bath has the shape b + η.
template <class Number>
Number steepness_of(const Number& share, const Number& warmer_share, double warmer,
                    const Number& shape) {
  const Number eta =
      (warmer_share - share) / at_least(warmer_share + share, tiny) * ((warmer + 1) / (warmer - 1));
  return clamp(eta, -0.25 * shape, 4.0 * shape);
}

/// Eq. (C12). The noise of T raises the mean of a rate Tᶯ by Γ(b + η)/(Γ(b)·bᶯ). This is about its
/// inverse.
template <class Number>
Number correct_for_steepness(const Number& eta, const Number& shape) {
  return exponential(eta * (1.0 - eta) / (2.0 * shape + (2.0 / 3) * eta));
}

} // namespace kincol::detail::inline KINCOL_ISA
