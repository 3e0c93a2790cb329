#pragma once

#include <kincol/detail/physics/corrections/corrections.hpp>
#include <kincol/detail/simd/algebra.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// What the corrections know of a cell.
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

  Corrections corrections;
  /// The integrator's factors may be negative.
  bool may_overshoot;

  /// Those energies over N.
  [[nodiscard]] Number share_in_energies() const { return rescalings / (1.0 + rescalings); }

  /// No correction takes a loss beyond 1 or, for an integrator that overshoots, beyond halfway
  /// to 2.
  [[nodiscard]] Number most_loss(const Number& loss) const {
    return may_overshoot ? 1.0 + 0.5 * loss : at_least(loss, 1.0);
  }
};

/// The expansions mean nothing in the smallest cells, so they stop growing there.
inline constexpr double most_in_mean = 0.25;
inline constexpr double most_rescalings = 1.0 / 3;

template <class Number>
SmallCell<Number> small_cell(const Number& count, const Number& parameters,
                             Corrections corrections = {}, bool may_overshoot = false) {
  const Number per_count = 1.0 / count;
  const Number per_freedom = 1.0 / at_least(count - parameters, 3.0);
  return {parameters,  count,
          per_count,   at_most(parameters * per_count, most_in_mean),
          per_freedom, at_most(parameters * per_freedom, most_rescalings),
          corrections, may_overshoot};
}

} // namespace kincol::detail::inline KINCOL_ISA
