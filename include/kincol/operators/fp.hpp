#pragma once

#include <kincol/operators/concept.hpp>

namespace kincol {

/// The linear Fokker-Planck operator. Pr = 3/2.
struct Fp {
  static constexpr Family family = Family::diffusion;

  [[nodiscard]] static double equilibrium_nu() { return 0.0; }

  template <class Number>
  [[nodiscard]] KINCOL_PER_ISA static Number nu(const BasicCellState<Number>& /*state*/) {
    return Number(0.0);
  }
};

} // namespace kincol
