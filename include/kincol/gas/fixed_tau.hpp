#pragma once

#include <kincol/detail/base/require.hpp>
#include <kincol/gas/concept.hpp>

namespace kincol {

/// One τ for all cells, whatever their density and temperature.
struct FixedTau {
  static constexpr bool needs_density = false;

  double value;

  template <class Number>
  [[nodiscard]] KINCOL_PER_ISA Number tau(const BasicCellState<Number>& /*state*/,
                                          double /*stress_rate*/) const {
    return Number(value);
  }

  KINCOL_PER_ISA void validate() const { detail::require_positive("FixedTau::value", value); }
};

} // namespace kincol
