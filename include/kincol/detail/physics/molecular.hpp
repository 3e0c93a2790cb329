#pragma once

// One step of a cell of molecules or of a mixture, from its sums to the coefficients of each
// species. docs/molecules-method.md has the same order.

#include <kincol/detail/physics/exchange.hpp>
#include <kincol/detail/physics/friction.hpp>
#include <kincol/detail/physics/realise.hpp>
#include <kincol/detail/physics/shared_column.hpp>
#include <kincol/detail/physics/unequal_weights.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Number>
struct SpeciesStep {
  Losses<Number> losses;
  Stress<Number> stress;
  /// The share of its molecules that exchange each kind of energy.
  std::array<Number, 2> picked;
  /// η = d ln(picked)/d ln T
  std::array<Number, 2> steepness;
  /// A further factor on A.
  Number slowing;
  /// For the noise of each particle, by its weight within the species.
  WeightGain<Number> gain;
};

template <class Layout>
class MolecularCell {
public:
  using Number = typename Layout::Number;
  static constexpr std::size_t capacity = Layout::capacity;

  /// The caller sets the host's input in `cell`, and the roster and the sums in `census`.
  GasCell<Number> cell;
  Census<Layout> census;
  Modes<Layout> modes;
  std::array<SpeciesStep<Number>, capacity> species;
  Findings<Number> findings;

  /// Finds the modes, and the Θ of what is left. `products` is Σ W c cᵀ about the fit.
  void separate(const LeastSquares<Number, Layout::dims>& geometry,
                const Triangle<Number>& products) {
    census.take(trace(products), geometry.dimensions(), cell.verdict);
    modes.find(census, geometry);
    rest_freedom_ = census.freedom;
    for (std::size_t k = 0; k < modes.size(); ++k) {
      rest_freedom_ -= modes.units[k];
    }
    // Where the modes hold all, the rest is nothing, and any Θ will do.
    const auto any_rest = rest_freedom_ > 0.25 * census.unit;
    rest_freedom_ = choose(any_rest, rest_freedom_, 1e100 * census.unit);
    cell.stress = stress_of(scale_and_shift(add_scaled(products, Number(-1.0), modes.products()),
                                            1.0 / rest_freedom_,
                                            choose(any_rest, 1e-12, 1.0) * census.theta));
    cell.small = {census.weight / census.unit, 1.0 + geometry.dimensions()};
    parameters_ = 1.0 + geometry.dimensions();
  }

  /// Finds all rates, and relaxes the fluxes of internal energy. normals(number) is one of the
  /// cell's own random triples, and hosts_rate is that of exchange_of.
  template <class Model, class Normals, class HostsRate>
  void relax(const Model& model, const Normals& normals, const HostsRate& hosts_rate) {
    check_host_input(cell, true);
    meet(model);
    find_transport(transport_, gas_, census.temperatures[0], hosts_rate);
    find_decays(model);

    for (std::size_t s = 0; s < size(); ++s) {
      in_modes_[s] = outside_[s] = inside_[s] = {0.0, 0.0, 0.0};
      species[s].picked.fill(0.0);
      species[s].steepness.fill(0.0);
      warming_[s] = 0.0;
    }
    lost_ = 0.0;
    for (std::size_t kind = 0; kind < Layout::kinds; ++kind) {
      if (census.roster.table->any_has(kind)) {
        lost_ += relax_energy(kind, model, normals, hosts_rate);
      }
    }
    if constexpr (Layout::mixed) {
      find_pair_losses(model);
    }
  }

  /// Relaxes the species' mean velocities, and finds each species' step.
  template <class Law, class Model, class Normals>
  void find_steps(const Model& model, const Normals& normals) {
    find_losses<Law>(model);
    if constexpr (Layout::mixed) {
      lost_ += relax_species(pair_losses_, find_imbalance<Law>(model), normals);
      if (model.corrects_small_cells) {
        make_up_for_shared_columns();
      }
    }
    find_heating<Law>(model, lost_ / (3.0 * rest_freedom_ * cell.stress.rt));
  }

private:
  [[nodiscard]] std::size_t size() const { return census.roster.size(); }

