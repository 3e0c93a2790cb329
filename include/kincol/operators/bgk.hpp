#pragma once

#include <kincol/operators/concept.hpp>

namespace kincol {

/// The Bhatnagar-Gross-Krook operator. Pr = 1.
struct Bgk {
  /// The particle loop that it runs.
  static constexpr Family family = Family::resampling;

  /// ν near equilibrium.
  [[nodiscard]] static double equilibrium_nu() { return 0.0; }

  /// ν for a cell.
  template <class Number>
  [[nodiscard]] KINCOL_PER_ISA static Number nu(const BasicCellState<Number>& /*state*/) {
    return Number(0.0);
  }
};

} // namespace kincol
