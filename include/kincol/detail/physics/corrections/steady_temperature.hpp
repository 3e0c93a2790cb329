#pragma once

#include <kincol/detail/simd/number.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (C17): a species' temperature over the cell's, drawn towards 1 where few particles give it.
/// `freedom` is the weight of its degrees of freedom, each of `particle_weight`.
template <class Number>
Number shrinkage_estimate(const Number& relative_temperature, const Number& freedom,
                          const Number& particle_weight) {
  const Number trust = freedom / at_least(freedom + 8.0 * particle_weight, tiny);
  return 1.0 + trust * (relative_temperature - 1.0);
}

/// Eq. (C24): the lag 1 − T_int/T, drawn towards 0 where noise explains it. In equilibrium, the
/// cell would hold `energy` times kT in that kind. A rate that followed the noise would spoil
/// equilibrium.
template <class Number>
Number lag_beyond_noise(const Number& lag, const Number& energy) {
  const Number significance = lag * lag * energy * (1.0 / 8);
  return lag * significance * significance / (1.0 + significance * significance);
}

} // namespace kincol::detail::inline KINCOL_ISA
