#pragma once

// The update and the reversal of a molecular gas, species by species.

#include <kincol/detail/physics/atoms/resampling_law.hpp>
#include <kincol/detail/physics/molecules/mixture_update.hpp>
#include <kincol/detail/stages/reversal.hpp>
#include <kincol/detail/stages/update.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The matrices of one species: by Law or, if it is scarce, by jumps.
template <class Law, class Number>
Realised<Number> realise_species(const SpeciesStep<Number>& step, const Population<Number>& own,
                                 const Triangle<Number>& strain,
                                 const Condition<Number>& may_drift) {
  const auto is_there = own.weight > Number(0.0);
  if constexpr (Law::jumps) {
    return realise_in_full<Law, true>(step.losses, step.stress, strain, both(may_drift, is_there));
  } else {
    Realised<Number> realised{{}, Condition<Number>(false)};
    if (const auto is_plain = both(is_there, !own.is_scarce); anywhere(is_plain)) {
      realised =
          realise_in_full<Law, true>(step.losses, step.stress, strain, both(may_drift, is_plain));
      realised.update.probability = 0.0;
    }
    if (anywhere(own.is_scarce)) {
      auto jumps = realise_in_full<ResamplingLaw, true>(step.losses, step.stress, strain,
                                                        both(may_drift, own.is_scarce));
      jumps.update.probability = at_least(jumps.update.probability, 1e-30);
      realised = {choose_each(own.is_scarce, jumps.update, realised.update),
                  either(realised.limited, jumps.limited)};
    }
    return realised;
  }
}

/// Step 5. with_fluxes(around, s) adds the fluxes of internal energy to a species' Surroundings.
/// Returns whether a stress lost less than was asked.
template <class Law, ScaledParticles Particles, class Layout,
          class Number = typename Layout::Number>
KINCOL_STAGE Condition<Number>
update_species(Particles& particles, const Each<Layout, SpeciesStep<Number>>& steps,
               const SpeciesTargets<Layout>& due, const Census<Layout>& census,
               const ScaledCell<Number, Layout::dims>& cell,
               const Affine<Number, Layout::dims>& profile, const Condition<Number>& may_drift,
               const auto& with_fluxes) {
  const Triangle<Number> strain = particles.unit_strain();
  Condition<Number> limited(false);
  for (std::size_t s = 0; s < census.size(); ++s) {
    const Population<Number>& own = census.populations[s];
    const auto& [losses, stress, new_heat_flux] = steps[s];
    const Realised<Number> realised = realise_species<Law>(steps[s], own, strain, may_drift);
    limited = either(limited, realised.limited);

    Surroundings<Number, Layout> around;
    around.profile = profile;
    around.memory = 1.0 - losses.memory;
    if constexpr (Layout::weighted) {
      // A scarce species shares the cell's mean and energy.
      const Number per_unit = 1.0 / particles.weight_unit(s);
      const Number total = choose(own.is_scarce, census.weight, own.weight) * per_unit;
      const Number one =
          choose(own.is_scarce, census.particle_weight, own.particle_weight) * per_unit;
      const Number parameters =
          1.0 + cell.fit.dimensions * choose(own.is_scarce, 1.0, own.mass * cell.fit.per_mass);
      around.gain = weight_gain<Law>(losses.memory, losses.stress, stress.rt, total, total * one,
                                     parameters, census.corrections);
      around.fluxes.weights_differ =
          choose(cell.weights_differ(census.weight / census.particle_weight), 1.0, 0.0);
    }
    if constexpr (Layout::mixed) {
      const Skew<Number> turn = skew_for(new_heat_flux);
      around.skew = scaled(losses.memory, turn.skew);
      around.centre =
          choose_each(own.is_scarce, add_scaled(due.scarce[s].centre, sqrt(stress.rt), turn.shift),
                      census.velocity(s));
    }
    with_fluxes(around, s);
    update<std::conditional_t<Layout::mixed && !Law::jumps, DiffusionOrJumps, Law>>(
        particles, s, realised.update, around);
  }
  return limited;
}

template <class Layout, class Number = typename Layout::Number>
KINCOL_STAGE Reversal<Number> reversal_of(const Each<Layout, SpeciesStep<Number>>& steps,
                                          const Census<Layout>& census,
                                          const SmallCell<Number>& small, const Number& particles,
                                          const Condition<Number>& changes) {
  Reversal<Number> all{0.0,   census.theta, {0.0, 0.0, 0.0, 0.0, 0.0, 0.0}, {0.0, 0.0, 0.0},
                       1e100, 0.0,          small.count / particles};
  Number all_carriers(0.0);
  for (std::size_t s = 0; s < census.size(); ++s) {
    const auto& [losses, stress, unused] = steps[s];
    const Number carriers = census.populations[s].weight * census.present.per_mass(s);
    const Number ratio =
        census.present.mass(s) / at_least(census.populations[s].relative_temperature, 1.0);
    all_carriers += carriers;
    all.speed_ratio =
        choose(carriers > Number(0.0), at_most(all.speed_ratio, ratio), all.speed_ratio);
    all.thinning +=
        census.fractions[s] * thinning_of_reversal(1.0 - losses.stress, small.per_freedom);
    all.factor = multiply_add(carriers, losses.reversal, all.factor);
    all.deviator = add_scaled(all.deviator, census.fractions[s], deviator_after(stress, losses));
    all.third =
        add_scaled(add_scaled(all.third, Number(census.present.mass(s)), census.sums[s].cubes),
                   -5.0 * census.theta, census.sums[s].velocity);
  }
  all.factor = choose(changes, all.factor / all_carriers, 0.0);
  all.third = scaled(1.0 / all_carriers, all.third);
  return all;
}

} // namespace kincol::detail::inline KINCOL_ISA
