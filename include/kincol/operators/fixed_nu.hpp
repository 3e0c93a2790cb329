#pragma once

#include <kincol/cell.hpp>
#include <kincol/detail/base/require.hpp>

namespace kincol {

/// One ν < 1 for all cells. Below −1/2, a cell whose Π it makes indefinite is refused.
struct FixedNu {
  /// ν
  double value;

  /// ν near equilibrium.
  [[nodiscard]] double equilibrium_nu() const { return value; }

  /// ν for a cell.
  template <class Number>
  [[nodiscard]] KINCOL_PER_ISA Number nu(const BasicCellState<Number>& /*state*/) const {
    return Number(value);
  }

  /// Throws std::invalid_argument if a parameter is bad.
  KINCOL_PER_ISA void validate() const {
    detail::require("FixedNu::value", value, detail::is_finite(value) && value < 1, "below 1");
  }
};

} // namespace kincol
