#pragma once

#include <kincol/detail/simd/functions.hpp>
#include <kincol/integrators/concept.hpp>

namespace kincol {

/// Each factor is e⁻ᶻ with z = rate × Δt: exact for a uniform gas at any Δt.
struct Exact {
  /// What the stress and the heat flux lose in the time h·τ.
  template <Operator Op, class Number>
  [[nodiscard]] KINCOL_PER_ISA static BasicDecay<Number>
  decay(const Op& op, const BasicCellState<Number>& state, const Number& h) {
    const Number nu = op.nu(state);
    const Number heat_flux_loss = detail::exponential_loss(heat_flux_rate(Op::family) * h);
    if constexpr (requires { op.exact_stress_loss(state, h); }) {
      return {op.exact_stress_loss(state, h), heat_flux_loss, nu};
    } else {
      return {detail::exponential_loss(stress_rate(Op::family, nu) * h), heat_flux_loss, nu};
    }
  }
};

} // namespace kincol
