#pragma once

// What the corrections of order 1/N know of a cell. Each is a pure function in a file of this
// folder, and docs/theory/few-particles.md derives it under the number that its comment gives.

#include <kincol/detail/simd/algebra.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Number>
struct SmallCell {
  /// p, the parameters of each component of the mean velocity
  Number parameters;
  /// N, which is (Σw)²/Σw² with weights, and 1/N
  Number count;
  Number per_count;
  /// f = p/N
  Number share_in_mean;
  /// 1/n, with n = N − p
  Number per_freedom;
  /// The energies that the step conserves, over n.
  Number rescalings;
};

/// The expansions mean nothing in the smallest cells, so they stop growing there.
inline constexpr double most_in_mean = 0.25;
inline constexpr double most_rescalings = 1.0 / 3;

template <class Number>
SmallCell<Number> small_cell(const Number& count, const Number& parameters) {
  const Number per_count = 1.0 / count;
  const Number per_freedom = 1.0 / at_least(count - parameters, 3.0);
  return {parameters,  count,
          per_count,   at_most(parameters * per_count, most_in_mean),
          per_freedom, at_most(parameters * per_freedom, most_rescalings)};
}

} // namespace kincol::detail::inline KINCOL_ISA
