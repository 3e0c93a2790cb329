#pragma once

#include <kincol/operators/concept.hpp>
#include <kincol/operators/fixed_nu.hpp>

namespace kincol {

/// The ellipsoidal-statistical BGK operator. Pr = 1/(1 − ν), which is 2/3 by default.
struct EsBgk {
  /// The particle loop that it runs.
  static constexpr Family family = Family::resampling;

  /// How ν is chosen.
  FixedNu rule{-0.5};

  /// ν near equilibrium.
  [[nodiscard]] double equilibrium_nu() const { return rule.equilibrium_nu(); }

  /// ν for a cell.
  template <class Number>
  [[nodiscard]] KINCOL_PER_ISA Number nu(const BasicCellState<Number>& state) const {
    return rule.nu(state);
  }

  /// Throws std::invalid_argument if a parameter is bad.
  KINCOL_PER_ISA void validate() const { rule.validate(); }
};

} // namespace kincol
