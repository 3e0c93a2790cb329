#pragma once

// One step of a cell of molecules or of a mixture, as the five steps of docs/theory/molecules.md.
// Each reads what those above it have set. Between them, schemes/molecular.hpp runs the particle
// loops.

#include <kincol/detail/physics/molecules/diffusion_velocities.hpp>
#include <kincol/detail/physics/molecules/energy_fluxes.hpp>
#include <kincol/detail/physics/molecules/picks.hpp>
#include <kincol/detail/physics/molecules/species_heat.hpp>
#include <kincol/detail/physics/molecules/species_step.hpp>
#include <kincol/detail/physics/quiet/quiet_targets.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Layout>
struct MolecularCell {
  using Number = typename Layout::Number;
  using Geometry = LeastSquares<Number, Layout::dims>;

  // 1. Measure. The caller has set the host's input in `cell`, and the sums in `census`.

  GasCell<Number> cell;
  Census<Layout> census;
  DiffusionVelocities<Layout> diffusion;

  /// `products` is Σ W c cᵀ about the fit. Θ is that of the motion about each species' own mean.
  void measure(const Geometry& geometry, Triangle<Number> products) {
    census.take(trace(products), geometry.dimensions(), cell.verdict);
    Number freedom = census.freedom;
    if constexpr (Layout::mixed) {
      diffusion.find(census, geometry);
      diffusion.remove_from(products, freedom, census);
    }
    // Where each species is one particle there is no such motion, and any Θ will do.
    const auto any = freedom > 0.25 * census.particle_weight;
    cell.stress = stress_of(scale_and_shift(products, choose(any, 1.0 / freedom, 0.0),
                                            choose(any, 1e-12, 1.0) * census.theta));
    cell.small = small_cell(census.weight / census.particle_weight, 1.0 + geometry.dimensions());
  }

  // 2. Find the rates. After this, no check can refuse the cell.

  CellRates<Layout> rates;
  Findings<Number> findings;
  bool is_quiet;
  std::array<Picks<Layout>, Layout::kinds> picks;

  /// hosts_rate is that of exchange_of.
  template <class Model>
  void find_rates(const Model& model, const auto& hosts_rate) {
    is_quiet = model.is_quiet;
    check_host_input(cell, true);
    find_encounters(rates, census, cell, model);
    find_transport(rates.transport, rates.encounters, census.temperatures[0], hosts_rate);
    findings = find_species_decays(rates, census, cell, model);
    for (std::size_t s = 1; s < census.size(); ++s) {
      for (std::size_t t = 0; t < s; ++t) {
        find_pair_losses(rates, s, t, census, cell, model);
      }
    }
    // The rotors that are picked are part of the oscillators' bath.
    Number bath = 1.5 * census.freedom;
    for (std::size_t kind = 0; kind < Layout::kinds; ++kind) {
      find_flux_factor(rates, kind, census, cell, model);
      find_picks(picks[kind], kind, bath, census, rates, cell, model, hosts_rate);
      findings.factors_limited = either(findings.factors_limited, picks[kind].limited);
      for (std::size_t s = 0; s < census.size(); ++s) {
        bath += picked(kind, s) * rates.transport[s].heat_capacity[kind];
      }
    }
  }

  // 3. Exchange. The caller draws new energies for the picks, and updates ē in `census`.

  /// The weight of a species' molecules that are picked, on average.
  [[nodiscard]] Number picked(std::size_t kind, std::size_t s) const {
    return picks[kind].shares[s] * census.populations[s].weight;
  }

  /// What Σ W |c|² gains from the picks on average.
  [[nodiscard]] Number mean_exchange() const {
    const Number translation = 1.5 * census.freedom;
    Number bath = translation;
    Number gain(0.0);
    for (std::size_t kind = 0; Layout::weighted && kind < Layout::kinds; ++kind) {
      for (std::size_t s = 0; s < census.size(); ++s) {
        const auto there = excitation(census.present.species(s), kind, census.temperatures[0]);
        const Number old_mean =
            census.sums[s].energies[kind].total * census.populations[s].per_weight;
        gain += picked(kind, s) * (old_mean - census.present.table->boltzmann() * there.energy);
        bath += picked(kind, s) * there.heat_capacity;
      }
    }
    return (2 / census.present.table->unit_mass) * gain * translation / bath;
  }

