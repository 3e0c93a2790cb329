#pragma once

// From each species' decay to its step, beside the fluxes and the other species.

#include <kincol/detail/physics/molecules/energy_fluxes.hpp>
#include <kincol/detail/physics/molecules/species_targets.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Layout, class Number = typename Layout::Number>
FluxShares<Number> energy_flux_shares(std::size_t s, const RelaxedFluxes<Layout>& fluxes,
                                      const Census<Layout>& census,
                                      const CellRates<Layout>& rates) {
  const Number one = census.populations[s].particle_weight * census.populations[s].per_weight;
  FluxShares<Number> shares;
  for (std::size_t kind = 0; kind < Layout::kinds; ++kind) {
    shares.add(choose(fluxes.exist[kind], one * rates.flux_shares[kind][s], 0.0),
               at_most(1.0 - fluxes.factors[kind], 1.0));
  }
  return shares;
}

/// Of a species' motion about its mean, beside the fluxes of internal energy that have these
/// shares.
template <class Law, class Layout, class Number = typename Layout::Number>
BasicDecay<Number> decay_of_species(std::size_t s, FluxShares<Number> shares,
                                    const Census<Layout>& census, const CellRates<Layout>& rates,
                                    const SmallCell<Number>& small) {
  const Number per_mass =
      census.populations[s].particle_weight * census.populations[s].per_weight / census.mass;
  for (std::size_t t = 0; t < census.size(); ++t) {
    if (t != s) {
      shares.add(per_mass * census.populations[t].mass, rates.velocity_losses(s, t),
                 census.populations[t].is_scarce);
    }
  }
  const auto decay = correct_decay<Law, Layout::dims>(rates.decays[s], small, &shares);
  return Layout::mixed ? decay_beside_heating(decay, s, census, rates) : decay;
}

/// Eq. (C23), where the columns that are reversed keep `kept` of Σ W c cᵀ.
template <class Number>
Stress<Number> stress_beside_columns(Stress<Number> stress, const Triangle<Number>& kept,
                                     const Number& stress_loss) {
  if (const auto any = trace(kept) > Number(0.0); anywhere(any)) {
    const auto deviator = correct_for_kept_stress(stress.deviator, kept, stress_loss);
    stress.deviator = choose_each(any, deviator, stress.deviator);
    stress.largest =
        choose(any, at_least(largest_eigenvalue_traceless(deviator), 0.0), stress.largest);
  }
  return stress;
}

/// Step 5, for the species that are not scarce under Law.
template <class Law, class Layout, class Number = typename Layout::Number>
KINCOL_STAGE Each<Layout, SpeciesStep<Number>>
species_steps(const GasCell<Number>& cell, const Census<Layout>& census,
              const CellRates<Layout>& rates, const RelaxedFluxes<Layout>& fluxes,
              const SpeciesTargets<Layout>& due) {
  Number mean_time(0.0);
  for (std::size_t s = 0; s < census.size(); ++s) {
    mean_time += census.fractions[s] / at_least(rates.decays[s].stress_loss, 1e-100);
  }
  JumpSurroundings<Number> around{0.0, 0.0, {0.0, 0.0, 0.0, 0.0, 0.0, 0.0}, 0.0, {0.0, 0.0, 0.0}};
  if (Layout::mixed && anywhere(census.has_scarce())) {
    around = jump_surroundings<Law>(census, rates, due.scarce);
  }
  const Number in_columns(census.corrections.has(Correction::kept_stress) ? 1.0 : 0.0);
  const Stress<Number> pooled =
      stress_beside_columns(cell.stress,
                            times(1.0 / (census.freedom * census.theta),
                                  add_scaled(around.kept_stress, in_columns, fluxes.kept_stress)),
                            1.0 / (mean_time * (1.0 - cell.small.share_in_mean)));

  Each<Layout, SpeciesStep<Number>> steps;
  for (std::size_t s = 0; s < census.size(); ++s) {
    const Population<Number>& own = census.populations[s];
    const SmallCell<Number> small = small_cell_of_species(s, cell.small, census);
    const FluxShares<Number> shares = energy_flux_shares(s, fluxes, census, rates);
    SpeciesStep<Number>& step = steps[s];
    step = {{0.0, 0.0, 0.0, 0.0},
            Layout::mixed ? stress_of_species(s, pooled, mean_time, census, rates) : pooled,
            {0.0, 0.0, 0.0}};
    if (const auto is_plain = both(own.weight > Number(0.0), !own.is_scarce); anywhere(is_plain)) {
      step.losses = choose_each(
          is_plain,
          correct_losses<Law>(
              losses_for<Law>(decay_of_species<Law>(s, shares, census, rates, small)), small),
          step.losses);
    }
    if (Layout::mixed && anywhere(own.is_scarce)) {
      const Number carrier = rates.transport[s].heat_flux_time *
                             (census.present.per_mass(s) * census.present.per_mass(s));
      const SpeciesStep<Number> jumping = jump_step(
          decay_beside_heating(rates.decays[s], s, census, rates), due.scarce[s].probability(),
          step.stress, scaled(carrier, around.heat_flux), shares, small, around);
      step.losses = choose_each(own.is_scarce, jumping.losses, step.losses);
      step.stress.rt = choose(own.is_scarce, jumping.stress.rt, step.stress.rt);
      step.new_heat_flux = choose_each(own.is_scarce, jumping.new_heat_flux, step.new_heat_flux);
    }
  }
  return steps;
}

} // namespace kincol::detail::inline KINCOL_ISA
