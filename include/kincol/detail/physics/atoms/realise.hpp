#pragma once

// From the decay of stress and heat flux to the matrices A and L that bring it about. Law is
// DiffusionLaw or ResamplingLaw.

#include <kincol/detail/physics/atoms/large_steps.hpp>
#include <kincol/detail/physics/cell/relaxation.hpp>
#include <kincol/detail/physics/corrections/losses.hpp>

namespace kincol::detail::inline KINCOL_ISA {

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
KINCOL_STAGE void help_with_drift(Update<Number>& update, Condition<Number>& limited,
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

/// Both. The drift is compiled only if MayDrift, and acts only where `may_drift`. Other integrators
/// only touch the limit, where ν is limited too.
template <class Law, bool MayDrift, class Number>
Realised<Number> realise_in_full(const Losses<Number>& losses, const Stress<Number>& stress,
                                 const Triangle<Number>& unit_strain,
                                 const Condition<Number>& may_drift) {
  Realised<Number> realised = realise<Law>(losses, stress, unit_strain);
  realised.limited = both(realised.limited, may_drift);
  if constexpr (MayDrift) {
    if (anywhere(realised.limited)) {
      help_with_drift<Law>(realised.update, realised.limited, losses, stress);
    }
  }
  return realised;
}

template <class Number>
Triangle<Number> deviator_after(const Stress<Number>& stress, const Losses<Number>& losses) {
  const Number r = at_least(1.0 - losses.stress, -1.0 / at_least(stress.largest, tiny));
  return scale_and_shift(stress.deviator, r, Number(0.0));
}

} // namespace kincol::detail::inline KINCOL_ISA
