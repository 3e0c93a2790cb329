// The step of a Species or a Mixture, as docs/theory/molecules.md has it.
#pragma once

#include <kincol/detail/relaxation/internal_energy/larsen_borgnakke.hpp>
#include <kincol/detail/relaxation/measure.hpp>
#include <kincol/detail/relaxation/mixture/species_targets.hpp>
#include <kincol/detail/relaxation/mixture/update.hpp>
#include <kincol/detail/relaxation/reconstruction/walls.hpp>
#include <kincol/detail/relaxation/variance_reduction/moment_matching.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Step 3, and step 4 for the internal energies.
template <class Layout, class Number = typename Layout::Number>
struct InternalFluxes {
  /// Σ w Δe and Σ w Δe y of the exchange
  Projection<Number, Layout::dims> gain{};
  MeanEnergies<Layout> means;
  /// The fluxes after the exchange, and what the step is to make of them.
  EnergyFluxes<Layout> measured;
  RelaxedFluxes<Layout> relaxed;

  template <ScaledParticles Particles>
  InternalFluxes(Particles& particles, const ScaledCell<Number, Layout::dims>& cell,
                 const SpeciesMoments<Layout>& moments, const CellRates<Layout>& rates,
                 const MeanEnergies<Layout>& old_means, const Number& quiet) {
    if constexpr (Layout::kinds > 0) {
      const bool needs_earlier = needs_earlier_fluxes(rates, quiet);
      EnergyFluxes<Layout> earlier;
      if (needs_earlier) {
        measure_fluxes(earlier, particles, moments, old_means, cell.fit);
      }
      const Exchanged<Layout> exchanged =
          larsen_borgnakke(particles, moments, rates, cell.fit, trace(cell.products));
      gain = exchanged.gain;
      moments.find_reference_energies(means, [&](std::size_t s) { return exchanged.energies[s]; });
      measure_fluxes(measured, particles, moments, means, cell.fit);
      relax_fluxes(relaxed, measured, needs_earlier ? earlier : measured, moments, rates, quiet,
                   [&](std::size_t kind) { return particles.random().flux_normals(kind); });
    }
  }
};

/// What the update of species s must know of the fluxes.
template <class Layout, class Number>
void add_fluxes(Surroundings<Number, Layout>& around, std::size_t s,
                const InternalFluxes<Layout>& internal, const SpeciesMoments<Layout>& moments,
                const Number& weight_unit, const Number& quiet,
                const Condition<Number>& weights_differ) {
  if constexpr (Layout::kinds > 0) {
    const EnergyFluxes<Layout>& fluxes = internal.measured;
    around.fluxes.set(s, times(Number(-1.0), fluxes.slopes), fluxes, internal.means, moments,
                      weight_unit, weights_differ);
    around.flux_factors = internal.relaxed.factors;
    unrolled<Layout::kinds>([&](auto kind) {
      around.quiet_gains[kind] = min(quiet * weight_unit * moments.present.per_mass(s) *
                                         fluxes.regression.factors().per_pivot(kind),
                                     1e30);
    });
  }
}

/// Whether the noise of the fit heats a species of small weight.
template <class Layout, class Number = typename Layout::Number>
Condition<Number> heats_trace(const SpeciesMoments<Layout>& moments,
                              const SmallCell<Number>& small) {
  Condition<Number> is_so(false);
  for (std::size_t s = 0; Layout::mixed && Layout::weighted && s < moments.size(); ++s) {
    const Population<Number>& own = moments.populations[s];
    const Number excess =
        moments.present.mass(s) * (moments.fitted_weight - own.particle_weight) / moments.mass;
    is_so =
        either(is_so, both(own.weight > Number(0.0), is_heated_by_noise(excess, small.parameters)));
  }
  return is_so;
}

/// Law is DiffusionLaw or ResamplingLaw.
template <class Law>
struct Molecules {
  static constexpr bool needs_uniforms(bool is_mixture) { return Law::jumps || is_mixture; }

