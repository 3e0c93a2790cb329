#pragma once

// For the operators whose noise is isotropic, and which set the heat flux from the cell's own.

#include <kincol/detail/physics/cell/relaxation.hpp>
#include <kincol/detail/physics/corrections/conserved_mean.hpp>
#include <kincol/detail/physics/corrections/rescaling.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Number>
struct MomentTargets {
  /// Δt/τ, as the integrator is asked, and the effective number of particles.
  Number h;
  Number count;

  /// ⟨c cᵀ⟩/RT, as the particles have it
  Triangle<Number> theta;
  Number stress_loss;
  Number heat_flux_loss;
};

/// Sets h and the losses. The heat flux decays at Pr times the rate of the stress.
template <class Law, class Number, class Model>
void find_targets(MomentTargets<Number>& targets, const Number& dt_over_tau, GasCell<Number>& cell,
                  const Model& model) {
  using Op = decltype(model.op);
  check_step_limit(cell.verdict, dt_over_tau, step_limit(model.op));
  targets.h = dt_over_tau * share_of_partners(cell, model);
  BasicDecay<Number> decay = decay_over(targets.h, cell, model);
  decay.heat_flux_loss = heat_flux_loss_over(
      targets.h * (model.op.prandtl / prandtl_number(Op::family, 0.0)), cell, model);
  cell.small.may_overshoot = false;
  decay = correct_for_mean(decay, cell.small);
  const Number renewed = at_most(decay.stress_loss, 1.0);
  decay.stress_loss += stress_shift<Law>(renewed, renewed, Number(0.0), cell.small);
  decay.heat_flux_loss +=
      (1.0 - decay.heat_flux_loss) * heat_flux_gain<Law>(renewed, Number(0.0), cell.small);
  targets.stress_loss = clamp(decay.stress_loss, 0.0, 1.0);
  targets.heat_flux_loss = decay.heat_flux_loss;
}

} // namespace kincol::detail::inline KINCOL_ISA
