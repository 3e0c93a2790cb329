#pragma once

#include <kincol/detail/simd/algebra.hpp>
#include <kincol/detail/simd/functions.hpp>
#include <kincol/detail/simd/records.hpp>
#include <kincol/integrators/concept.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The part of a species' motion that sits in the regression's columns: Σσ, Σσ(1 − r) and
/// Σσ(1 − r²), where a column with the factor r holds the share σ of each particle's velocity.
template <class Number>
struct FluxShares {
  Number share = 0.0;
  Number loss = 0.0;
  Number squared_loss = 0.0;

  /// The jumps of a scarce partner have paid for the heat flux that their recoil takes.
  void add(const Number& sigma, const Number& flux_loss,
           const Condition<Number>& is_paid = Condition<Number>(false)) {
    share += sigma;
    loss = multiply_add(sigma, choose(is_paid, 0.0, flux_loss), loss);
    squared_loss = multiply_add(sigma, flux_loss * (2.0 - flux_loss), squared_loss);
  }
};

/// Eq. (C9). The fluxes take stress and heat flux with them, so the rest must lose less. Where they
/// hold most of a species the expansion means nothing, and stops.
template <class Law, class Number>
BasicDecay<Number> correct_for_fluxes(const BasicDecay<Number>& decay,
                                      const FluxShares<Number>& fluxes) {

  const Number trusted = at_most(0.5 / at_least(fluxes.share, tiny), 1.0);
  const Number boost = 1.0 / (1.0 - trusted * fluxes.share);
  const Number stress = (decay.stress_loss - trusted * fluxes.squared_loss) * boost;
  const Number loss = at_most(decay.heat_flux_loss, 1.0);
  Number heat_flux = decay.heat_flux_loss;
  if constexpr (Law::jumps) {
    heat_flux -= (1.0 - loss) * trusted * (3.0 * fluxes.loss + 1.5 * fluxes.share * loss);
  } else {
    const Number a = cube_root(1.0 - decay.heat_flux_loss);
    heat_flux += 3.0 * a * a * trusted * (fluxes.share * (1.0 - a) - fluxes.loss) * boost;
  }
  return {clamp(stress, 0.25 * decay.stress_loss, at_least(1.0 + 0.5 * decay.stress_loss, 1.5)),
          clamp(heat_flux, 0.25 * decay.heat_flux_loss, at_least(decay.heat_flux_loss, 1.0)),
          decay.nu};
}

/// Eq. (C23). A flux that is reversed keeps the stress `kept` that it holds, where the gas's is
/// reversed, and so comes to hold far more than its share. The rest makes up for that, by following
/// this deviator in place of its own.
template <class Number>
Triangle<Number> correct_for_kept_stress(const Triangle<Number>& own, const Triangle<Number>& kept,
                                         const Number& stress_loss) {
  const auto deviator = scale_and_shift(kept, Number(1.0), trace(kept) * (-1.0 / 3));
  return add_scaled(own, 1.0 / at_least(stress_loss - 1.0, 0.2), deviator);
}

} // namespace kincol::detail::inline KINCOL_ISA