  template <bool MayBeQuiet, ScaledParticles Particles, class Number, std::size_t Dims,
            class Layout = typename Particles::Layout>
  static Diagnostics<Number, Dims> step(Particles& particles, const ScaledCell<Number, Dims>& cell,
                                        const Model<Number>& model) {
    // 1. Measure
    const SpeciesMoments<Layout> moments(
        particles.species(), [&](std::size_t s) { return sum_species(particles, s, cell); }, cell,
        model.corrections);
    GasCell<Number> gas = moments.gas_of(cell, model.overshoots);
    const auto sums_of = [&](std::size_t s) -> const auto& {
      return moments.sums[s];
    };
    const auto weights_differ = cell.weights_differ(gas.small.count);
    const bool is_quiet = MayBeQuiet && model.is_quiet;
    const Number quiet = is_quiet ? quietness(gas.small.count) : Number(0.0);

    // 2. Find the rates
    CellRates<Layout> rates;
    Diagnostics<Number, Dims> diagnostics = find_rates(rates, moments, gas, model);
    diagnostics.heats_trace = heats_trace(moments, gas.small);

    // 3. Exchange, and 4. relax the fluxes
    MeanEnergies<Layout> means;
    moments.find_reference_energies(means, [&](std::size_t s) { return sums_of(s).energies; });
    const Affine<Number, Dims> profile = shared_profile(moments, rates, means, cell.fit);
    diagnostics.rises = profile.slope;
    const InternalFluxes<Layout> internal(particles, cell, moments, rates, means, quiet);
    auto due = invariants_of(cell, moments.present, sums_of);
    due.energy -= 2.0 * internal.gain.total;
    due.energy_moment = add_scaled(due.energy_moment, Number(-2.0), internal.gain.moment);
    const Number growth = due.energy / trace(cell.products);

    const DiffusionVelocities<Layout> diffusion(moments, cell.fit);
    const auto targets = relax_species<Law>(
        diffusion, moments, rates, gas.small, due.energy, is_quiet, weights_differ,
        [&](std::size_t s, std::size_t t) { return particles.random().pair_normals(s, t); });

    // 5. Update the rest
    const auto steps = species_steps<Law>(gas, moments, rates, internal.relaxed, targets);
    [[maybe_unused]] std::conditional_t<MayBeQuiet, Each<Layout, QuietGoal<Number>>, Nothing> goals;
    if constexpr (MayBeQuiet) {
      for (std::size_t s = 0; is_quiet && s < moments.size(); ++s) {
        const auto decay = decay_of_species<Law>(s, {}, moments, rates,
                                                 small_cell_of_species(s, gas.small, moments));
        goals[s] = quiet_goal(
            particles, s,
            quiet_part<Law>(decay, steps[s].stress, sums_of(s).weight, moments.count_of(s)),
            moments.velocity(s), profile, cell.fit.dimensions, diagnostics.changes());
      }
    }
    const auto may_drift = both(diagnostics.changes(), Condition<Number>(gas.small.may_overshoot));
    const auto limited = update_species<Law>(
        particles, steps, targets, moments, cell, profile, may_drift,
        [&](auto& around, std::size_t s) {
          add_fluxes(around, s, internal, moments, particles.weight_unit(s), quiet, weights_differ);
        });
    diagnostics.factors_limited = either(diagnostics.factors_limited, limited);
    if constexpr (Layout::kinds > 0) {
      put_fluxes_back(particles, internal.relaxed.amplitudes, internal.measured, internal.means,
                      moments, weights_differ);
    }
    if (gas.small.may_overshoot) {
      if (const auto reversal =
              reversal_of(steps, moments, gas.small, cell.particles, diagnostics.changes());
          any(reversal.factor > Number(0.0))) {
        reverse_heat_flux(particles, reversal, profile, model.corrections);
      }
    }

    // Give each species its momentum and energy, and the cell its first moments.
    if constexpr (Dims > 0) {
      if (cell.has_walls && gas.small.may_overshoot) {
        due = correct_for_wall(
            particles, due, cell, profile,
            [&](std::size_t s) {
              const auto& capacities = rates.transport[s].heat_capacity;
              Number shared(0.0);
              unrolled<Layout::kinds>([&](auto kind) {
                shared += rates.exchange_shares[kind].shares[s] * capacities[kind];
              });
              return WallSpecies<Number>{sums_of(s).weight, moments.present.mass(s), moments.theta,
                                         capacities[rotational] + capacities[vibrational], shared};
            },
            diagnostics);
      }
    }
    const auto is_pooled = [&](std::size_t s) { return moments.populations[s].is_pooled; };
    if constexpr (Layout::mixed) {
      map_and_tilt(
          particles,
          species_maps(sum_motions(particles), targets, diffusion, moments, cell.fit, growth), due,
          cell.fit, is_pooled);
    } else if constexpr (Dims > 0) {
      map_and_tilt(particles, centring_maps(particles, cell.fit), due, cell.fit, is_pooled);
    }
    if constexpr (MayBeQuiet) {
      if (is_quiet) {
        diagnostics.quiet_faded = make_quiet(particles, goals, cell.fit, [&](std::size_t s) {
          return times(moments.populations[s].per_weight, sums_of(s).placed_weight().moment);
        });
        if constexpr (Dims > 0) {
          map_and_tilt(particles, centring_maps(particles, cell.fit), due, cell.fit, is_pooled);
        }
      }
    }
    return diagnostics;
  }
};

} // namespace kincol::detail::inline KINCOL_ISA