  template <class Model>
  void meet(const Model& model) {
    gas_.roster = census.roster;
    exposure_ = at_most(cell.dt * cell.number_density, 1e200) * share_of_partners(cell, model);
    // A particle's partners are the others in its cell.
    const Number self(model.corrects_small_cells ? 1.0 : 0.0);
    const Number per_partners = 1.0 / (census.weight - self * census.unit);
    PerSpecies<Number, capacity> theta;
    for (std::size_t s = 0; s < size(); ++s) {
      const Population<Number>& own = census.populations[s];
      gas_.others[s] = own.weight * per_partners;
      gas_.alike[s] =
          Layout::mixed ? at_least(own.weight - self * own.unit, 0.0) * per_partners : Number(1.0);
      theta[s] = census.steadied_theta(s);
    }
    gas_.set_temperatures(theta);
    pair_exposure_ = exposure_ * census.weight * per_partners;
  }

  /// h for one of several rates. Only the cell's own h must be within the integrator's limit.
  template <class Model>
  static Number bounded(const Number& h, const Model& model) {
    return at_most(h, step_limit(model.integrator) < no_step_limit ? 1.0 : 1e100);
  }

  /// What the integrator makes of z = rate × Δt.
  template <class Model>
  Number loss_over(const Number& z, const Model& model) {
    return heat_flux_loss_over(bounded(z * (1 / heat_flux_rate(model.op.family)), model), cell,
                               model);
  }

  /// The operator runs at each species' viscosity. Its heat flux is off the species' own by as much
  /// as its Prandtl number is off 2/3.
  template <class Model>
  void find_decays(const Model& model) {
    const double rate = equilibrium_stress_rate(model.op);
    const double prandtl_error = 1.5 * heat_flux_rate(model.op.family) / rate;
    Number stress_time(0.0);
    Number conduction(0.0);
    Number heat_capacity(2.5);
    for (std::size_t s = 0; s < size(); ++s) {
      SpeciesTransport<Number>& own = transport_[s];
      const Number& x = census.fractions[s];
      own.heat_flux_time *= 1 / prandtl_error;
      stress_time = multiply_add(x, own.stress_time, stress_time);
      conduction = multiply_add(x * census.roster.per_mass(s), own.conduction(), conduction);
      heat_capacity = multiply_add(x, own.capacity[0] + own.capacity[1], heat_capacity);
    }
    findings.dt_over_tau =
        step_size(cell, rate * stress_time / cell.number_density, model.integrator);
    check_target(cell, model.op);

    findings.stress_rate = rate;
    findings.nu = -1e300;
    for (std::size_t s = 0; s < size(); ++s) {
      const SpeciesTransport<Number>& own = transport_[s];
      decays_[s] = decay_over(bounded(exposure_ / (rate * own.stress_time), model), cell, model);
      decays_[s].heat_flux_loss = loss_over(exposure_ / own.heat_flux_time, model);
      findings.nu = choose(census.fractions[s] > Number(0.0), at_least(findings.nu, decays_[s].nu),
                           findings.nu);
    }
    findings.nu_limited = findings.nu > Number(model.op.equilibrium_nu());
    findings.factors_limited = Condition<Number>(false);
    findings.prandtl = heat_capacity * stress_time * rate * census.weight /
                       (stress_rate(model.op.family, findings.nu) * conduction * census.mass);
  }

  /// The rate grows with the cell's mass, to which the two particles that meet add their own. A
  /// loss that is not linear in the rate must leave that share out, less what the mass's noise
  /// does.
  template <class Model>
  Number pair_loss(std::size_t s, std::size_t t, const Model& model) {
    const Number z = pair_exposure_ * meeting_rate(census, gas_, s, t);
    const Number plain = loss_over(z, model);
    if (!model.corrects_small_cells) {
      return plain;
    }
    const auto one_of = [&](std::size_t k) {
      return census.populations[k].unit * census.roster.mass(k);
    };
    const Number own = (one_of(s) + one_of(t) - 0.5 * plain * census.particle_mass) / census.mass;
    const Number others = choose(cell.density_is_counted, 1.0 - clamp(own, 0.0, 0.5), 1.0);
    return at_most(loss_over(z * others, model) / others,
                   overshoots(model.integrator) ? 1.0 + 0.5 * plain : at_least(plain, 1.0));
  }

