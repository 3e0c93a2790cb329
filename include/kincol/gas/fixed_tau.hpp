#pragma once

#include <kincol/detail/base/require.hpp>
#include <kincol/gas/concept.hpp>

namespace kincol {

/// One τ for all cells, whatever their density and temperature.
struct FixedTau {
  /// Whether a cell without a density is refused.
  static constexpr bool needs_density = false;

  /// τ
  double value;

  /// As RelaxationTime describes it.
  template <class Number>
  [[nodiscard]] KINCOL_PER_ISA Number tau(const BasicCellState<Number>& /*state*/,
                                          double /*stress_rate*/) const {
    return Number(value);
  }

  /// Throws std::invalid_argument if a parameter is bad.
  KINCOL_PER_ISA void validate() const { detail::require_positive("FixedTau::value", value); }
};

} // namespace kincol
