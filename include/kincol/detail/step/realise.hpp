#pragma once

// From the decay of stress and heat flux to the matrices A and L that bring it about.

#include <kincol/detail/step/plan.hpp>
#include <kincol/kernels/normals.hpp>

#include <span>

namespace kincol::detail {
inline namespace KINCOL_ISA {

template <Family Kind>
KINCOL_INLINE void set_losses(Plan& plan, const LaneDecay& decay) {
  plan.memory_loss = Memory<Kind>::for_heat_flux_loss(decay.heat_flux_loss).loss;
  plan.stress_loss = decay.stress_loss;
  plan.strain_variance = 0.0;
}

template <Family Kind>
KINCOL_INLINE void correct_for_rescaling(Plan& plan) {
  Memory<Kind> memory{plan.memory_loss};
  plan.strain_variance = plan.small.strain_variance(memory, plan.stress_loss);
  plan.small.make_up_for_rescaling(memory, plan.stress_loss, plan.strain_variance);
  plan.memory_loss = memory.loss;
}

/// A = a(I + G) or, when resampling, I + G, with G the random strain.
template <Family Kind, class Stream>
KINCOL_INLINE void find_carry(Plan& plan, const Stream& stream) {
  const auto strain =
      unit_strain(random_words<Stream, 1>(stream, {plan.id}, {Words(cell_block)})[0]);
  const Lanes a = Kind == Family::diffusion ? 1.0 - plan.memory_loss : Lanes(1.0);
  plan.carry = scale_and_shift(strain, a * sqrt(plan.strain_variance), a);
}

/// The noise adds (1 − k)·RT·I + (r − k)·D to Θ. That is semidefinite while 1 − r is at most
/// (1 − k)(1 + 1/x).
template <Family Kind>
KINCOL_INLINE void find_noise(Plan& plan, bool overshoots) {
  const Lanes renewed = Memory<Kind>{plan.memory_loss}.renewed();
  const Lanes x = plan.largest_deviation * (1 + 1e-7) + 1e-15; // its last digits may be wrong
  const Lanes most = renewed * (1.0 + 1.0 / x);
  const Lanes deviatoric = renewed - at_least(at_most(plan.stress_loss, most), 0.0);
  LaneMask limited = plan.stress_loss > most;
  Lanes size = plan.state.rt;
  if constexpr (Kind == Family::resampling) {
    // Only the share 1 − k of the particles carries all of that.
    size /= at_least(renewed, 1e-100);
    limited = limited | (plan.decay.heat_flux_loss > Lanes(1.0));
  }
  plan.noise = cholesky(scale_and_shift(plan.deviator, size * deviatoric, size * renewed));
  // Other integrators only touch the limit, where ν is limited too.
  plan.factors_limited = limited & LaneMask(overshoots);
}

template <Family Kind, class Stream>
KINCOL_STAGE void realise(std::span<Plan> plans, const Stream& stream, bool corrects_small_cells,
                          bool overshoots) {
  if (corrects_small_cells) {
    for (Plan& plan : plans) {
      set_losses<Kind>(plan, plan.small.make_up_for_mean(plan.decay, overshoots ? 1.5 : 1.0));
    }
    for (Plan& plan : plans) {
      correct_for_rescaling<Kind>(plan);
    }
  } else {
    for (Plan& plan : plans) {
      set_losses<Kind>(plan, plan.decay);
    }
  }
  for (Plan& plan : plans) {
    find_carry<Kind>(plan, stream);
  }
  for (Plan& plan : plans) {
    find_noise<Kind>(plan, overshoots);
  }
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
