#pragma once

#include <kincol/integrators/concept.hpp>
#include <kincol/moments.hpp>

namespace kincol {

/// Each factor is (2 − z)/(2 + z) with z = rate × Δt. This cancels the error of alternating
/// transport and collisions, so a flow has the gas's viscosity and conductivity at large Δt.
/// Beyond z = 100 the factors fade to zero, or the gas would be mirrored and never relax.
struct SecondOrder {
  /// Its factors may be negative.
  static constexpr bool overshoots = true;

  /// What the stress and the heat flux lose in the time h·τ.
  template <Operator Op, class Number>
  [[nodiscard]] KINCOL_PER_ISA static BasicDecay<Number>
  decay(const Op& op, const BasicCellState<Number>& state, const Number& h) {
    const auto loss = [](const Number& step) {
      const Number z = detail::at_most(step, 1e12);
      const Number beyond = detail::at_least(z - 100.0, 0.0) * 1e-3;
      const Number fade = beyond * beyond;
      return 2.0 * z * (1.0 + fade) / (2.0 + z + fade * (2.0 + 2.0 * z));
    };
    // ν follows the physical stress, which is the one halfway through the collision.
    BasicCellState<Number> halfway = state;
    halfway.anisotropy *= 1.0 - 0.5 * loss(stress_rate(Op::family, Number(op.nu(state))) * h);
    const Number nu = op.nu(halfway);
    return {loss(stress_rate(Op::family, nu) * h), loss(heat_flux_rate(Op::family) * h), nu};
  }

  /// The physical stress and heat flux of a cell, from its moments just before and just after
  /// the collision. Either alone is off by a factor 1 ± z/2.
  [[nodiscard]] KINCOL_PER_ISA static Moments physical_moments(const Moments& before,
                                                               const Moments& after) {
    Moments physical = before;
    const auto average = [](auto& mean, const auto& other) {
      for (Eigen::Index i = 0; i < mean.size(); ++i) {
        mean.data()[i] = 0.5 * (mean.data()[i] + other.data()[i]);
      }
    };
    average(physical.theta, after.theta);
    average(physical.heat_flux, after.heat_flux);
    average(physical.rotational_flux, after.rotational_flux);
    average(physical.vibrational_flux, after.vibrational_flux);
    return physical;
  }
};

} // namespace kincol