  /// What each pair's difference of velocity loses, and each species' temperature gains.
  template <class Model>
  void find_pair_losses(const Model& model) {
    auto& losses = pair_losses_;
    Number freedom(tiny);
    for (std::size_t s = 0; s < size(); ++s) {
      freedom += census.populations[s].freedom;
      in_own_mode_[s] = {0.0, 0.0, 0.0};
    }
    const Number per_freedom = 1.0 / freedom;
    const Number per_mass = 1.0 / census.mass;
    for (std::size_t s = 0; s < size(); ++s) {
      for (std::size_t t = 0; t < s; ++t) {
        losses(s, t) = pair_loss(s, t, model);
        const double per_mean_mass =
            2 * census.roster.pair(s, t).mass_share * census.roster.per_mass(t);
        const Number heat_loss = loss_over(exposure_ * gas_.friction(s, t) * per_mean_mass, model);
        for (const auto& [to, from] : {std::array{s, t}, std::array{t, s}}) {
          const Population<Number>& own = census.populations[to];
          const Population<Number>& other = census.populations[from];
          in_own_mode_[to].add(own.unit * own.per_weight * (other.mass * per_mass), losses(s, t));
          warming_[to] =
              multiply_add(heat_loss * (other.freedom * per_freedom),
                           other.relative_temperature - own.relative_temperature, warming_[to]);
        }
      }
    }
  }

  /// The random strain heats a species, and the rescaling takes more from one whose energy
  /// fluctuates more. This evens both out, and returns the gain on the noise of each species' mode.
  template <class Law, class Model>
  PerSpecies<Number, capacity> find_imbalance(const Model& model) {
    PerSpecies<Number, capacity> of_rest;
    Number mean(0.0);
    const Number per_freedom = (2.0 / 3) * parameters_ / census.freedom;
    for (std::size_t s = 0; s < size(); ++s) {
      const Population<Number>& own = census.populations[s];
      const Number rescaling = per_freedom * own.unit;
      const Losses<Number>& losses = species[s].losses;
      const Number k = 1.0 - Law::renewed(losses.memory);
      const Number in_energies = at_most(in_modes_[s].share, 1.0);
      const Number projected = at_most(own.unit * own.per_weight + in_energies, 1.0);
      of_rest[s] = (1.0 - in_energies) *
                       (rescaling * (1.0 - k * k) - (10.0 / 3) * k * losses.strain_variance +
                        Law::scattering * k * (1.0 - k) * projected) +
                   rescaling * in_modes_[s].fluctuation();
      mean = multiply_add(census.fractions[s],
                          own.freedom * own.per_weight * of_rest[s] +
                              rescaling * in_own_mode_[s].cross_fluctuation(),
                          mean);
    }
    mean *= census.weight / census.freedom;
    PerSpecies<Number, capacity> gains;
    for (std::size_t s = 0; s < size(); ++s) {
      gains[s] = 1.0;
      if (model.corrects_small_cells) {
        const ModeShares<Number>& own = in_own_mode_[s];
        warming_[s] += (of_rest[s] - mean) * census.populations[s].relative_temperature;
        const Number taken = per_freedom * census.populations[s].unit * own.cross_fluctuation();
        gains[s] =
            clamp(1.0 + (taken - own.share * mean) / at_least(own.squared_loss, tiny), 0.25, 4.0);
      }
    }
    return gains;
  }

