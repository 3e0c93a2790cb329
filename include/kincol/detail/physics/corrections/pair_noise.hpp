#pragma once

// Two species relax to each other, in velocity or in temperature, with a noise that keeps
// equilibrium. Species s has the particle weight w̄_s and the share g_s of what is conserved.

#include <kincol/detail/physics/corrections/corrections.hpp>
#include <kincol/detail/simd/number.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (C14): the w̄ of that noise, which is negative where no noise is little enough. With unequal
/// weights, the sampling noise of the great weights already lands on the small ones, and this
/// leaves out as much as it must for a trace.
template <class Number>
Number pair_noise_weight(const Number& weight_s, const Number& weight_t, const Number& share_s,
                         const Number& loss, Corrections corrections = {}) {
  const Number share_t = 1.0 - share_s;
  const Number shift = corrections.has(Correction::pair_noise)
                           ? (weight_s - weight_t) * (share_t - share_s) * share_s * share_t
                           : Number(0.0);
  return weight_s * share_t + weight_t * share_s + shift / at_least(1.0 - 0.5 * loss, 0.5);
}

} // namespace kincol::detail::inline KINCOL_ISA
