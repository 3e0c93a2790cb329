#pragma once

// The physics of the step, one cell a lane: from Θ, through the policies, to A and L.

#include <kincol/detail/step/small_cell.hpp>

#include <limits>

namespace kincol::detail {

template <class Op, class Integrator, class Gas>
struct Model {
  static constexpr Family family = Op::family;

  Op op;
  Integrator integrator;
  Gas gas;
  bool corrects_small_cells = true;
};

inline namespace KINCOL_ISA {

inline constexpr double largest = std::numeric_limits<double>::max();
inline constexpr double smallest = std::numeric_limits<double>::min();

template <class Integrator>
concept Overshooting = Integrator::overshoots;

struct PlanInput {
  Triangle<Lanes> theta;
  Lanes dt;
  Lanes number_density;
  LaneMask density_is_counted;
  /// (Σw)²/Σw², and how many parameters a component the mean velocity has.
  Lanes effective_count;
  Lanes parameters;
};

/// The decay that the policies ask for.
struct Relaxation {
  Lanes rt;
  /// D/RT, and its largest eigenvalue x
  Triangle<Lanes> deviator;
  Lanes anisotropy;
  Lanes dt_over_tau;
  LaneDecay decay;
};

template <class Op, class Integrator, class Gas>
KINCOL_INLINE Relaxation relax(const Model<Op, Integrator, Gas>& model, const PlanInput& cell,
                               const SmallCell<Op::family>& small, Verdict& verdict) {
  const Lanes rt = trace(cell.theta) * (1.0 / 3);
  const Triangle<Lanes> deviator = scale_and_shift(cell.theta, 1.0 / rt, Lanes(-1.0));
  const Lanes x = at_least(largest_eigenvalue_traceless(deviator), 0.0);
  const LaneState state{cell.number_density, rt, at_most(x, 2.0)};

  verdict.require(is_within(cell.dt, 0.0, largest), Status::invalid_time_step);
  if constexpr (Gas::needs_density) {
    verdict.require(is_within(cell.number_density, smallest, largest), Status::invalid_density);
  }
  const double rate = stress_rate(Op::family, static_cast<double>(model.op.equilibrium_nu()));
  const Lanes tau = ask_policy<Gas>(state, verdict, [&](const auto& gas_state) { return model.gas.tau(gas_state, rate); });
  verdict.require(is_within(tau, smallest, largest), Status::invalid_relaxation_time);
  Lanes h = at_most(cell.dt / tau, 1e100);
  const Lanes dt_over_tau = verdict.zero_unless_ok(h);
  if constexpr (requires { Integrator::max_dt_over_tau; }) {
    // A step of exactly the limit may round to just above it.
    verdict.require(h <= Lanes(Integrator::max_dt_over_tau * (1 + 1e-12)), Status::time_step_too_large);
  }

  // Π/RT has the least eigenvalue 1 + νx. The margin covers the rounding of x.
  const Lanes nu = ask_policy<Op>(state, verdict, [&](const auto& gas_state) { return model.op.nu(gas_state); });
  verdict.require(is_within(1.0 - nu, smallest, largest), Status::invalid_policy_result);
  verdict.require(nu * state.anisotropy >= Lanes(-1 - 1e-6), Status::indefinite_target);

  if (Gas::needs_density && model.corrects_small_cells) {
    h *= choose(cell.density_is_counted, small.share_of_others(), 1.0);
  }
  const LaneDecay decay = ask_decay(model.op, model.integrator, state, h, verdict);
  if constexpr (!RunsInLanes<Op> || !RunsInLanes<Integrator>) {
    verdict.require(is_within(decay.stress_loss, 0.0, largest) & is_within(decay.heat_flux_loss, 0.0, 2.0) &
                        is_within(1.0 - decay.nu, smallest, largest), Status::invalid_policy_result);
  }
  return {rt, deviator, x, dt_over_tau, decay};
}

/// What the particle loop does.
struct Plan {
  Triangle<Lanes> carry;
  Triangle<Lanes> noise;
  Lanes probability;
  LaneMask factors_limited;
};

template <class Op, class Integrator, class Gas>
KINCOL_INLINE Plan realise(const Model<Op, Integrator, Gas>& model, const Relaxation& wanted,
                           const SmallCell<Op::family>& small, const Triangle<Lanes>& unit_strain) {
  constexpr bool diffusion = Op::family == Family::diffusion;
  LaneDecay decay = wanted.decay;
  if (model.corrects_small_cells) { decay = small.make_up_for_mean(decay, Overshooting<Integrator> ? 1.5 : 1.0); }
  auto memory = Memory<Op::family>::for_heat_flux_loss(decay.heat_flux_loss);
  Lanes stress_loss = decay.stress_loss;
  Lanes strain(0.0);
  if (model.corrects_small_cells) {
    strain = small.strain_variance(memory, stress_loss);
    small.make_up_for_rescaling(memory, stress_loss, strain);
  }

  // The noise adds (1 − k)·RT·I + (r − k)·D to Θ. That is semidefinite while 1 − r is at most
  // (1 − k)(1 + 1/x); x is rounded up, as its last digits may be wrong.
  const Lanes renewed = memory.renewed();
  const Lanes most = renewed * (1.0 + 1.0 / (wanted.anisotropy * (1 + 1e-7) + 1e-15));
  LaneMask limited(false);
  if constexpr (Overshooting<Integrator>) {
    limited = stress_loss > most;
    if constexpr (!diffusion) { limited = limited | (decay.heat_flux_loss > Lanes(1.0)); }
  }
  const Lanes deviatoric = renewed - at_least(at_most(stress_loss, most), 0.0);

  // When resampling, only the share 1 − k of the particles carries all of that.
  const Lanes size = diffusion ? wanted.rt : wanted.rt / at_least(renewed, 1e-100);
  const Lanes a = diffusion ? memory.factor() : Lanes(1.0);
  return {scale_and_shift(unit_strain, a * sqrt(strain), a),
          cholesky(scale_and_shift(wanted.deviator, size * deviatoric, size * renewed)), memory.loss, limited};
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