  void make_up_for_shared_columns() {
    const auto make_up = [&](const auto& share_of, const Number& r, const Number& columns) {
      SharedColumn<Number> column;
      for (std::size_t s = 0; s < size(); ++s) {
        column.add(share_of(s), census.populations[s].unit, 1.0 - species[s].losses.memory);
      }
      for (std::size_t s = 0; s < size(); ++s) {
        const Population<Number>& own = census.populations[s];
        const Number gain = columns * share_of(s) / at_least(own.freedom, own.unit + tiny) *
                            column.gain(own.unit, 1.0 - species[s].losses.memory, r);
        warming_[s] -= clamp(gain, -0.5, 0.5) * own.relative_temperature;
      }
    };
    for (std::size_t kind = 0; kind < Layout::kinds; ++kind) {
      if (census.roster.table->any_has(kind)) {
        make_up([&](std::size_t s) { return modes.share_in(kind, s); }, flux_factors_[kind], 1.0);
      }
    }
    if constexpr (Layout::dims > 0) {
      make_up([&](std::size_t s) { return census.mass_fraction(s); }, 1.0, parameters_ - 1.0);
    }
  }

  template <class Normals>
  Number relax_species(const PackedTriangle<Number, capacity>& losses,
                       PerSpecies<Number, capacity> noise_theta, const Normals& normals) {
    PerSpecies<Number, capacity> heat_times;
    for (std::size_t s = 0; s < size(); ++s) {
      noise_theta[s] *= census.steadied_theta(s);
      // The physical heat flux is the one halfway through the collision.
      heat_times[s] = transport_[s].heat_flux_time * (1.0 - 0.5 * decays_[s].heat_flux_loss);
    }
    const auto& ids = census.roster.ids;
    return relax_species_modes(modes, census, losses, noise_theta,
                               heat_velocities(census, transport_, heat_times),
                               [&](std::size_t s, std::size_t t) {
                                 return normals(Layout::kinds + ids[s] * max_species + ids[t]);
                               });
  }

  using Rates = std::array<ExchangeRate<Number>, capacity>;

  /// The share of each species that must be picked. A flux that is to be multiplied by a negative
  /// `flux_factor` needs molecules that keep their energy.
  template <class Model>
  PerSpecies<Number, capacity> shares_to_pick(std::size_t kind, const Rates& rates,
                                              const Number& flux_factor, const Model& model) {
    const Number per_bath = 1.0 / (1.5 * census.freedom);
    Number ratio(0.0);
    for (std::size_t s = 0; s < size(); ++s) {
      const Number held = choose(rates[s].rate > Number(0.0), rates[s].capacity, 0.0);
      ratio = multiply_add(census.populations[s].weight * per_bath, held, ratio);
    }
    PerSpecies<Number, capacity> shares;
    for (std::size_t s = 0; s < size(); ++s) {
      shares[s] = 0.0;
      if (census.roster.has(kind, s)) {
        const Number wanted = loss_over(exposure_ * rates[s].rate * (1.0 + ratio), model);
        const Number loss = at_most(wanted, 1.0);
        const Number share = make_up_for_own_capacity(
            kind == rotational ? rotor_share(loss, ratio) : oscillator_share(loss, ratio),
            rates[s].capacity * census.populations[s].unit * per_bath);
        shares[s] = at_most(share, 1.0 + at_most(flux_factor, 0.0));
        note_limit(s, either(wanted > Number(1.0), share > shares[s]));
      }
    }
    return shares;
  }

