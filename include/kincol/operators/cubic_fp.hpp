#pragma once

#include <kincol/detail/base/require.hpp>
#include <kincol/operators/concept.hpp>

namespace kincol {

/// The cubic Fokker-Planck operator of Gorji, Torrilhon and Jenny (2011), with τ = 2μ/p. Its
/// nonlinear drift is taken in one explicit step, so Δt may be at most μ/p.
struct CubicFp {
  /// The particle loop that it runs.
  static constexpr Family family = Family::diffusion;
  /// A cell with a larger Δt/τ is refused.
  static constexpr double max_dt_over_tau = 0.5;

  /// The Prandtl number.
  double prandtl = 2.0 / 3;

  /// ν near equilibrium.
  [[nodiscard]] static double equilibrium_nu() { return 0.0; }

  /// ν for a cell.
  template <class Number>
  [[nodiscard]] KINCOL_PER_ISA static Number nu(const BasicCellState<Number>& /*state*/) {
    return Number(0.0);
  }

  /// Throws std::invalid_argument if a parameter is bad.
  KINCOL_PER_ISA void validate() const {
    detail::require_between("CubicFp::prandtl", prandtl, 0.25, 1.5, "from 0.25 to 1.5");
  }
};

} // namespace kincol