  /// Eq. (M4): the temperature that translation and the picks share at each place, over its mean.
  /// `motion` is Σ W |c|² with Σ W |c|² y, and `counted` the fit with the weights w.
  [[nodiscard]] Affine<Number, Layout::dims> shared_profile(Projection<Number, Layout::dims> motion,
                                                            const Geometry& counted) const {
    const Number energy = motion.total;
    Number bath = energy;
    for (std::size_t kind = 0; kind < Layout::kinds; ++kind) {
      for (std::size_t s = 0; s < census.size(); ++s) {
        const auto& sums = census.sums[s];
        const Number mean = census.populations[s].mean_energy[kind];
        motion = add_scaled(motion, picks[kind].shares[s] * (2 / census.present.table->unit_mass),
                            add_scaled(sums.energies[kind], Number(-mean), sums.weight));
        bath += picked(kind, s) * rates.transport[s].heat_capacity[kind] *
                census.temperatures[1 + kind] * (2 * census.present.table->gas_constant);
      }
    }
    auto profile = add_scaled({}, census.weight / bath, counted.fit(motion));
    profile.constant += 1.0 - energy / bath;
    return profile;
  }

  // 4. Relax the fluxes, each at its own rate.

  /// Of the new energies, and r of each.
  EnergyFluxes<Layout> fluxes;
  std::array<Number, Layout::kinds> flux_factors;
  /// The part of Σ W c cᵀ that each keeps if it is reversed. It is unset unless some cell needs it.
  std::array<Triangle<Number>, Layout::kinds> kept_stresses;
  /// Σ W c of each species after the step, and its thermal energy.
  Each<Layout, Triple<Number>> momenta;
  Each<Layout> thermal_energies;

  /// How far a species, or two, or the whole cell goes without noise. It is 0 for a plain step.
  [[nodiscard]] Number quietness_of(const Number& count) const {
    return is_quiet ? quietness(count) : Number(0.0);
  }
  [[nodiscard]] Number count_of(std::size_t s) const {
    return census.populations[s].weight / at_least(census.populations[s].particle_weight, tiny);
  }

  /// The exchange scatters a flux, and at a large step wipes it out. So a flux that is to change
  /// its sign, or to be quiet, must be measured before it too.
  [[nodiscard]] Condition<Number> needs_earlier_flux(std::size_t kind) const {
    const auto reverses = rates.flux_factors[kind] < Number(0.0);
    return either(reverses, quietness_of(cell.small.count) > Number(0.0));
  }

  /// Eq. (M7). `earlier` is the flux before the exchange, if any cell needs it.
  void relax_flux(std::size_t kind, const EnergyFluxes<Layout>& earlier,
                  const Triple<Number>& normals) {
    const Number& factor = rates.flux_factors[kind];
    Number kept(1.0);
    for (std::size_t s = 0; s < census.size(); ++s) {
      kept -= rates.flux_shares[kind][s] * picks[kind].shares[s];
    }
    Number r = at_most(factor / at_least(kept, 1e-9), 1.0);
    Triple<Number> amplitude = relaxed(fluxes.amplitude(kind), r, census.theta, normals);
    if (const auto needed = needs_earlier_flux(kind); anywhere(needed)) {
      const auto reverses = factor < Number(0.0);
      r = choose(reverses, choose(earlier.exists(kind), factor, 0.0), r);
      const Triple<Number> reversed = relaxed(earlier.amplitude(kind), r, census.theta, normals);
      const Triple<Number> mean = scaled(r, earlier.amplitude(kind));
      kept_stresses[kind] = add_product({}, scaled(earlier.weights[kind], mean), mean);
      const Number quiet = quietness_of(cell.small.count);
      unrolled<3>([&](auto i) {
        const Number plain = choose(reverses, reversed[i], amplitude[i]);
        amplitude[i] =
            choose(needed, plain + quiet * (factor * earlier.amplitude(kind)[i] - plain), plain);
      });
    }
    fluxes.set_amplitude(kind, amplitude);
    flux_factors[kind] = r;
  }

