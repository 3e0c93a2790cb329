#pragma once

#include <kincol/detail/simd/number.hpp>
#include <kincol/integrators/concept.hpp>

namespace kincol {

/// The paper's scheme: c′ = (1 − h)c + Lξ with LLᵀ = 2hΠ, or for BGK a new velocity with
/// probability h. First order, and only for h ≤ 0.1.
struct ForwardEuler {
  /// A cell with a larger Δt/τ is refused.
  static constexpr double max_dt_over_tau = 0.1;

  /// What the stress and the heat flux lose in the time h·τ.
  template <Operator Op, class Number>
  [[nodiscard]] KINCOL_PER_ISA static BasicDecay<Number>
  decay(const Op& op, const BasicCellState<Number>& state, const Number& h) {
    const Number nu = op.nu(state);
    if constexpr (Op::family == Family::resampling) {
      return {(1.0 - nu) * h, h, nu};
    } else {
      // The scheme gains h² of the energy, so after the rescaling a = (1 − h)/√(1 + h²).
      const Number gain = 1.0 + h * h;
      const Number a = (1.0 - h) / detail::sqrt(gain);
      const Number a_squared_loss = 2.0 * h / gain;
      return {(1.0 - nu) * a_squared_loss, a_squared_loss * (1.0 + a + a * a) / (1.0 + a), nu};
    }
  }
};

} // namespace kincol
