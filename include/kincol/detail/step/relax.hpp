#pragma once

// From the cells' state, through relaxation time, operator and integrator, to the decay.

#include <kincol/detail/step/plan.hpp>

#include <limits>
#include <span>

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

KINCOL_INLINE LaneMask is_positive(const Lanes& x) {
  return is_within(x, std::numeric_limits<double>::min(), std::numeric_limits<double>::max());
}

KINCOL_INLINE LaneMask is_zero_or_positive(const Lanes& x) {
  return is_within(x, 0.0, std::numeric_limits<double>::max());
}

template <class Op, class Integrator, class Gas>
KINCOL_INLINE void find_step_size(Plan& plan, const Model<Op, Integrator, Gas>& model) {
  Verdict& verdict = plan.verdict;
  verdict.require(is_zero_or_positive(plan.dt), Status::invalid_time_step);
  if constexpr (Gas::needs_density) {
    verdict.require(is_positive(plan.state.number_density), Status::invalid_density);
  }
  const double rate = stress_rate(Op::family, static_cast<double>(model.op.equilibrium_nu()));
  const Lanes tau = ask_policy<Gas>(plan.state, verdict,
                                    [&](const auto& state) { return model.gas.tau(state, rate); });
  verdict.require(is_positive(tau), Status::invalid_relaxation_time);
  plan.dt_over_tau = verdict.zero_unless_ok(at_most(plan.dt / tau, 1e100));
  if constexpr (requires { Integrator::max_dt_over_tau; }) {
    // A step of exactly the limit may round to just above it.
    verdict.require(plan.dt_over_tau <= Lanes(Integrator::max_dt_over_tau * (1 + 1e-12)),
                    Status::time_step_too_large);
  }
}

template <class Op, class Integrator, class Gas>
KINCOL_INLINE void find_decay(Plan& plan, const Model<Op, Integrator, Gas>& model) {
  constexpr bool built_in = RunsInLanes<Op> && RunsInLanes<Integrator>;
  Verdict& verdict = plan.verdict;
  const Lanes nu =
      ask_policy<Op>(plan.state, verdict, [&](const auto& state) { return model.op.nu(state); });
  if constexpr (!built_in) {
    verdict.require(is_positive(1.0 - nu), Status::invalid_policy_result);
  }
  // Π/RT has the least eigenvalue 1 + νx. The margin covers the rounding of x.
  verdict.require(nu * plan.state.anisotropy >= Lanes(-1 - 1e-6), Status::indefinite_target);

  Lanes h = plan.dt_over_tau;
  if (Gas::needs_density && model.corrects_small_cells) {
    h *= choose(plan.density_is_counted, plan.small.share_of_others(), 1.0);
  }
  plan.decay = ask_decay(model.op, model.integrator, plan.state, h, verdict);
  if constexpr (!built_in) {
    verdict.require(is_zero_or_positive(plan.decay.stress_loss) &
                        is_within(plan.decay.heat_flux_loss, 0.0, 2.0) &
                        is_positive(1.0 - plan.decay.nu),
                    Status::invalid_policy_result);
  }
  plan.nu_limited = plan.decay.nu > Lanes(model.op.equilibrium_nu());
}

/// Each link of the chain runs over all blocks before the next, so that their waits overlap.
template <class Physics>
KINCOL_STAGE void relax(std::span<Plan> plans, const Physics& model) {
  for (Plan& plan : plans) {
    find_step_size(plan, model);
  }
  for (Plan& plan : plans) {
    find_decay(plan, model);
  }
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
