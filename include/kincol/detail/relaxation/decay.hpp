// From a cell's Θ, through relaxation time, operator and integrator, to the decay over one step.
// docs/theory/atoms.md has the same symbols.
#pragma once

#include <kincol/detail/relaxation/finite_n/small_cell.hpp>
#include <kincol/detail/relaxation/policies.hpp>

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
  return {rt, deviator, max(largest_eigenvalue_traceless(deviator), 0.0), 1.0, false};
}

/// The gas in one cell, and the time for which it is to relax.
template <class Number>
struct GasCell {
  CellStatus<Number> status;
  Number dt;
  Number number_density;
  Condition<Number> density_is_counted;
  SmallCell<Number> small;
  Stress<Number> stress;
  /// The RT that the stress counts as 1.
  Number unit_rt = 1.0;

  /// Member by member, since GCC would call memcpy for the whole.
  [[nodiscard]] GasCell with(const SmallCell<Number>& cell, const Stress<Number>& theta) const {
    return {status,
            dt,
            number_density,
            density_is_counted,
            {cell.parameters, cell.count, cell.per_count, cell.share_in_mean, cell.per_freedom,
             cell.rescalings, cell.corrections, cell.may_overshoot},
            {theta.rt, theta.deviator, theta.largest, theta.depth, theta.is_shared},
            unit_rt};
  }

  [[nodiscard]] BasicCellState<Number> state() const {
    return {number_density, stress.rt * unit_rt, min(stress.largest, 2.0)};
  }
};

template <class Number>
void check_host_input(GasCell<Number>& cell, bool needs_density) {
  cell.status.require(is_zero_or_positive(cell.dt), Status::invalid_time_step);
  if (needs_density) {
    cell.status.require(is_positive(cell.number_density), Status::invalid_density);
  }
}

/// Refuses the cell if a policy has a limit on h = Δt/τ, and h is beyond it.
template <class Number>
void check_step_limit(CellStatus<Number>& status, const Number& h, double limit) {
  if (limit < no_step_limit) {
    // A step of exactly the limit may round to just above it.
    status.require(h <= Number(limit * (1 + 1e-12)), Status::time_step_too_large);
  }
}

/// h = Δt/τ, or zero if the cell is refused.
template <class Number>
Number step_size(GasCell<Number>& cell, const Number& tau, const Model<Number>& model) {
  cell.status.require(is_positive(tau), Status::invalid_relaxation_time);
  const Number h = cell.status.zero_unless_ok(min(cell.dt / tau, 1e100));
  check_step_limit(cell.status, h, model.step_limit);
  return h;
}

/// h for a gas of one atomic species.
template <class Number>
Number step_size(GasCell<Number>& cell, const Model<Number>& model) {
  check_host_input(cell, model.needs_density);
  const Number tau =
      model.policies->tau(cell.state(), model.equilibrium_stress_rate(), cell.status);
  return step_size(cell, tau, model);
}

/// The share of the density that a particle collides with.
template <class Number>
Number share_of_partners(const GasCell<Number>& cell, const Model<Number>& model) {
  return model.needs_density ? select(cell.density_is_counted, share_of_others(cell.small), 1.0)
                             : Number(1.0);
}

/// Refuses the cell unless the operator's target Π = RT·I + νD is semidefinite.
template <class Number>
void check_target(GasCell<Number>& cell, const Model<Number>& model) {
  const Number nu = model.policies->nu(cell.state(), cell.status);
  cell.status.require(is_positive(1.0 - nu), Status::invalid_policy_result);
  // Π/RT has the least eigenvalue 1 + νx. The margin covers the rounding of x.
  cell.status.require(nu * cell.state().anisotropy >= Number(-1 - 1e-6), Status::indefinite_target);
}

template <class Number>
void check_heat_flux_loss(const Number& loss, CellStatus<Number>& status) {
  status.require(both(is_zero_or_positive(loss), loss <= Number(2.0)),
                 Status::invalid_policy_result);
}

/// What the stress and the heat flux lose in the time h·τ.
template <class Number>
BasicDecay<Number> decay_over(const Number& h, GasCell<Number>& cell, const Model<Number>& model) {
  BasicCellState<Number> state = cell.state();
  state.anisotropy = max(state.anisotropy - anisotropy_of_noise(cell.small), 0.0);
  const auto decay = model.policies->decay(state, h, cell.status);
  cell.status.require(both(is_zero_or_positive(decay.stress_loss), is_positive(1.0 - decay.nu)),
                      Status::invalid_policy_result);
  check_heat_flux_loss(decay.heat_flux_loss, cell.status);
  return decay;
}

/// The heat flux alone. Its rate does not depend on ν, so this gives the integrator's loss for any
/// other rate too.
template <class Number>
Number heat_flux_loss_over(const Number& h, GasCell<Number>& cell, const Model<Number>& model) {
  const Number loss = model.policies->heat_flux_loss(cell.state(), h, cell.status);
  check_heat_flux_loss(loss, cell.status);
  return loss;
}

} // namespace kincol::detail::inline KINCOL_ISA