  /// Sets each species' share and its steepness, from the shares at two temperatures.
  template <class Model, class HostsRate>
  void find_picks(std::size_t kind, const Number& flux_step, const Number& flux_factor,
                  const Model& model, const HostsRate& hosts_rate) {
    constexpr double warmer = 1.01;
    const Number shape = 1.5 * census.freedom / census.unit;
    Rates rates;
    Rates warmer_rates;
    Number more_collisions(1.0);
    Number rotors(0.0);
    for (std::size_t s = 0; s < size(); ++s) {
      rates[s] = {transport_[s].capacity[kind], transport_[s].exchange_rate[kind]};
      warmer_rates[s] = exchange_of(gas_, s, kind, census.temperatures[0], warmer, hosts_rate);
      if (model.corrects_small_cells && census.roster.has(kind, s)) {
        const Number factor = make_up_for_steepness(
            steepness_of(rates[s].rate, warmer_rates[s].rate, warmer, shape), shape);
        rates[s].rate *= factor;
        warmer_rates[s].rate *= factor;
      }
      const Number& x = census.fractions[s];
      more_collisions += x * ((1 - census.roster.species(s).omega) * (warmer - 1));
      rotors += x * transport_[s].capacity[rotational] * species[s].picked[rotational];
    }
    const Number warmer_factor = overshoots(model.integrator)
                                     ? 1.0 - loss_over(flux_step * more_collisions, model)
                                     : flux_factor;
    const auto shares = shares_to_pick(kind, rates, flux_factor, model);
    const auto warmer_shares = shares_to_pick(kind, warmer_rates, warmer_factor, model);

    // Rotors go first, and so take away some of the noise of T that set the oscillators' share.
    const Number noise_left = 1.0 / (1.0 + rotors * census.weight / (1.5 * census.freedom));
    for (std::size_t s = 0; s < size(); ++s) {
      species[s].picked[kind] = shares[s];
      species[s].steepness[kind] =
          steepness_of(shares[s], warmer_shares[s], warmer, shape) * noise_left;
    }
  }

  void note_limit(std::size_t s, const Condition<Number>& limited) {
    findings.factors_limited =
        either(findings.factors_limited, both(census.fractions[s] > Number(0.0), limited));
  }

  /// The exchange and the flux of one kind of internal energy. Returns the energy that the flux's
  /// mode loses on average.
  template <class Model, class Normals, class HostsRate>
  Number relax_energy(std::size_t kind, const Model& model, const Normals& normals,
                      const HostsRate& hosts_rate) {
    // Each species carries a part of the flux in proportion to x·c/m.
    PerSpecies<Number, capacity> part;
    Number carriers(tiny);
    Number flux_time(tiny);
    for (std::size_t s = 0; s < size(); ++s) {
      const SpeciesTransport<Number>& own = transport_[s];
      part[s] = census.fractions[s] * own.capacity[kind] * census.roster.per_mass(s);
      carriers += part[s];
      flux_time = multiply_add(part[s], own.flux_time[kind], flux_time);
    }
    const Number per_carriers = 1.0 / carriers;
    const Number flux_step = exposure_ * (carriers / flux_time);
    const Number factor = 1.0 - loss_over(flux_step, model);

    find_picks(kind, flux_step, factor, model, hosts_rate);
    Number redrawn(0.0);
    for (std::size_t s = 0; s < size(); ++s) {
      redrawn = multiply_add(part[s] * per_carriers, species[s].picked[kind], redrawn);
    }

    const std::size_t k = modes.first_energy() + kind;
    const Number r = clamp(factor / at_least(1.0 - redrawn, 1e-9), -1.0, 1.0);
    flux_factors_[kind] = r;
    for (std::size_t s = 0; s < size(); ++s) {
      const Population<Number>& own = census.populations[s];
      const Number share = modes.share_in(kind, s);
      in_modes_[s].add(share * own.unit * own.per_weight, 1.0 - r);
      if constexpr (Layout::weighted) {
        const Number leverage = share / at_least(own.freedom, own.unit + tiny);
        inside_[s].add(share, 1.0 - r);
        outside_[s].add(clamp((modes.units[k] - own.unit) * leverage, -1.0, 2.0), 1.0 - r);
      }
    }
    Triple<Number>& amplitude = modes.amplitudes[k];
    const Number thermal = census.theta * modes.units[k];
    const Number lost =
        (1.0 - r * r) * (squared_norm(amplitude) * modes.factors().per_pivot(k) - 3.0 * thermal);
    amplitude = add_scaled(scaled(r, amplitude),
                           sqrt(at_least(1.0 - r * r, 0.0) * thermal * modes.factors().pivot(k)),
                           normals(kind));
    return lost;
  }

