#pragma once

// From a cell's Θ, through relaxation time, operator and integrator, to the decay over one step.
// docs/theory/atoms.md has the same symbols.

#include <kincol/detail/physics/cell/ask_policies.hpp>
#include <kincol/detail/physics/corrections/partners.hpp>
#include <kincol/detail/physics/corrections/sampled_anisotropy.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Θ = RT·(I + deviator)
template <class Number>
struct Stress {
  Number rt;
  Triangle<Number> deviator;
  /// x, the deviator's largest eigenvalue. Rounding may take it past 2.
  Number largest;
  /// No eigenvalue is below minus this.
  Number depth;
  /// It is a species' share of a mixture's, and not measured on its own particles.
  bool is_shared;
};

template <class Number>
Stress<Number> stress_of(const Triangle<Number>& theta) {
  const Number rt = trace(theta) * (1.0 / 3);
  const auto deviator = scale_and_shift(theta, 1.0 / rt, Number(-1.0));
  return {rt, deviator, at_least(largest_eigenvalue_traceless(deviator), 0.0), 1.0, false};
}

/// The gas in one cell, and the time for which it is to relax.
template <class Number>
struct GasCell {
  Verdict<Number> verdict;
  Number dt;
  Number number_density;
  Condition<Number> density_is_counted;
  SmallCell<Number> small;
  Stress<Number> stress;
  /// The RT that the stress counts as 1.
  Number unit_rt = 1.0;

  [[nodiscard]] BasicCellState<Number> state() const {
    return {number_density, stress.rt * unit_rt, at_most(stress.largest, 2.0)};
  }
};

template <class Number>
void check_host_input(GasCell<Number>& cell, bool needs_density) {
  cell.verdict.require(is_zero_or_positive(cell.dt), Status::invalid_time_step);
  if (needs_density) {
    cell.verdict.require(is_positive(cell.number_density), Status::invalid_density);
  }
}

/// Refuses the cell if a policy has a limit on h = Δt/τ, and h is beyond it.
template <class Number>
void check_step_limit(Verdict<Number>& verdict, const Number& h, double limit) {
  if (limit < no_step_limit) {
    // A step of exactly the limit may round to just above it.
    verdict.require(h <= Number(limit * (1 + 1e-12)), Status::time_step_too_large);
  }
}

/// h = Δt/τ, or zero if the cell is refused.
template <class Number, class Integrator>
Number step_size(GasCell<Number>& cell, const Number& tau, const Integrator& integrator) {
  cell.verdict.require(is_positive(tau), Status::invalid_relaxation_time);
  const Number h = cell.verdict.zero_unless_ok(at_most(cell.dt / tau, 1e100));
  check_step_limit(cell.verdict, h, step_limit(integrator));
  return h;
}

/// The stress rate times τ, near equilibrium.
template <class Op>
double equilibrium_stress_rate(const Op& op) {
  return stress_rate(op.family, static_cast<double>(op.equilibrium_nu()));
}

/// h for a gas of one atomic species.
template <class Number, class Model>
Number step_size(GasCell<Number>& cell, const Model& model) {
  check_host_input(cell, decltype(model.gas)::needs_density);
  const Number tau =
      ask_tau(model.gas, cell.state(), equilibrium_stress_rate(model.op), cell.verdict);
  return step_size(cell, tau, model.integrator);
}

/// The share of the density that a particle collides with.
template <class Number, class Model>
Number share_of_partners(const GasCell<Number>& cell, const Model& /*model*/) {
  return decltype(Model::gas)::needs_density
             ? choose(cell.density_is_counted, share_of_others(cell.small), 1.0)
             : Number(1.0);
}

/// Refuses the cell unless the operator's target Π = RT·I + νD is semidefinite.
template <class Number, class Op>
void check_target(GasCell<Number>& cell, const Op& op) {
  const Number nu = ask_nu(op, cell.state(), cell.verdict);
  cell.verdict.require(is_positive(1.0 - nu), Status::invalid_policy_result);
  // Π/RT has the least eigenvalue 1 + νx. The margin covers the rounding of x.
  cell.verdict.require(nu * cell.state().anisotropy >= Number(-1 - 1e-6),
                       Status::indefinite_target);
}

template <class Number>
void check_heat_flux_loss(const Number& loss, Verdict<Number>& verdict) {
  verdict.require(both(is_zero_or_positive(loss), loss <= Number(2.0)),
                  Status::invalid_policy_result);
}

/// What the stress and the heat flux lose in the time h·τ.
template <class Number, class Model>
BasicDecay<Number> decay_over(const Number& h, GasCell<Number>& cell, const Model& model) {
  BasicCellState<Number> state = cell.state();
  state.anisotropy = at_least(state.anisotropy - anisotropy_of_noise(cell.small), 0.0);
  const auto decay = ask_decay(model.op, model.integrator, state, h, cell.verdict);
  cell.verdict.require(both(is_zero_or_positive(decay.stress_loss), is_positive(1.0 - decay.nu)),
                       Status::invalid_policy_result);
  check_heat_flux_loss(decay.heat_flux_loss, cell.verdict);
  return decay;
}

/// The heat flux alone. Its rate does not depend on ν, so this gives the integrator's loss for any
/// other rate too.
template <class Number, class Model>
Number heat_flux_loss_over(const Number& h, GasCell<Number>& cell, const Model& model) {
  const Number loss = ask_heat_flux_loss(model.op, model.integrator, cell.state(), h, cell.verdict);
  check_heat_flux_loss(loss, cell.verdict);
  return loss;
}

} // namespace kincol::detail::inline KINCOL_ISA