  /// `energy` is Σ W |c|² after the exchange, and normals(s, t) gives four numbers for a pair.
  void relax_species(const Number& energy, const auto& normals) {
    PackedTriangle<Number, Layout::slots> fourth;
    const Number friction =
        relax_by_friction(momenta, diffusion, census, rates, [&](std::size_t s, std::size_t t) {
          const std::array<Number, 4> numbers = normals(s, t);
          fourth(s, t) = numbers[3];
          const Number noise = 1.0 - quietness_of(at_most(count_of(s), count_of(t)));
          return scaled(noise, {numbers[0], numbers[1], numbers[2]});
        });
    Number thermal = energy;
    for (std::size_t s = 0; s < census.size(); ++s) {
      thermal -=
          squared_norm(momenta[s]) * census.populations[s].per_weight * census.present.per_mass(s);
    }
    thermal = at_least(thermal, 1e-3 * energy);
    share_gains(thermal_energies, {friction, mean_exchange(), thermal}, census);
    for (std::size_t s = 1; s < census.size(); ++s) {
      for (std::size_t t = 0; t < s; ++t) {
        exchange_heat(thermal_energies[s], thermal_energies[t], census.populations[s],
                      census.populations[t], rates.temperature_losses(s, t), fourth(s, t));
      }
    }
    scale_to(thermal_energies, census.size(), thermal);
  }

  // 5. Update the rest as for atoms, with each species' own factors.

  Each<Layout, SpeciesStep<Number>> steps;

  template <class Law, class Model>
  void find_steps(const Model& model) {
    Number mean_time(0.0);
    for (std::size_t s = 0; s < census.size(); ++s) {
      mean_time += census.fractions[s] / at_least(rates.decays[s].stress_loss, 1e-100);
    }
    const Stress<Number> pooled =
        model.corrects_small_cells ? stress_beside_fluxes(1.0 / mean_time) : cell.stress;
    for (std::size_t s = 0; s < census.size(); ++s) {
      steps[s].stress =
          Layout::mixed ? stress_of_species(s, pooled, mean_time, census, rates) : pooled;
      steps[s].losses = losses_for<Law>(decay_of<Law>(s, true, model));
      if (model.corrects_small_cells) {
        steps[s].losses = make_up_for_rescaling<Law>(steps[s].losses,
                                                     small_cell_of_species(s, cell.small, census));
      }
    }
    if (Layout::mixed && Layout::weighted && model.corrects_small_cells) {
      pay_for_frame_heating();
    }
  }

  [[nodiscard]] Stress<Number> stress_beside_fluxes(const Number& stress_loss) const {
    Stress<Number> stress = cell.stress;
    for (std::size_t kind = 0; kind < Layout::kinds; ++kind) {
      if (const auto reverses = flux_factors[kind] < Number(0.0); anywhere(reverses)) {
        const auto deviator = make_up_for_kept_stress(
            stress.deviator,
            scale_and_shift(kept_stresses[kind], 1.0 / (census.freedom * census.theta),
                            Number(0.0)),
            stress_loss);
        zip([&](Number& old, const Number& value) { old = choose(reverses, value, old); },
            stress.deviator, deviator);
        stress.largest =
            choose(reverses, at_least(largest_eigenvalue_traceless(deviator), 0.0), stress.largest);
      }
    }
    return stress;
  }

  void pay_for_frame_heating() {
    Number total(0.0);
    for (std::size_t s = 0; s < census.size(); ++s) {
      Number& own = thermal_energies[s];
      total += own;
      const Number gain = frame_heating(s, cell.small.parameters - 1.0, steps[s].losses.memory,
                                        census, diffusion, rates);
      own -= clamp(3.0 * census.theta * gain, -own, 0.75 * own);
    }
    scale_to(thermal_energies, census.size(), total);
  }

  /// Of a species' motion about its mean: without the fluxes of internal energy, or with them.
  template <class Law, class Model>
  [[nodiscard]] BasicDecay<Number> decay_of(std::size_t s, bool without_fluxes,
                                            const Model& model) const {
    const auto decay = Layout::mixed ? decay_beside_heating(s, census, rates) : rates.decays[s];
    if (!model.corrects_small_cells) {
      return decay;
    }
    const Number one = census.populations[s].particle_weight * census.populations[s].per_weight;
    FluxShares<Number> shares;
    for (std::size_t kind = 0; without_fluxes && kind < Layout::kinds; ++kind) {
      shares.add(choose(fluxes.exists(kind), one * rates.flux_shares[kind][s], 0.0),
                 at_most(1.0 - flux_factors[kind], 1.0));
    }
    const Number per_mass = one / census.mass;
    for (std::size_t t = 0; t < census.size(); ++t) {
      if (t != s) {
        shares.add(per_mass * census.populations[t].mass, rates.velocity_losses(s, t));
      }
    }
    return decay_of_rest<Law>(decay, shares, small_cell_of_species(s, cell.small, census),
                              Layout::dims > 0, overshoots(model.integrator));
  }
};

} // namespace kincol::detail::inline KINCOL_ISA
