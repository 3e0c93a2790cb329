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

} // namespace kincol::detail::inline KINCOL_ISA
