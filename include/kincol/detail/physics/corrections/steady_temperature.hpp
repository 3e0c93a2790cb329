#pragma once

#include <kincol/detail/simd/number.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (C17): a species' temperature over the cell's, drawn towards 1 where few particles give it.
/// `freedom` is the weight of its degrees of freedom, each of `particle_weight`.
template <class Number>
Number steadied(const Number& relative_temperature, const Number& freedom,
                const Number& particle_weight) {
  const Number trust = freedom / at_least(freedom + 8.0 * particle_weight, tiny);
  return 1.0 + trust * (relative_temperature - 1.0);
}

/// Eq. (C19): an internal temperature over that of translation, drawn towards 1 where the noise of
/// `count` molecules explains the difference. A rate that followed that noise would spoil
/// equilibrium.
template <class Number>
Number beyond_noise(const Number& relative_temperature, const Number& count) {
  const Number excess = at_most(relative_temperature, 1e6) - 1.0;
  const Number significance = excess * excess * count * (1.0 / 8);
  return 1.0 + excess * significance * significance / (1.0 + significance * significance);
}

} // namespace kincol::detail::inline KINCOL_ISA
