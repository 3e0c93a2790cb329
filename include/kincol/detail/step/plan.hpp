#pragma once

// The physics of the step, one cell a lane: from Θ, through the policies, to A and L.

#include <kincol/detail/step/small_cell.hpp>

#include <limits>

namespace kincol::detail {

template <class Op, class Integrator, class Gas>
struct Model {
  static constexpr Family family = Op::family;
  static constexpr bool overshoots = requires { requires Integrator::overshoots; };

  Op op;
  Integrator integrator;
  Gas gas;
  bool corrects_small_cells = true;
};

inline namespace KINCOL_ISA {

inline constexpr double largest = std::numeric_limits<double>::max();
inline constexpr double smallest = std::numeric_limits<double>::min();

/// Filled in by the functions below, in their order.
struct Plan {
  LaneState state;
  /// D/RT, and its largest eigenvalue, which rounding may take past the state's limit of 2.
  Triangle<Lanes> deviator;
  Lanes largest_deviation;
  Lanes dt_over_tau;
  LaneDecay decay;
  /// 1 − a or 1 − s, 1 − r and σ², as the particle loop is to use them.
  Lanes memory_loss;
  Lanes stress_loss;
  Lanes strain_variance;
};

KINCOL_INLINE void find_state(Plan& plan, const Triangle<Lanes>& theta, const Lanes& number_density) {
  const Lanes rt = trace(theta) * (1.0 / 3);
  plan.deviator = scale_and_shift(theta, 1.0 / rt, Lanes(-1.0));
  plan.largest_deviation = at_least(largest_eigenvalue_traceless(plan.deviator), 0.0);
  plan.state = {number_density, rt, at_most(plan.largest_deviation, 2.0)};
}

template <class Op, class Integrator, class Gas>
KINCOL_INLINE void find_step_size(Plan& plan, const Model<Op, Integrator, Gas>& model, const Lanes& dt, Verdict& verdict) {
  verdict.require(is_within(dt, 0.0, largest), Status::invalid_time_step);
  if constexpr (Gas::needs_density) {
    verdict.require(is_within(plan.state.number_density, smallest, largest), Status::invalid_density);
  }
  const double rate = stress_rate(Op::family, static_cast<double>(model.op.equilibrium_nu()));
  const Lanes tau = ask_policy<Gas>(plan.state, verdict, [&](const auto& state) { return model.gas.tau(state, rate); });
  verdict.require(is_within(tau, smallest, largest), Status::invalid_relaxation_time);
  plan.dt_over_tau = verdict.zero_unless_ok(at_most(dt / tau, 1e100));
  if constexpr (requires { Integrator::max_dt_over_tau; }) {
    // A step of exactly the limit may round to just above it.
    verdict.require(plan.dt_over_tau <= Lanes(Integrator::max_dt_over_tau * (1 + 1e-12)), Status::time_step_too_large);
  }
}

template <class Op, class Integrator, class Gas>
KINCOL_INLINE void find_decay(Plan& plan, const Model<Op, Integrator, Gas>& model, const SmallCell<Op::family>& small,
                              const LaneMask& density_is_counted, Verdict& verdict) {
  constexpr bool trusted = RunsInLanes<Op> && RunsInLanes<Integrator>;
  const Lanes nu = ask_policy<Op>(plan.state, verdict, [&](const auto& state) { return model.op.nu(state); });
  if constexpr (!trusted) { verdict.require(is_within(1.0 - nu, smallest, largest), Status::invalid_policy_result); }
  // Π/RT has the least eigenvalue 1 + νx. The margin covers the rounding of x.
  verdict.require(nu * plan.state.anisotropy >= Lanes(-1 - 1e-6), Status::indefinite_target);

  Lanes h = plan.dt_over_tau;
  if (Gas::needs_density && model.corrects_small_cells) { h *= choose(density_is_counted, small.share_of_others(), 1.0); }
  plan.decay = ask_decay(model.op, model.integrator, plan.state, h, verdict);
  if constexpr (!trusted) {
    verdict.require(is_within(plan.decay.stress_loss, 0.0, largest) & is_within(plan.decay.heat_flux_loss, 0.0, 2.0) &
                        is_within(1.0 - plan.decay.nu, smallest, largest), Status::invalid_policy_result);
  }
}

template <class Physics>
KINCOL_INLINE void find_memory(Plan& plan, const Physics& model, const SmallCell<Physics::family>& small) {
  const LaneDecay decay = model.corrects_small_cells ? small.make_up_for_mean(plan.decay, Physics::overshoots ? 1.5 : 1.0) : plan.decay;
  plan.memory_loss = Memory<Physics::family>::for_heat_flux_loss(decay.heat_flux_loss).loss;
  plan.stress_loss = decay.stress_loss;
  plan.strain_variance = 0.0;
}

template <Family Kind>
KINCOL_INLINE void correct_for_rescaling(Plan& plan, const SmallCell<Kind>& small) {
  Memory<Kind> memory{plan.memory_loss};
  plan.strain_variance = small.strain_variance(memory, plan.stress_loss);
  small.make_up_for_rescaling(memory, plan.stress_loss, plan.strain_variance);
  plan.memory_loss = memory.loss;
}

/// A = a(I + G) or, when resampling, I + G, with G the random strain.
template <Family Kind>
KINCOL_INLINE Triangle<Lanes> carry_matrix(const Plan& plan, const Triangle<Lanes>& unit_strain) {
  const Lanes a = Kind == Family::diffusion ? 1.0 - plan.memory_loss : Lanes(1.0);
  return scale_and_shift(unit_strain, a * sqrt(plan.strain_variance), a);
}

struct NoiseFactor {
  Triangle<Lanes> lower;
  /// The decay that was asked for cannot be realised.
  LaneMask limited;
};

template <Family Kind>
KINCOL_INLINE NoiseFactor noise_factor(const Plan& plan) {
  // The noise adds (1 − k)·RT·I + (r − k)·D to Θ. That is semidefinite while 1 − r is at most
  // (1 − k)(1 + 1/x); x is rounded up, as its last digits may be wrong.
  const Lanes renewed = Memory<Kind>{plan.memory_loss}.renewed();
  const Lanes most = renewed * (1.0 + 1.0 / (plan.largest_deviation * (1 + 1e-7) + 1e-15));
  const Lanes deviatoric = renewed - at_least(at_most(plan.stress_loss, most), 0.0);
  LaneMask limited = plan.stress_loss > most;
  Lanes size = plan.state.rt;
  if constexpr (Kind == Family::resampling) {
    // Only the share 1 − k of the particles carries all of that.
    size /= at_least(renewed, 1e-100);
    limited = limited | (plan.decay.heat_flux_loss > Lanes(1.0));
  }
  return {cholesky(scale_and_shift(plan.deviator, size * deviatoric, size * renewed)), limited};
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
