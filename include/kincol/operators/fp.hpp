#pragma once

#include <kincol/operators/concept.hpp>

namespace kincol {

/// The linear Fokker-Planck operator. Pr = 3/2.
struct Fp {
  /// The particle loop that it runs.
  static constexpr Family family = Family::diffusion;

  /// ν near equilibrium.
  [[nodiscard]] static double equilibrium_nu() { return 0.0; }

  /// ν for a cell.
  template <class Number>
  [[nodiscard]] KINCOL_PER_ISA static Number nu(const BasicCellState<Number>& /*state*/) {
    return Number(0.0);
  }
};

} // namespace kincol
