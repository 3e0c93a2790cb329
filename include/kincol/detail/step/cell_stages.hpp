#pragma once

// The stages that work on a block with one cell a lane.

#include <kincol/detail/step/group.hpp>
#include <kincol/detail/step/realise.hpp>
#include <kincol/detail/step/relax.hpp>

namespace kincol::detail {
inline namespace KINCOL_ISA {

/// The range of RT in which sums of squares neither underflow nor overflow.
struct TemperatureRange {
  double least;
  double most;
};

template <class Scalar>
inline constexpr TemperatureRange temperature_range =
    std::same_as<Scalar, float> ? TemperatureRange{1e-30, 1e30} : TemperatureRange{1e-140, 1e140};

KINCOL_INLINE Lanes effective_count(const WeightSums<Lanes>& weights) {
  return weights.total * weights.total / weights.squares;
}

template <class Shape>
KINCOL_STAGE void fit_geometry(Block<Shape>& block) {
  const Lanes count = block.count.lanes();
  block.verdict = {0.0};
  block.verdict.require(count > Lanes(0.0), Status::too_few_particles);
  if constexpr (Shape::weighted) {
    block.verdict.require(is_within(block.weights.total, 1e-50, 1e50) &
                              (block.weights.positive == count),
                          Status::invalid_weight);
  } else {
    block.weights = {count, count, count};
  }
  unrolled<Shape::dims>([&](auto d) KINCOL_INLINE_LAMBDA {
    block.verdict.require(is_within(block.positions[d].moment[d], 0.0, 1e140),
                          Status::invalid_position);
  });
  // Leave two degrees of freedom to relax; the half keeps whole counts away from the threshold.
  const Lanes most_dimensions = effective_count(block.weights) - 2.5;
  block.geometry = {block.weights.total, block.positions,
                    in_lanes<Coordinates<Lanes, Shape::dims>>(block.origin), most_dimensions};
}

/// Moves the trial field onto the fit, in the cells where `condition` holds. Returns if there are
/// any.
template <class Shape>
KINCOL_INLINE bool improve_trial(Block<Shape>& block,
                                 const VelocityField<Lanes, Shape::dims>& offset,
                                 const LaneMask& condition) {
  const LaneMask where = condition & block.verdict.ok();
  if (!anywhere(where)) {
    return false;
  }
  zip([&](auto& trial, const Lanes& change)
          KINCOL_INLINE_LAMBDA { trial.set(choose(where, trial.lanes() + change, trial.lanes())); },
      block.trial, offset);
  return true;
}

/// The fit of |c|² needs c about the fitted mean, so a first pass finds that.
template <class Shape>
KINCOL_STAGE void fit_trial(Block<Shape>& block) {
  improve_trial(block, block.geometry.fit(block.energy_sums.velocity), LaneMask(true));
}

/// The divisor that makes Θ unbiased: each parameter of the mean takes a degree of freedom.
template <class Shape>
KINCOL_INLINE Lanes degrees_of_freedom(const Block<Shape>& block) {
  const Lanes one_particle =
      Shape::weighted ? block.weights.squares * block.geometry.per_weight() : Lanes(1.0);
  return block.weights.total - (1.0 + block.geometry.dimensions()) * one_particle;
}

/// Returns true if it changed a trial field, and so asks for the sums again.
template <class Shape>
KINCOL_STAGE bool find_moments(Block<Shape>& block, bool may_ask_again) {
  const auto& sums = block.stress_sums;
  const auto centred = centre(block.geometry, sums.velocity, trace(sums.products));
  block.moments =
      to_moments(block.geometry, block.trial_field(), sums, centred, degrees_of_freedom(block));
  return may_ask_again && improve_trial(block, centred.offset, centred.imprecise);
}

/// Refuses the cells whose moments are unusable, and reports those of the others.
template <class Shape>
KINCOL_INLINE void judge_moments(Block<Shape>& block, const TemperatureRange& range) {
  Verdict& verdict = block.verdict;
  const auto report = [&](PerCell<double>& to, const Lanes& value)
                          KINCOL_INLINE_LAMBDA { to.set(verdict.zero_unless_ok(value)); };
  const Lanes mean_square = trace(block.stress_sums.products) * block.geometry.per_weight();
  verdict.require(is_within(mean_square, 0.0, range.most), Status::invalid_velocity);
  unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA {
    report(block.outcome.mean_velocity[k], block.moments.mean[k].at(block.geometry.centre()));
  });
  verdict.require(degrees_of_freedom(block) > 1e-10 * block.weights.total,
                  Status::too_few_particles);
  zip(report, block.outcome.theta, block.moments.theta);
  report(block.outcome.fitted_dimensions, block.geometry.dimensions());
  verdict.require(trace(block.moments.theta) > Lanes(range.least), Status::zero_temperature);
}

template <class Shape>
KINCOL_STAGE void start_plan(Block<Shape>& block, Plan& plan, const TemperatureRange& range) {
  judge_moments(block, range);
  plan.verdict = block.verdict;
  plan.id = block.id.lanes();
  plan.dt = block.dt.lanes();
  plan.density_is_counted = block.density_is_averaged.lanes() == Lanes(0.0);
  plan.small = {Shape::weighted ? effective_count(block.weights) : block.weights.total,
                1.0 + block.geometry.dimensions()};
  plan.set_state(block.moments.theta, block.number_density.lanes());
}

template <class Shape>
KINCOL_STAGE void adopt_plan(Block<Shape>& block, const Plan& plan) {
  keep_per_cell(block.update, UpdateCoefficients<Lanes, Shape::dims>{
                                  block.moments.mean, plan.carry, plan.noise, plan.memory_loss,
                                  block.moments.relative_temperature});
  const auto flag = [&](const LaneMask& raised) KINCOL_INLINE_LAMBDA {
    return choose(raised & plan.verdict.ok(), 1.0, 0.0);
  };
  block.verdict = plan.verdict;
  block.outcome.status.set(plan.verdict.status);
  block.outcome.dt_over_tau.set(plan.dt_over_tau);
  block.outcome.nu.set(plan.verdict.zero_unless_ok(plan.decay.nu));
  block.outcome.nu_limited.set(flag(plan.nu_limited));
  block.outcome.factors_limited.set(flag(plan.factors_limited));
  block.changes.set(flag(plan.dt_over_tau > Lanes(0.0)));
  // The updated velocities will be peculiar ones, with a mean near zero.
  block.trial = {};
}

template <class Shape, class Physics, class Stream>
void plan_blocks(std::span<Block<Shape>> blocks, const Physics& model, const Stream& stream,
                 const TemperatureRange& range) {
  std::array<Plan, group_cells / lane_count> room;
  const std::span plans(room.data(), blocks.size());
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    start_plan(blocks[b], plans[b], range);
  }
  relax(plans, model);
  realise<Physics::family>(plans, stream, model.corrects_small_cells, Physics::overshoots);
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    adopt_plan(blocks[b], plans[b]);
  }
}

/// Returns true if it changed a trial field, and so asks for sums about that.
template <class Shape>
KINCOL_STAGE bool plan_restore(Block<Shape>& block, bool may_ask_again) {
  const auto after = centre(block.geometry, block.energy_sums.velocity, block.energy_sums.squares);
  keep_per_cell(block.restore, conserve(block.moments, block.trial_field(), after));
  return may_ask_again && improve_trial(block, after.offset, after.imprecise);
}

/// Takes the second sums only for cells that asked, since the others' would round differently.
template <class Shape>
KINCOL_STAGE void accept_second_sums(Block<Shape>& block,
                                     const EnergySums<Lanes, Shape::dims>& second) {
  LaneMask asked(false);
  zip([&](const auto& trial)
          KINCOL_INLINE_LAMBDA { asked = asked | (trial.lanes() != Lanes(0.0)); },
      block.trial);
  zip([&](Lanes& sum, const Lanes& better)
          KINCOL_INLINE_LAMBDA { sum = choose(asked, better, sum); },
      block.energy_sums, second);
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
