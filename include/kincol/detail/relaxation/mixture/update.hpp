// The update of each species' particles.
#pragma once

#include <kincol/detail/relaxation/bgk.hpp>
#include <kincol/detail/relaxation/mixture/energy_fluxes.hpp>
#include <kincol/detail/relaxation/mixture/species_targets.hpp>
#include <kincol/detail/relaxation/reversal.hpp>
#include <kincol/detail/relaxation/update.hpp>

namespace kincol::detail::inline KINCOL_ISA {

// From each species' decay to its step, beside the fluxes and the other species.

template <class Layout, class Number = typename Layout::Number>
FluxShares<Number> energy_flux_shares(std::size_t s, const RelaxedFluxes<Layout>& fluxes,
                                      const SpeciesMoments<Layout>& moments,
                                      const CellRates<Layout>& rates) {
  const Number one = moments.populations[s].particle_weight * moments.populations[s].per_weight;
  FluxShares<Number> shares;
  for (std::size_t kind = 0; kind < Layout::kinds; ++kind) {
    shares.add(select(fluxes.exist[kind], one * rates.flux_shares[kind][s], 0.0),
               min(1.0 - fluxes.factors[kind], 1.0));
  }
  return shares;
}

/// Of a species' motion about its mean, beside the fluxes of internal energy that have these
/// shares.
template <class Law, class Layout, class Number = typename Layout::Number>
BasicDecay<Number>
decay_of_species(std::size_t s, FluxShares<Number> shares, const SpeciesMoments<Layout>& moments,
                 const CellRates<Layout>& rates, const SmallCell<Number>& small) {
  const Number per_mass =
      moments.populations[s].particle_weight * moments.populations[s].per_weight / moments.mass;
  for (std::size_t t = 0; t < moments.size(); ++t) {
    if (t != s) {
      shares.add(per_mass * moments.populations[t].mass, rates.velocity_losses(s, t),
                 moments.populations[t].is_scarce);
    }
  }
  const auto decay = correct_decay<Law, Layout::dims>(rates.decays[s], small, &shares);
  return Layout::mixed ? decay_beside_heating(decay, s, moments, rates) : decay;
}

/// Eq. (C23), where the columns that are reversed keep `kept` of Σ W c cᵀ.
template <class Number>
Stress<Number> stress_beside_columns(Stress<Number> stress, const Triangle<Number>& kept,
                                     const Number& stress_loss) {
  if (const auto is_kept = trace(kept) > Number(0.0); any(is_kept)) {
    const auto deviator = correct_for_kept_stress(stress.deviator, kept, stress_loss);
    stress.deviator = select_each(is_kept, deviator, stress.deviator);
    stress.largest =
        select(is_kept, max(largest_eigenvalue_traceless(deviator), 0.0), stress.largest);
  }
  return stress;
}

/// Step 5, for the species that are not scarce under Law.
template <class Law, class Layout, class Number = typename Layout::Number>
KINCOL_STAGE Each<Layout, SpeciesStep<Number>>
species_steps(const GasCell<Number>& cell, const SpeciesMoments<Layout>& moments,
              const CellRates<Layout>& rates, const RelaxedFluxes<Layout>& fluxes,
              const SpeciesTargets<Layout>& due) {
  Number mean_time(0.0);
  for (std::size_t s = 0; s < moments.size(); ++s) {
    mean_time += moments.fractions[s] / max(rates.decays[s].stress_loss, 1e-100);
  }
  JumpSurroundings<Number> around{0.0, 0.0, {0.0, 0.0, 0.0, 0.0, 0.0, 0.0}, 0.0, {0.0, 0.0, 0.0}};
  if (Layout::mixed && any(moments.has_scarce())) {
    around = jump_surroundings<Law>(moments, rates, due.scarce);
  }
  const Number in_columns(moments.corrections.has(Correction::kept_stress) ? 1.0 : 0.0);
  const Stress<Number> pooled =
      stress_beside_columns(cell.stress,
                            times(1.0 / (moments.freedom * moments.theta),
                                  add_scaled(around.kept_stress, in_columns, fluxes.kept_stress)),
                            1.0 / (mean_time * (1.0 - cell.small.share_in_mean)));

  Each<Layout, SpeciesStep<Number>> steps;
  for (std::size_t s = 0; s < moments.size(); ++s) {
    const Population<Number>& own = moments.populations[s];
    const SmallCell<Number>& small = small_cell_of_species(s, cell.small, moments);
    const FluxShares<Number> shares = energy_flux_shares(s, fluxes, moments, rates);
    SpeciesStep<Number>& step = steps[s];
    step.losses = {0.0, 0.0, 0.0, 0.0};
    step.stress = Layout::mixed ? stress_of_species(s, pooled, mean_time, moments, rates) : pooled;
    step.new_heat_flux = {0.0, 0.0, 0.0};
    if (const auto is_plain = both(own.weight > Number(0.0), !own.is_scarce); any(is_plain)) {
      step.losses = select_each(
          is_plain,
          correct_losses<Law>(
              losses_for<Law>(decay_of_species<Law>(s, shares, moments, rates, small)), small),
          step.losses);
    }
    if (Layout::mixed && any(own.is_scarce)) {
      const Number carrier = rates.transport[s].heat_flux_time *
                             (moments.present.per_mass(s) * moments.present.per_mass(s));
      const SpeciesStep<Number> jumping = jump_step(
          decay_beside_heating(rates.decays[s], s, moments, rates), due.scarce[s].probability(),
          step.stress, scaled(carrier, around.heat_flux), shares, small, around);
      step.losses = select_each(own.is_scarce, jumping.losses, step.losses);
      step.stress.rt = select(own.is_scarce, jumping.stress.rt, step.stress.rt);
      step.new_heat_flux = select_each(own.is_scarce, jumping.new_heat_flux, step.new_heat_flux);
    }
  }
  return steps;
}

/// The coefficients of one species in the cells where it follows Law. Raises `limited` where its
/// stress loses less than was asked.
template <class Law, class Number>
Update<Number> coefficients_by(const SpeciesStep<Number>& step, const Triangle<Number>& strain,
                               const Condition<Number>& may_drift, Condition<Number>& limited) {
  Update<Number> coefficients{drift_matrix<Law>(step.losses, strain),
                              cholesky(renewed_target<Law>(step.losses, step.stress)),
                              step.losses.memory};
  limited = either(limited,
                   stretch_where_limited<Law>(coefficients, step.losses, step.stress, may_drift));
  return coefficients;
}

/// By Law or, if the species is scarce, by jumps.
template <class Law, class Number>
Update<Number> species_coefficients(const SpeciesStep<Number>& step, const Population<Number>& own,
                                    const Triangle<Number>& strain,
                                    const Condition<Number>& may_drift,
                                    Condition<Number>& limited) {
  const auto is_there = own.weight > Number(0.0);
  if constexpr (Law::jumps) {
    return coefficients_by<Law>(step, strain, both(may_drift, is_there), limited);
  } else {
    Update<Number> coefficients{};
    if (const auto is_plain = both(is_there, !own.is_scarce); any(is_plain)) {
      coefficients = coefficients_by<Law>(step, strain, both(may_drift, is_plain), limited);
      coefficients.probability = 0.0;
    }
    if (any(own.is_scarce)) {
      auto jumps =
          coefficients_by<ResamplingLaw>(step, strain, both(may_drift, own.is_scarce), limited);
      jumps.probability = max(jumps.probability, 1e-30);
      coefficients = select_each(own.is_scarce, jumps, coefficients);
    }
    return coefficients;
  }
}

/// Step 5. with_fluxes(around, s) adds the fluxes of internal energy to a species' Surroundings.
/// Returns whether a stress lost less than was asked.
template <class Law, ScaledParticles Particles, class Layout,
          class Number = typename Layout::Number>
KINCOL_STAGE Condition<Number>
update_species(Particles& particles, const Each<Layout, SpeciesStep<Number>>& steps,
               const SpeciesTargets<Layout>& due, const SpeciesMoments<Layout>& moments,
               const ScaledCell<Number, Layout::dims>& cell,
               const Affine<Number, Layout::dims>& profile, const Condition<Number>& may_drift,
               const auto& with_fluxes) {
  const Triangle<Number> strain = particles.unit_strain();
  Condition<Number> limited(false);
  for (std::size_t s = 0; s < moments.size(); ++s) {
    const Population<Number>& own = moments.populations[s];
    const auto& [losses, stress, new_heat_flux] = steps[s];
    const Update<Number> coefficients =
        species_coefficients<Law>(steps[s], own, strain, may_drift, limited);

    Surroundings<Number, Layout> around;
    around.profile = profile;
    around.memory = 1.0 - losses.memory;
    if constexpr (Layout::weighted) {
      // A scarce species shares the cell's mean and energy.
      const Number per_unit = 1.0 / particles.weight_unit(s);
      const Number total = select(own.is_scarce, moments.weight, own.weight) * per_unit;
      const Number one =
          select(own.is_scarce, moments.particle_weight, own.particle_weight) * per_unit;
      const Number parameters =
          1.0 + cell.fit.dimensions * select(own.is_scarce, 1.0, own.mass * cell.fit.per_mass);
      around.gain = weight_gain<Law>(losses.memory, losses.stress, stress.rt, total, total * one,
                                     parameters, moments.corrections);
      around.fluxes.weights_differ =
          select(cell.weights_differ(moments.weight / moments.particle_weight), 1.0, 0.0);
    }
    if constexpr (Layout::mixed) {
      const Skew<Number> turn = skew_for(new_heat_flux);
      around.skew = scaled(losses.memory, turn.skew);
      around.centre =
          select_each(own.is_scarce, add_scaled(due.scarce[s].centre, sqrt(stress.rt), turn.shift),
                      moments.velocity(s));
    }
    with_fluxes(around, s);
    update<std::conditional_t<Layout::mixed && !Law::jumps, DiffusionOrJumps, Law>>(
        particles, s, coefficients, around);
  }
  return limited;
}

template <class Layout, class Number = typename Layout::Number>
KINCOL_STAGE Reversal<Number> reversal_of(const Each<Layout, SpeciesStep<Number>>& steps,
                                          const SpeciesMoments<Layout>& moments,
                                          const SmallCell<Number>& small, const Number& particles,
                                          const Condition<Number>& changes) {
  Reversal<Number> all{0.0,   moments.theta, {0.0, 0.0, 0.0, 0.0, 0.0, 0.0}, {0.0, 0.0, 0.0},
                       1e100, 0.0,           small.count / particles};
  Number all_carriers(0.0);
  for (std::size_t s = 0; s < moments.size(); ++s) {
    const auto& [losses, stress, unused] = steps[s];
    const Number carriers = moments.populations[s].weight * moments.present.per_mass(s);
    const Number ratio =
        moments.present.mass(s) / max(moments.populations[s].relative_temperature, 1.0);
    all_carriers += carriers;
    all.speed_ratio = select(carriers > Number(0.0), min(all.speed_ratio, ratio), all.speed_ratio);
    all.thinning +=
        moments.fractions[s] * thinning_of_reversal(1.0 - losses.stress, small.per_freedom);
    all.factor = multiply_add(carriers, losses.reversal, all.factor);
    all.deviator = add_scaled(all.deviator, moments.fractions[s], deviator_after(stress, losses));
    all.third =
        add_scaled(add_scaled(all.third, Number(moments.present.mass(s)), moments.sums[s].cubes),
                   -5.0 * moments.theta, moments.sums[s].velocity);
  }
  all.factor = select(changes, all.factor / all_carriers, 0.0);
  all.third = scaled(1.0 / all_carriers, all.third);
  return all;
}

} // namespace kincol::detail::inline KINCOL_ISA
