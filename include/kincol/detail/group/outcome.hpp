#pragma once

// Between a block and the physics: what a scheme starts from, and what it leaves for the reports.

#include <kincol/detail/group/measure.hpp>
#include <kincol/detail/physics/large_steps.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The range of RT in which sums of squares neither underflow nor overflow.
struct TemperatureRange {
  double least;
  double most;
};

template <class Scalar>
inline constexpr TemperatureRange temperature_range =
    std::same_as<Scalar, float> ? TemperatureRange{1e-30, 1e30} : TemperatureRange{1e-140, 1e140};

/// Refuses the cells whose moments are unusable, and reports those of the others.
template <class Shape>
void judge_moments(Block<Shape>& block, const TemperatureRange& range) {
  Verdict<Lanes>& verdict = block.verdict;
  const auto report = [&](PerCell<double>& to, const Lanes& value) {
    to.set(verdict.zero_unless_ok(value));
  };
  const Lanes mean_square = trace(block.stress_sums.products) * block.geometry.per_weight();
  verdict.require(is_within(mean_square, 0.0, range.most), Status::invalid_velocity);
  unrolled<3>([&](auto k) {
    report(block.outcome.mean_velocity[k], block.moments.mean[k].at(block.geometry.centre()));
  });
  verdict.require(degrees_of_freedom(block) > 1e-10 * block.weights.total,
                  Status::too_few_particles);
  zip(report, block.outcome.theta, block.moments.theta);
  report(block.outcome.fitted_dimensions, block.geometry.dimensions());
  verdict.require(trace(block.moments.theta) > Lanes(range.least), Status::zero_temperature);
}

template <class Shape>
void take_host_input(GasCell<Lanes>& cells, const Block<Shape>& block) {
  cells.verdict = block.verdict;
  cells.dt = block.dt.lanes();
  cells.number_density = block.number_density.lanes();
  cells.density_is_counted = block.density_is_averaged.lanes() == Lanes(0.0);
}

/// For one atomic gas. T = RT·per_gas_constant.
template <class Shape>
KINCOL_STAGE void describe(GasCell<Lanes>& cells, Block<Shape>& block,
                           const TemperatureRange& range, double per_gas_constant) {
  judge_moments(block, range);
  take_host_input(cells, block);
  cells.small = {effective_count(block), 1.0 + block.geometry.dimensions()};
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

/// Settles which cells change.
template <class Shape>
void conclude(Block<Shape>& block, const Verdict<Lanes>& verdict, const Findings<Lanes>& findings) {
  const Lanes rt = trace(in_lanes<Triangle<Lanes>>(block.outcome.theta)) * (1.0 / 3);
  const auto flag = [&](const LaneMask& raised) { return choose(raised & verdict.ok(), 1.0, 0.0); };
  block.verdict = verdict;
  block.outcome.status.set(verdict.status);
  block.outcome.dt_over_tau.set(findings.dt_over_tau);
  block.outcome.nu.set(verdict.zero_unless_ok(findings.nu));
  block.outcome.prandtl.set(verdict.zero_unless_ok(findings.prandtl));
  block.outcome.nu_limited.set(flag(findings.nu_limited));
  block.outcome.factors_limited.set(flag(findings.factors_limited));
  block.outcome.step_error_length.set(verdict.zero_unless_ok(
      step_error_length(block.dt.lanes(), findings.dt_over_tau * findings.stress_rate, rt)));
  block.outcome.fell_back = {};
  block.has_drift = false;
  block.changes.set(flag(findings.dt_over_tau > Lanes(0.0)));
  // The updated velocities will be peculiar ones, with a mean near zero.
  block.trial = {};
}

} // namespace kincol::detail::inline KINCOL_ISA
