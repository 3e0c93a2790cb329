#pragma once

// From the decay of stress and heat flux to the matrices A and L that bring it about. Law is
// DiffusionLaw or ResamplingLaw.

#include <kincol/detail/physics/atoms/large_steps.hpp>
#include <kincol/detail/physics/cell/relaxation.hpp>
#include <kincol/detail/physics/corrections/conserved_mean.hpp>
#include <kincol/detail/physics/corrections/random_strain.hpp>
#include <kincol/detail/physics/corrections/rescaling.hpp>
#include <kincol/detail/physics/corrections/reversal_gain.hpp>
#include <kincol/detail/physics/corrections/stress_slopes.hpp>

namespace kincol::detail::inline KINCOL_ISA {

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
};

template <class Law, class Number>
Losses<Number> losses_for(const BasicDecay<Number>& decay) {
  return {Law::memory_loss(at_most(decay.heat_flux_loss, 1.0)), decay.stress_loss, 0.0,
          at_least(decay.heat_flux_loss - 1.0, 0.0)};
}

/// Adds the random strain, and takes off beforehand what it and the rescaling will shift.
template <class Law, class Number>
Losses<Number> make_up_for_rescaling(const Losses<Number>& losses, const SmallCell<Number>& small) {
  const Number renewed = Law::renewed(losses.memory);
  const Number strain = strain_variance(renewed, losses.stress, small);
  const Number gain = heat_flux_gain<Law>(renewed, strain, small);
  const Number r = at_least(1.0 - losses.stress, -1.0);
  const auto reverses = losses.reversal > Number(0.0);
  return {at_least(losses.memory + (1.0 - losses.memory) * gain * (1 / Law::heat_flux_power), 0.0),
          losses.stress + stress_shift<Law>(renewed, losses.stress, strain, small) +
              choose(reverses, gain_of_reversed_stress(r, small), 0.0),
          strain, losses.reversal * gain_of_reversed_flux(r, small)};
}

/// c′ = Ac + Lξ or, when resampling, Lξ with this probability and else Ac.
template <class Number>
struct Update {
  /// The symmetric A and the lower triangular L.
  Triangle<Number> carry;
  Triangle<Number> noise;
  Number probability;

  static auto fields(auto& u) { return tied(u.carry, u.noise, u.probability); }
};

template <class Number>
struct Realised {
  Update<Number> update;
  /// The stress loses less than was asked.
  Condition<Number> limited;
};

/// Eq. (A6). A = a(I + σG), with G a random strain of unit variance. The noise adds (1 − k)·RT·I +
/// (r − k)·D to Θ, which is semidefinite while 1 − r is at most (1 − k)(1 + 1/x).
template <class Law, class Number>
Realised<Number> realise(const Losses<Number>& losses, const Stress<Number>& stress,
                         const Triangle<Number>& unit_strain) {
  const Number a = Law::carried(losses.memory);
  const Number renewed = Law::renewed(losses.memory);
  const Number x = stress.largest * (1 + 1e-7) + 1e-15; // its last digits may be wrong
  const Number most = renewed + renewed / x;
  const Number deviatoric =
      at_most(renewed - clamp(losses.stress, 0.0, most), renewed / at_least(stress.depth, 1.0));
  const Number size = Law::noise_for(stress.rt, losses.memory);
  return {{scale_and_shift(unit_strain, a * sqrt(losses.strain_variance), a),
           cholesky(scale_and_shift(stress.deviator, size * deviatoric, size * renewed)),
           losses.memory},
          losses.stress > most};
}

/// For an integrator that overshoots: where the noise alone was limited, the drift helps it as far
/// as the target Θ is semidefinite.
template <class Law, class Number>
void help_with_drift(Update<Number>& update, Condition<Number>& limited,
                     const Losses<Number>& losses, const Stress<Number>& stress) {
  // A species' own Θ is only roughly I + D, so its B − I must stay in proportion to the step.
  const double thinnest = stress.is_shared ? 0.5 : 1e-9;
  const Number k = 1.0 - Law::renewed(losses.memory);

  const Number x = stress.largest * (1 + 1e-7) + 1e-15;
  const Number most = 1.0 + 1.0 / x;
  const auto drift =
      anisotropic_drift(stress.deviator, x, k, 1.0 - at_most(losses.stress, most), thinnest);
  const auto replace = [&](Number& old, const Number& value) { old = choose(limited, value, old); };
  zip(replace, update.carry,
      scale_and_shift(drift.stretch, Law::carried(losses.memory), Number(0.0)));
  zip(replace, update.noise,
      cholesky(
          scale_and_shift(drift.noise, Law::noise_for(stress.rt, losses.memory), Number(0.0))));
  limited = both(limited, losses.stress > most);
}

template <class Number>
Triangle<Number> deviator_after(const Stress<Number>& stress, const Losses<Number>& losses) {
  const Number r = at_least(1.0 - losses.stress, -1.0 / at_least(stress.largest, tiny));
  return scale_and_shift(stress.deviator, r, Number(0.0));
}

} // namespace kincol::detail::inline KINCOL_ISA
