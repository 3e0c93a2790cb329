#pragma once

#include <kincol/cell.hpp>
#include <kincol/detail/base/require.hpp>
#include <kincol/detail/simd/number.hpp>

namespace kincol {

/// ν = max(ν₀, −1/x): ν₀ wherever Π stays semidefinite with it (Mathiaud and Mieussens, section 4).
struct AdaptiveNu {
  /// ν₀. The default gives ES-FP the Prandtl number 2/3.
  double value = -1.25;

  /// ν near equilibrium.
  [[nodiscard]] double equilibrium_nu() const { return value; }

  /// ν for a cell.
  template <class Number>
  [[nodiscard]] KINCOL_PER_ISA Number nu(const BasicCellState<Number>& state) const {
    return detail::at_least(-1.0 / detail::at_least(state.anisotropy, detail::tiny), value);
  }

  /// Throws std::invalid_argument if a parameter is bad.
  KINCOL_PER_ISA void validate() const {
    detail::require("AdaptiveNu::value", value, detail::is_finite(value) && value < 1, "below 1");
  }
};

} // namespace kincol
