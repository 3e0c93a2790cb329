#pragma once

// From the sums over each species to a cell's composition and temperatures. θ is kT/m₀, and
// W = w·m/m₀.

#include <kincol/detail/gas/species_transport.hpp>
#include <kincol/detail/physics/cell/verdict.hpp>
#include <kincol/detail/physics/corrections/steady_temperature.hpp>
#include <kincol/detail/physics/molecules/species_sums.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// One species in a cell. All is zero where it is absent.
template <class Number>
struct Population {
  /// Σ w, its inverse, and Σ W
  Number weight;
  Number per_weight;
  Number mass;
  /// w̄ = Σw²/Σw, the weight of one of its degrees of freedom
  Number particle_weight;
  /// f: the weight of those of one component that are left about its own mean velocity
  Number freedom;
  /// Σ W |c|² about that mean
  Number thermal_energy;
  /// Its θ over that of all species
  Number relative_temperature;
  /// ē of each kind
  std::array<Number, 2> mean_energy;
};

template <class Layout>
struct Census {
  using Number = typename Layout::Number;

  /// The caller sets these two.
  SpeciesList<Layout::slots> present;
  Each<Layout, SpeciesSums<Layout>> sums;

  Each<Layout, Population<Number>> populations;
  Each<Layout> fractions;
  /// As in Population, for the whole cell.
  Number weight;
  Number mass;
  Number particle_weight;
  Number freedom;
  Number theta;
  /// ΣwW/ΣW, the weight of a parameter of the fit, and ΣW²/ΣW
  Number fitted_weight;
  Number particle_mass;
  /// Of translation, rotation and vibration.
  Triple<Number> temperatures;

  [[nodiscard]] std::size_t size() const { return present.size(); }

  /// Fills all that follows from `sums`, for a cell with the energy Σ W|c|² about its fit.
  void take(const Number& energy, const Number& fitted_dimensions, Verdict<Number>& verdict) {
    count(fitted_dimensions);
    for (std::size_t s = 0; Layout::weighted && Layout::mixed && s < size(); ++s) {
      const Number& own = populations[s].weight;
      verdict.require(either(own == Number(0.0), own > Number(1e-100)), Status::invalid_weight);
    }
    theta = energy / (3.0 * freedom);
    find_species_temperatures(fitted_dimensions);
    temperatures = {theta * (1 / present.table->gas_constant), 0.0, 0.0};
    unrolled<Layout::kinds>([&](auto kind) { find_internal_temperature(kind, verdict); });
  }

  /// θ of a species, for its rates and its noise.
  [[nodiscard]] Number steadied_theta(std::size_t s) const {
    const Population<Number>& own = populations[s];
    return Layout::mixed
               ? theta * steadied(own.relative_temperature, own.freedom, own.particle_weight)
               : theta;
  }

private:
  void count(const Number& fitted_dimensions) {
    weight = mass = particle_weight = fitted_weight = particle_mass = 0.0;
    for (std::size_t s = 0; s < size(); ++s) {
      Population<Number>& own = populations[s];
      own.weight = sums[s].weight.total;
      own.per_weight = choose(own.weight > Number(0.0), 1.0 / own.weight, 0.0);
      own.mass = own.weight * present.mass(s);
      const Number squares = Layout::weighted ? sums[s].weight_squares : own.weight;
      own.particle_weight = squares * own.per_weight;
      own.mean_energy.fill(0.0);
      weight += own.weight;
      mass += own.mass;
      particle_weight += squares;
      fitted_weight = multiply_add(own.particle_weight, own.mass, fitted_weight);
      particle_mass = multiply_add(own.particle_weight * present.mass(s), own.mass, particle_mass);
    }
    const Number per_weight = 1.0 / weight;
    const Number per_mass = 1.0 / mass;
    for (std::size_t s = 0; s < size(); ++s) {
      fractions[s] = Layout::mixed ? populations[s].weight * per_weight : Number(1.0);
    }
    particle_weight *= per_weight;
    fitted_weight *= per_mass;
    particle_mass *= per_mass;
    freedom = at_least(weight - (1.0 + fitted_dimensions) * fitted_weight,
                       0.25 * (weight - fitted_weight));
  }

  /// Eq. (M1)
  void find_species_temperatures(const Number& fitted_dimensions) {
    if constexpr (!Layout::mixed) {
      populations[0].freedom = freedom;
      populations[0].relative_temperature = 1.0;
      return;
    }
    const Number slopes_per_mass = fitted_dimensions / at_least(mass - particle_mass, 1e-9 * mass);
    Number all_energy(0.0);
    Number all_freedom(0.0);
    for (std::size_t s = 0; s < size(); ++s) {
      Population<Number>& own = populations[s];
      const Number left = own.weight - own.particle_weight;
      const Number in_slopes =
          slopes_per_mass * present.mass(s) * (2.0 * own.particle_weight - fitted_weight);
      const auto several = left > 1e-6 * own.weight;
      own.freedom = choose(several, left * at_least(1.0 - in_slopes, 0.25), 0.0);
      const Number about_mean = sums[s].squares - squared_norm(sums[s].velocity) * own.per_weight;
      own.thermal_energy = choose(several, at_least(about_mean, 0.0) * present.mass(s), 0.0);
      all_energy += own.thermal_energy;
      all_freedom += own.freedom;
    }
    const auto warm = all_energy > 1e-12 * theta * freedom;
    for (std::size_t s = 0; s < size(); ++s) {
      Population<Number>& own = populations[s];
      const Number ratio = own.thermal_energy * all_freedom / (own.freedom * all_energy);
      own.relative_temperature =
          choose(both(warm, own.freedom > Number(0.0)), at_least(ratio, 1e-6), 1.0);
    }
  }

  void find_internal_temperature(std::size_t kind, Verdict<Number>& verdict) {
    Number energy(0.0);
    for (std::size_t s = 0; s < size(); ++s) {
      const double least = present.table->least_energy(present.ids[s]);
      Number& mean = populations[s].mean_energy[kind];
      mean = sums[s].energies[kind].total * populations[s].per_weight;
      verdict.require(both(is_within(abs(mean), 0.0, 1e90), sums[s].negative >= Number(least)),
                      Status::invalid_energy);
      energy += sums[s].energies[kind].total;
    }
    temperatures[1 + kind] =
        temperature_of(present, fractions, kind,
                       verdict.zero_unless_ok(energy / (weight * present.table->boltzmann())));
  }
};

} // namespace kincol::detail::inline KINCOL_ISA
