#pragma once

// The maps that give each species of a mixture the momentum and the thermal energy that are due.

#include <kincol/detail/physics/fit/velocity_maps.hpp>
#include <kincol/detail/physics/molecules/species_targets.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The sums of a species, for its velocities less a field.
template <class Layout, class Number, std::size_t Dims>
EnergySums<Number, Dims> relative_to(EnergySums<Number, Dims> sums,
                                     const VelocityField<Number, Dims>& field,
                                     const SpeciesSums<Layout>& species) {
  unrolled<3>([&](auto k) {
    const auto own = projection_of(field[k], species.weight, species.places.positions);
    sums.squares += explained(field[k], add_scaled(own, Number(-2.0), sums.velocity[k]));
    sums.velocity[k] = add_scaled(sums.velocity[k], Number(-1.0), own);
  });
  return sums;
}

template <class Number, std::size_t Dims>
Triple<Number> total_of(const EnergySums<Number, Dims>& sums) {
  return {sums.velocity[0].total, sums.velocity[1].total, sums.velocity[2].total};
}

/// What must be added to each species' velocities. A scarce species keeps the noise of its jumps,
/// and the others take the recoil.
template <class Layout, class Number = typename Layout::Number>
Each<Layout, Triple<Number>>
species_shifts(const Motions<Layout>& now, const SpeciesTargets<Layout>& due,
               const DiffusionVelocities<Layout>& diffusion, const Census<Layout>& census) {
  const Number per_mass = 1.0 / census.mass;
  // The scarce species moved the mean by this on average, and it has been taken off with the fit.
  Triple<Number> recoil{0.0, 0.0, 0.0};
  Number takers(0.0);
  const auto takes = [&](const Population<Number>& own) {
    return own.mass * choose(own.is_scarce, 1e-6, 1.0);
  };
  for (std::size_t s = 0; s < census.size(); ++s) {
    recoil = add_scaled(recoil, choose(census.populations[s].is_scarce, per_mass, 0.0),
                        add_scaled(due.momenta[s], Number(-1.0), diffusion.momenta[s]));
    takers += takes(census.populations[s]);
  }
  Each<Layout, Triple<Number>> shifts;
  Triple<Number> excess{0.0, 0.0, 0.0};
  for (std::size_t s = 0; s < census.size(); ++s) {
    const Population<Number>& own = census.populations[s];
    const Number kept = choose(own.is_scarce, due.scarce[s].noise_kept(), 0.0);
    const Triple<Number> missing =
        add_scaled(due.momenta[s], Number(-census.present.mass(s)), total_of(now[s]));
    shifts[s] = add_scaled(scaled(1.0 - kept, missing), kept * own.mass, recoil);
    excess = add_scaled(excess, Number(1.0), shifts[s]);
  }
  excess = scaled(-1.0 / takers, excess);
  for (std::size_t s = 0; s < census.size(); ++s) {
    shifts[s] = add_scaled(shifts[s], takes(census.populations[s]), excess);
  }
  diffusion.regression.solve(shifts);
  Triple<Number> common{0.0, 0.0, 0.0};
  for (std::size_t s = 0; s < census.size(); ++s) {
    common = add_scaled(common, census.populations[s].mass * per_mass, shifts[s]);
  }
  for (std::size_t s = 0; s < census.size(); ++s) {
    shifts[s] = add_scaled(shifts[s], Number(-1.0), common);
  }
  return shifts;
}

/// `growth` is what the exchange has done to Σ W |c|². The maps leave it to the last rescaling, so
/// that the velocities stay of order one.
template <class Layout, class Number = typename Layout::Number>
KINCOL_STAGE VelocityMaps<Layout>
species_maps(const Motions<Layout>& updated, const SpeciesTargets<Layout>& due,
             const DiffusionVelocities<Layout>& diffusion, const Census<Layout>& census,
             const OrthonormalFit<Number, Layout::dims>& fit, const Number& growth) {
  const auto& present = census.present;
  const auto field = fit_of(updated, present, fit);
  Motions<Layout> now;
  for (std::size_t s = 0; s < census.size(); ++s) {
    now[s] = relative_to(updated[s], field, census.sums[s]);
  }
  auto shifts = species_shifts(now, due, diffusion, census);

  VelocityMaps<Layout> maps;
  Number pool_due(0.0);
  Number pool_now(tiny);
  for (std::size_t s = 0; s < census.size(); ++s) {
    const Population<Number>& own = census.populations[s];
    const Triple<Number> mean = scaled(own.per_weight, total_of(now[s]));
    // The floor is the rounding of the sums.
    const Number thermal = present.mass(s) * at_least(now[s].squares - dot(mean, total_of(now[s])),
                                                      1e-6 * updated[s].squares);
    const Number& wanted = due.thermal_energies[s];
    const auto is_scaled = both(wanted > Number(0.0), !own.is_scarce);
    maps[s].scale = choose(is_scaled, sqrt(wanted / at_least(thermal, 1e-30 * wanted)), 1.0);
    const Number motion_due = squared_norm(due.momenta[s]) * own.per_weight * present.per_mass(s);
    const Number motion = own.mass * squared_norm(add_scaled(mean, Number(1.0), shifts[s]));
    pool_due += choose(own.is_pooled, wanted + choose(own.is_scarce, 0.0, motion_due), 0.0);
    pool_now += choose(own.is_pooled, choose(own.is_scarce, thermal, wanted) + motion, 0.0);
    shifts[s] = add_scaled(shifts[s], 1.0 - maps[s].scale, mean);
  }

  const Number others = 1.0 / sqrt(growth);
  const Number pooled = others * sqrt(pool_due / pool_now);
  for (std::size_t s = 0; s < census.size(); ++s) {
    const Number factor = choose(census.populations[s].is_pooled, pooled, others);
    maps[s].scale *= factor;
    maps[s].shift = times(Number(-maps[s].scale), field);
    unrolled<3>([&](auto k) {
      maps[s].shift[k].constant += factor * shifts[s][k];
      now[s].velocity[k] = add_scaled(times(maps[s].scale, now[s].velocity[k]),
                                      factor * shifts[s][k], census.sums[s].placed_weight());
    });
  }
  const auto left = fit_of(now, present, fit);
  for (std::size_t s = 0; s < census.size(); ++s) {
    maps[s].shift = add_scaled(maps[s].shift, Number(-1.0), left);
  }
  return maps;
}

} // namespace kincol::detail::inline KINCOL_ISA
