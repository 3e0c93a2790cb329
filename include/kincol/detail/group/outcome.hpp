#pragma once

// Between a block and the physics: what a scheme starts from, and what it leaves for the reports.

#include <kincol/detail/group/measure.hpp>
#include <kincol/detail/physics/cell/error_estimates.hpp>
#include <kincol/stores/range.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Refuses the cells whose moments are unusable, and reports those of the others.
template <class Shape>
void judge_moments(Block<Shape>& block, const Range& range) {
  Verdict<Lanes>& verdict = block.verdict;
  const auto report = [&](PerCell<double>& to, const Lanes& value) {
    to.set(verdict.zero_unless_ok(value));
  };
  const Lanes mean_square = trace(block.stress_sums.products) * block.geometry.per_weight();
  verdict.require(range.holds(mean_square, mean_square_of(block.moments.mean, block.geometry)),
                  Status::invalid_velocity);
  unrolled<3>([&](auto k) {
    report(block.outcome.mean_velocity[k], block.moments.mean[k].at(block.geometry.centre()));
  });
  verdict.require(degrees_of_freedom(block) > 1e-10 * block.weights().total,
                  Status::too_few_particles);
  zip(report, block.outcome.theta, block.moments.theta);
  report(block.outcome.fitted_dimensions, block.geometry.dimensions());
  verdict.require(trace(block.moments.theta) > Lanes(range.least_rt), Status::zero_temperature);
}

template <class Shape>
void take_host_input(GasCell<Lanes>& cells, const Block<Shape>& block) {
  cells.verdict = block.verdict;
  const Lanes dimensions = block.dimensions.lanes();
  cells.verdict.require(is_zero_or_positive(block.width.lanes()) & is_within(dimensions, 0.0, 3.0),
                        Status::invalid_width);
  if (block.has_walls) {
    cells.verdict.require(is_within(squared_norm(in_lanes<Triple<Lanes>>(block.wall)), 0.0, 1e200),
                          Status::invalid_wall);
  }
  cells.dt = block.dt.lanes();
  cells.number_density = block.number_density.lanes();
  cells.density_is_counted = block.density_is_averaged.lanes() == Lanes(0.0);
}

/// For one atomic gas. T = RT·per_gas_constant.
template <class Shape>
KINCOL_STAGE void describe(GasCell<Lanes>& cells, Block<Shape>& block, const Range& range,
                           double per_gas_constant) {
  judge_moments(block, range);
  take_host_input(cells, block);
  cells.small = small_cell(effective_count(block), 1.0 + block.geometry.dimensions());
  cells.stress = stress_of(block.moments.theta);
  block.outcome.temperatures = {};
  block.outcome.temperatures[0].set(
      cells.verdict.zero_unless_ok(cells.stress.rt * per_gas_constant));
}

/// m/k, or zero for a gas that does not say.
template <class Gas>
double per_gas_constant_of(const Gas& gas) {
  if constexpr (OneOf<Gas, VssGas, PowerLawGas>) {
    return gas.mass / gas.boltzmann_constant;
  } else {
    return 0.0;
  }
}

/// Reports how far the result can be trusted. z is Δt·p/μ, and `count` is (Σw)²/Σw².
template <class Shape>
void estimate_errors(Block<Shape>& block, const Lanes& z, const Lanes& count) {
  Outcome& outcome = block.outcome;
  const auto report = [&](PerCell<double>& to, const LaneMask& where, const Lanes& value) {
    to.set(choose(where & block.verdict.ok(), value, 0.0));
  };
  const auto given_or = [](const PerCell<double>& given, const Lanes& otherwise) {
    return choose(given.lanes() > Lanes(0.0), given.lanes(), otherwise);
  };
  const Lanes dt = block.dt.lanes();
  const Lanes speed = sqrt(trace(in_lanes<Triangle<Lanes>>(outcome.theta)) * (1.0 / 3));
  const Lanes width = given_or(block.width, block.geometry.narrowest_width());
  const Lanes dimensions = given_or(block.dimensions, block.geometry.dimensions());
  report(outcome.dt_p_over_mu, LaneMask(true), z);
  report(outcome.step_error_length, z > Lanes(0.0), step_error_length(dt, z, speed));
  report(outcome.noise_error, (z > Lanes(0.0)) & (width > Lanes(0.0)),
         noise_error(width * z / at_least(dt * speed, tiny), dimensions, count));
  const Lanes parameters = 1.0 + block.geometry.dimensions();
  report(outcome.uneven_weights, is_uneven(count, block.count.lanes(), 20.0 * parameters), 1.0);
  report(outcome.uneven_masses,
         Shape::mixed ? is_uneven(effective_count(block), count, 10.0 * parameters)
                      : LaneMask(false),
         1.0);
}

/// Settles which cells change.
template <class Shape>
void conclude(Block<Shape>& block, const GasCell<Lanes>& cells, const Findings<Lanes>& findings) {
  const Verdict<Lanes>& verdict = cells.verdict;
  const auto flag = [&](const LaneMask& raised) { return choose(raised & verdict.ok(), 1.0, 0.0); };
  block.verdict = verdict;
  block.outcome.status.set(verdict.status);
  block.outcome.dt_over_tau.set(findings.dt_over_tau);
  block.outcome.nu.set(verdict.zero_unless_ok(findings.nu));
  block.outcome.prandtl.set(verdict.zero_unless_ok(findings.prandtl));
  block.outcome.nu_limited.set(flag(findings.nu_limited));
  block.outcome.factors_limited.set(flag(findings.factors_limited));
  estimate_errors(block, findings.dt_over_tau * findings.stress_rate, cells.small.count);
  block.outcome.fell_back = {};
  block.outcome.quiet_faded = {};
  block.has_drift = false;
  block.changes.set(flag(findings.dt_over_tau > Lanes(0.0)));
  // The updated velocities will be peculiar ones, with a mean near zero.
  block.trial = {};
}

} // namespace kincol::detail::inline KINCOL_ISA