  /// All species share one deviator, in proportion to their times of relaxation.
  template <class Law, class Model>
  void find_losses(const Model& model) {
    Number mean_time(0.0);
    for (std::size_t s = 0; s < size(); ++s) {
      mean_time += census.fractions[s] / at_least(decays_[s].stress_loss, 1e-100);
    }
    for (std::size_t s = 0; s < size(); ++s) {
      const Population<Number>& own = census.populations[s];
      SpeciesStep<Number>& step = species[s];
      const Number per_temperature = 1.0 / own.relative_temperature;
      step.stress = cell.stress;
      if constexpr (Layout::mixed) {
        const Number share =
            per_temperature / (mean_time * at_least(decays_[s].stress_loss, 1e-100));
        step.stress = {cell.stress.rt * own.relative_temperature * census.roster.per_mass(s),
                       scale_and_shift(cell.stress.deviator, share, Number(0.0)),
                       cell.stress.largest * share, share, true};
      }

      if (model.corrects_small_cells) {
        const auto shares =
            Layout::mixed ? add_scaled(in_modes_[s], Number(1.0), in_own_mode_[s]) : in_modes_[s];
        const auto small = cell.small.with_frozen_share(parameters_ * own.unit *
                                                        census.roster.mass(s) / census.mass);
        auto decay = make_up_for_modes(decays_[s], shares);
        if constexpr (Layout::dims > 0) {
          decay = small.template make_up_for_slopes<Law>(decay);
        }
        decay = small.make_up_for_mean(decay, overshoots(model.integrator));
        step.losses = make_up_for_rescaling<Law>(losses_for<Law>(decay), small);
      } else {
        step.losses = losses_for<Law>(decays_[s]);
      }
    }
  }

  /// `from_modes` is what the modes give to the rest, over its temperature. A species is warmed or
  /// cooled through its noise, down to half of that, and beyond by slowing its particles.
  template <class Law, class Model>
  void find_heating(const Model& model, const Number& from_modes) {
    for (std::size_t s = 0; s < size(); ++s) {
      const Population<Number>& own = census.populations[s];
      SpeciesStep<Number>& step = species[s];
      const Number& memory = step.losses.memory;
      const Number renewed = Law::renewed(memory);
      Number added = renewed + (from_modes + warming_[s]) / own.relative_temperature;
      step.gain = {};
      if (Layout::weighted && model.corrects_small_cells) {
        const Number of_slopes = (parameters_ - 1.0) * Law::mean_coupling(memory);
        added += of_slopes * renewed * (own.unit - census.fitted_unit) * census.roster.mass(s) /
                     census.mass -
                 outside_[s].leak(memory);
        step.gain = weight_gain<Law>(memory, own.weight, own.unit * own.weight, Number(1.0),
                                     of_slopes * census.mass_fraction(s) +
                                         inside_[s].leak(memory) / at_least(renewed, tiny));
      }
      const Number by_noise = at_least(added, 0.5 * renewed);
      step.losses.heating = by_noise - renewed;
      step.slowing = sqrt(at_least(1.0 + (added - by_noise) / at_least(1.0 - renewed, 1e-9), 0.0));
    }
  }

  Number parameters_;
  /// The weight of the degrees of freedom that neither the fit nor the modes hold.
  Number rest_freedom_;
  /// Δt times the density of a particle's partners, and the same as unlike pairs count it.
  Number exposure_;
  Number pair_exposure_;
  /// The energy that the modes lose on average.
  Number lost_;
  /// r of each internal energy's mode.
  std::array<Number, Layout::kinds> flux_factors_;
  PackedTriangle<Number, capacity> pair_losses_;
  Encounters<Number, capacity> gas_;
  std::array<SpeciesTransport<Number>, capacity> transport_;
  std::array<BasicDecay<Number>, capacity> decays_;
  std::array<ModeShares<Number>, capacity> in_modes_;
  std::array<ModeShares<Number>, capacity> in_own_mode_;
  /// With weights: the energies' modes as they reach a species' particles in proportion to their
  /// share of it, and as they reach them beyond what they give.
  std::array<ModeShares<Number>, capacity> inside_;
  std::array<ModeShares<Number>, capacity> outside_;
  /// What each species' temperature gains from the others, over the cell's.
  PerSpecies<Number, capacity> warming_;
};

} // namespace kincol::detail::inline KINCOL_ISA
