#pragma once

// The one order in which the corrections act on what a step is to take from the stress and the heat
// flux: correct_decay, and then correct_losses.

#include <kincol/detail/physics/corrections/conserved_mean.hpp>
#include <kincol/detail/physics/corrections/flux_shares.hpp>
#include <kincol/detail/physics/corrections/random_strain.hpp>
#include <kincol/detail/physics/corrections/rescaling.hpp>
#include <kincol/detail/physics/corrections/reversal_gain.hpp>
#include <kincol/detail/physics/corrections/stress_slopes.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// What the motion about the mean must lose, for the gas as a whole to have this decay. Atoms have
/// no `fluxes`.
template <class Law, std::size_t Dims, class Number>
BasicDecay<Number> correct_decay(BasicDecay<Number> decay, const SmallCell<Number>& small,
                                 const FluxShares<Number>* fluxes = nullptr) {
  if (fluxes != nullptr && small.corrections.has(Correction::flux_shares)) {
    decay = correct_for_fluxes<Law>(decay, *fluxes);
  }
  if constexpr (Dims > 0) {
    decay = correct_for_slopes<Law>(decay, small);
  }
  return correct_for_mean(decay, small);
}

/// What the particle loop must do, before the rescaling.
template <class Number>
struct Losses {
  /// 1 − a, or 1 − s
  Number memory;
  /// 1 − r
  Number stress;
  /// σ²
  Number strain_variance;
  /// −s, where the heat flux is to be reversed. The loop then forgets all, and the drift does that.
  Number reversal;

  static auto fields(auto& l) { return tied(l.memory, l.stress, l.strain_variance, l.reversal); }
};

template <class Law, class Number>
Losses<Number> losses_for(const BasicDecay<Number>& decay) {
  return {Law::memory_loss(at_most(decay.heat_flux_loss, 1.0)), decay.stress_loss, 0.0,
          at_least(decay.heat_flux_loss - 1.0, 0.0)};
}

template <class Number>
Losses<Number> with_reversal_gain(Losses<Number> losses, const SmallCell<Number>& small) {
  if (small.may_overshoot) {
    const Number r = at_least(1.0 - losses.stress, -1.0);
    losses.stress += choose(losses.reversal > Number(0.0), gain_of_reversed_stress(r, small), 0.0);
    losses.reversal *= gain_of_reversed_flux(r, small);
  }
  return losses;
}

/// Adds the random strain, and takes off beforehand what it and the rescaling will shift.
template <class Law, class Number>
Losses<Number> correct_losses(const Losses<Number>& plain, const SmallCell<Number>& small) {
  const Number renewed = Law::renewed(plain.memory);
  Losses<Number> losses = with_reversal_gain(plain, small);
  if constexpr (!Law::jumps) {
    losses.strain_variance = strain_variance(renewed, plain.stress, small);
  }
  losses.stress += stress_shift<Law>(renewed, plain.stress, losses.strain_variance, small);
  const Number gain =
      (1.0 - plain.memory) * heat_flux_gain<Law>(renewed, losses.strain_variance, small);
  // What jumps take besides is in proportion to their number.
  losses.memory = Law::jumps ? plain.memory * (plain.memory / at_least(plain.memory - gain, tiny))
                             : at_least(plain.memory + gain * (1.0 / 3), 0.0);
  return losses;
}

} // namespace kincol::detail::inline KINCOL_ISA
