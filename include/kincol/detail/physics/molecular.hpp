#pragma once

// One step of a cell of molecules or of a mixture, from its sums to the coefficients of each
// species. docs/molecules-method.md has the same order.

#include <kincol/detail/physics/picks.hpp>
#include <kincol/detail/physics/realise.hpp>
#include <kincol/detail/physics/shared_column.hpp>
#include <kincol/detail/physics/unequal_weights.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Number>
struct SpeciesStep {
  Losses<Number> losses;
  Stress<Number> stress;
  /// A further factor on A.
  Number slowing;
  /// For the noise of each particle, by its weight within the species.
  WeightGain<Number> gain;
};

template <class Layout>
class MolecularCell : public CellRates<Layout> {
  using Rates = CellRates<Layout>;
  using Rates::decays, Rates::exposure, Rates::gas, Rates::transport;
  using Rates::loss_over, Rates::pair_loss, Rates::size;

public:
  using Number = typename Layout::Number;
  static constexpr std::size_t capacity = Layout::capacity;

  using Rates::cell, Rates::census;
  Modes<Layout> modes;
  std::array<SpeciesStep<Number>, capacity> species;
  std::array<Picks<Number>, capacity> picks;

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
    this->find_rates(model, hosts_rate);
    for (std::size_t s = 0; s < size(); ++s) {
      in_modes_[s] = outside_[s] = inside_[s] = {0.0, 0.0, 0.0};
      picks[s].share.fill(0.0);
      picks[s].steepness.fill(0.0);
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
        const Number heat_loss = loss_over(exposure * gas.friction(s, t) * per_mean_mass, model);
        for (const auto& [to, from] : {std::array{s, t}, std::array{t, s}}) {
          const Population<Number>& own = census.populations[to];
          const Population<Number>& other = census.populations[from];
          in_own_mode_[to].add(own.unit * own.per_weight * (other.mass * per_mass), losses(s, t));
          warming_[to] =
              multiply_add(heat_loss * (other.freedom * per_freedom),
                           other.relative_temperature - own.relative_temperature, warming_[to]);
          if (Layout::weighted && model.corrects_small_cells) {
            warming_[to] -= losses(s, t) * heating_by_impulses(own, other, census.mass) /
                            own.corrected_weight();
          }
        }
      }
    }
  }

  /// What keeping one slope of temperature takes from each species, in place of the rescaling's
  /// ω(1 − k²). It differs from that because all species relax to one slope.
  template <class Law>
  [[nodiscard]] PerSpecies<Number, capacity> taken_by_tilt() const {
    const auto renewed = [&](std::size_t t) { return Law::renewed(species[t].losses.memory); };
    Number mean(0.0);
    Number weighted_mean(0.0);
    for (std::size_t t = 0; t < size(); ++t) {
      mean = multiply_add(census.fractions[t], renewed(t), mean);
      weighted_mean =
          multiply_add(census.fractions[t] * census.populations[t].unit, renewed(t), weighted_mean);
    }
    PerSpecies<Number, capacity> taken;
    for (std::size_t s = 0; s < size(); ++s) {
      taken[s] = census.populations[s].unit * (renewed(s) + (1.0 - renewed(s)) * mean) +
                 renewed(s) * (census.unit * mean - weighted_mean);
    }
    return taken;
  }

  /// The random strain heats a species, and the rescaling takes more from one whose energy
  /// fluctuates more. This evens both out, and returns the gain on the noise of each species' mode.
  template <class Law, class Model>
  PerSpecies<Number, capacity> find_imbalance(const Model& model) {
    PerSpecies<Number, capacity> of_rest;
    [[maybe_unused]] const auto by_tilt = taken_by_tilt<Law>();
    Number mean(0.0);
    const Number per_freedom = (2.0 / 3) / census.freedom;
    for (std::size_t s = 0; s < size(); ++s) {
      const Population<Number>& own = census.populations[s];
      const Number rescaling = per_freedom * own.unit;
      const Losses<Number>& losses = species[s].losses;
      const Number k = 1.0 - Law::renewed(losses.memory);
      const Number in_energies = at_most(in_modes_[s].share, 1.0);
      const Number in_slopes = (parameters_ - 1.0) * census.mass_fraction(s);
      const Number projected =
          at_most(own.unit * own.per_weight * (1.0 + in_slopes) + in_energies, 1.0);
      of_rest[s] = (1.0 - in_energies) *
                       (rescaling * (1.0 - k * k) - (10.0 / 3) * k * losses.strain_variance +
                        Law::scattering * k * (1.0 - k) * projected) +
                   rescaling * in_modes_[s].fluctuation();
      if constexpr (Layout::dims > 0) {
        of_rest[s] += per_freedom * (parameters_ - 1.0) * by_tilt[s];
      }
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
        const Number gain = columns * share_of(s) / own.corrected_weight() *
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
      heat_times[s] = transport[s].heat_flux_time * (1.0 - 0.5 * decays[s].heat_flux_loss);
    }
    const auto& ids = census.roster.ids;
    return relax_species_modes(modes, census, losses, noise_theta,
                               heat_velocities(census, transport, heat_times),
                               [&](std::size_t s, std::size_t t) {
                                 return normals(Layout::kinds + ids[s] * max_species + ids[t]);
                               });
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
      const SpeciesTransport<Number>& own = transport[s];
      part[s] = census.fractions[s] * own.capacity[kind] * census.roster.per_mass(s);
      carriers += part[s];
      flux_time = multiply_add(part[s], own.flux_time[kind], flux_time);
    }
    const Number per_carriers = 1.0 / carriers;
    const Number flux_step = exposure * (carriers / flux_time);
    const Number factor = 1.0 - loss_over(flux_step, model);

    find_picks(picks, *this, kind, flux_step, factor, model, hosts_rate);
    Number redrawn(0.0);
    for (std::size_t s = 0; s < size(); ++s) {
      redrawn = multiply_add(part[s] * per_carriers, picks[s].share[kind], redrawn);
    }

    const std::size_t k = modes.first_energy() + kind;
    const Number r = clamp(factor / at_least(1.0 - redrawn, 1e-9), -1.0, 1.0);
    flux_factors_[kind] = r;
    for (std::size_t s = 0; s < size(); ++s) {
      const Population<Number>& own = census.populations[s];
      const Number share = modes.share_in(kind, s);
      in_modes_[s].add(share * own.unit * own.per_weight, 1.0 - r);
      if constexpr (Layout::weighted) {
        const Number leverage = share / own.corrected_weight();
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
      mean_time += census.fractions[s] / at_least(decays[s].stress_loss, 1e-100);
    }
    for (std::size_t s = 0; s < size(); ++s) {
      const Population<Number>& own = census.populations[s];
      SpeciesStep<Number>& step = species[s];
      const Number per_temperature = 1.0 / own.relative_temperature;
      step.stress = cell.stress;
      if constexpr (Layout::mixed) {
        const Number share =
            per_temperature / (mean_time * at_least(decays[s].stress_loss, 1e-100));
        step.stress = {cell.stress.rt * own.relative_temperature * census.roster.per_mass(s),
                       scale_and_shift(cell.stress.deviator, share, Number(0.0)),
                       cell.stress.largest * share, share, true};
      }

      if (model.corrects_small_cells) {
        const auto shares =
            Layout::mixed ? add_scaled(in_modes_[s], Number(1.0), in_own_mode_[s]) : in_modes_[s];
        const auto small = cell.small.with_frozen_share(parameters_ * own.unit *
                                                        census.roster.mass(s) / census.mass);
        auto decay = make_up_for_modes(decays[s], shares);
        if constexpr (Layout::dims > 0) {
          decay = small.template make_up_for_slopes<Law>(decay);
        }
        decay = small.make_up_for_mean(decay, overshoots(model.integrator));
        step.losses = make_up_for_rescaling<Law>(losses_for<Law>(decay), small);
      } else {
        step.losses = losses_for<Law>(decays[s]);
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
  /// The energy that the modes lose on average.
  Number lost_;
  /// r of each internal energy's mode.
  std::array<Number, Layout::kinds> flux_factors_;
  PackedTriangle<Number, capacity> pair_losses_;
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
