#pragma once

// From the sums over each species to a cell's composition and temperatures. θ is kT/m₀, and W =
// w·m/m₀.

#include <kincol/detail/gas/internal_energy.hpp>
#include <kincol/detail/physics/measure.hpp>
#include <kincol/detail/physics/species_sums.hpp>
#include <kincol/detail/physics/verdict.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The sizes that a gas and a store fix at compile time.
template <class T, std::size_t Dims, std::size_t Kinds, std::size_t Capacity, bool Weighted>
struct GasLayout {
  using Number = T;
  static constexpr std::size_t dims = Dims;
  static constexpr std::size_t kinds = Kinds;
  static constexpr std::size_t capacity = Capacity;
  static constexpr bool weighted = Weighted;
  static constexpr bool mixed = Capacity > 1;

  template <class Entry>
  using Each = std::array<Entry, Capacity>;
  template <class Entry>
  using Sums = SpeciesSums<Entry, Dims, Kinds, mixed, Weighted>;
};

/// One species in a cell. All is zero where it is absent.
template <class Number>
struct Population {
  /// Σ w, its inverse, and Σ W
  Number weight;
  Number per_weight;
  Number mass;
  /// ω = Σw²/Σw, the weight of one of its degrees of freedom
  Number unit;
  /// The weight of those that are left about its own mean, and their θ over that of all species.
  Number freedom;
  Number relative_temperature;
  /// ē of each kind
  std::array<Number, 2> mean_energy;

  /// The weight over which the noise spreads a correction: `freedom`, or one particle's if more.
  [[nodiscard]] Number corrected_weight() const { return at_least(freedom, unit + tiny); }
};

template <class Layout>
struct Census {
  using Number = typename Layout::Number;

  Roster<Layout::capacity> roster;
  typename Layout::template Each<typename Layout::template Sums<Number>> sums;
  typename Layout::template Each<Population<Number>> populations;
  PerSpecies<Number, Layout::capacity> fractions;
  /// Of the whole cell: Σ w, Σ W, ω, and the weight of the degrees of freedom of one component.
  Number weight;
  Number mass;
  Number unit;
  Number freedom;
  Number theta;
  /// The ω that a parameter of the fit takes: that of a particle, as its mass counts it.
  Number fitted_unit;
  /// ΣW²/ΣW
  Number particle_mass;
  /// Of translation, rotation and vibration.
  Triple<Number> temperatures;

  /// Fills all that follows from `sums`, for a cell with the energy Σ W|c|² about its fit.
  void take(const Number& energy, const Number& fitted_dimensions, Verdict<Number>& verdict) {
    count(fitted_dimensions);
    for (std::size_t s = 0; Layout::weighted && Layout::mixed && s < roster.size(); ++s) {
      const Number& own = populations[s].weight;
      verdict.require(either(own == Number(0.0), own > Number(1e-100)), Status::invalid_weight);
    }
    theta = energy / (3.0 * freedom);
    find_species_temperatures(fitted_dimensions);
    temperatures = {theta * (1 / roster.table->gas_constant), 0.0, 0.0};
    if constexpr (Layout::kinds > 0) {
      unrolled<Layout::kinds>([&](auto kind) { find_internal_temperature(kind, verdict); });
    }
  }

  [[nodiscard]] Number mass_fraction(std::size_t s) const {
    return Layout::mixed ? populations[s].mass / mass : Number(1.0);
  }

  /// θ of a species, drawn towards the cell's where few particles give it.
  [[nodiscard]] Number steadied_theta(std::size_t s) const {
    const Population<Number>& own = populations[s];
    const Number trust = own.freedom / at_least(own.freedom + 8.0 * own.unit, tiny);
    return Layout::mixed ? theta * (1.0 + trust * (own.relative_temperature - 1.0)) : theta;
  }

private:
  void count(const Number& fitted_dimensions) {
    weight = mass = 0.0;
    Number squares(0.0);
    Number mass_squares(0.0);
    particle_mass = 0.0;
    for (std::size_t s = 0; s < roster.size(); ++s) {
      Population<Number>& own = populations[s];
      own.weight = sums[s].weight.total;
      own.per_weight = choose(own.weight > Number(0.0), 1.0 / own.weight, 0.0);
      own.mass = own.weight * roster.mass(s);
      const Number own_squares = Layout::weighted ? sums[s].weight_squares : own.weight;
      own.unit = own_squares * own.per_weight;
      own.mean_energy.fill(0.0);
      weight += own.weight;
      mass += own.mass;
      squares += own_squares;
      mass_squares = multiply_add(own.unit, own.mass, mass_squares);
      particle_mass = multiply_add(own.unit * roster.mass(s), own.mass, particle_mass);
    }
    particle_mass = particle_mass / mass;
    const Number per_weight = 1.0 / weight;
    for (std::size_t s = 0; s < roster.size(); ++s) {
      fractions[s] = Layout::mixed ? populations[s].weight * per_weight : Number(1.0);
    }
    unit = squares * per_weight;
    fitted_unit = Layout::mixed ? mass_squares / mass : unit;
    freedom =
        at_least(weight - (1.0 + fitted_dimensions) * fitted_unit, 0.25 * (weight - fitted_unit));
  }

  void find_species_temperatures(const Number& fitted_dimensions) {
    if constexpr (!Layout::mixed) {
      populations[0].freedom = freedom;
      populations[0].relative_temperature = 1.0;
      return;
    }
    Number all_energy(0.0);
    Number all_freedom(0.0);
    for (std::size_t s = 0; s < roster.size(); ++s) {
      Population<Number>& own = populations[s];
      const Number left = own.weight - own.unit;
      const Number in_slopes = fitted_dimensions * own.unit * roster.mass(s) / mass;
      const auto several = left > 1e-6 * own.weight;
      own.freedom = choose(several, left * at_least(1.0 - in_slopes, 0.25), 0.0);
      const Number about_mean = sums[s].squares - squared_norm(sums[s].velocity) * own.per_weight;
      own.relative_temperature = choose(several, at_least(about_mean, 0.0) * roster.mass(s), 0.0);
      all_energy += own.relative_temperature;
      all_freedom += own.freedom;
    }
    const auto warm = all_energy > 1e-12 * theta * freedom;
    for (std::size_t s = 0; s < roster.size(); ++s) {
      Population<Number>& own = populations[s];
      const Number ratio = own.relative_temperature * all_freedom / (own.freedom * all_energy);
      own.relative_temperature =
          choose(both(warm, own.freedom > Number(0.0)), at_least(ratio, 1e-6), 1.0);
    }
  }

  void find_internal_temperature(std::size_t kind, Verdict<Number>& verdict) {
    Number energy(0.0);
    for (std::size_t s = 0; s < roster.size(); ++s) {
      const auto& own = sums[s].internal[kind];
      verdict.require(both(is_within(own.squares, 0.0, 1e200), sums[s].negative == Number(0.0)),
                      Status::invalid_energy);
      populations[s].mean_energy[kind] = own.energy.total * populations[s].per_weight;
      energy += own.energy.total;
    }
    const double boltzmann = roster.table->gas_constant * roster.table->unit_mass;
    temperatures[1 + kind] = temperature_of(roster, fractions, kind,
                                            verdict.zero_unless_ok(energy / (weight * boltzmann)));
  }
};

} // namespace kincol::detail::inline KINCOL_ISA
