// From the sums over each species to a cell's composition and temperatures. θ is kT/m₀, in the
// units of scaled_cell.hpp.
#pragma once

#include <kincol/detail/gas/species_transport.hpp>
#include <kincol/detail/relaxation/finite_n/mixtures.hpp>
#include <kincol/detail/relaxation/scaled_cell.hpp>

#include <new>

namespace kincol::detail::inline KINCOL_ISA {

/// Over one species, in double: Σ w, Σ w², and Σ w e of each kind.
template <class Number, std::size_t Kinds>
struct SpeciesTotals {
  Number weight;
  Number weight_squares;
  [[no_unique_address]] PerKind<Number, Kinds> energies;

  static auto fields(auto& s) { return tied(s.weight, s.weight_squares, s.energies); }
};

/// Over the velocities of one species. What a gas does not need is not summed.
template <class Number, class Layout>
struct MotionSums {
  /// Σ w c, Σ w |c|² with Σ w |c|² y, and Σ w |c|² c
  Triple<Number> velocity;
  Projection<Number, Layout::dims> squares;
  Triple<Number> cubes;
  [[no_unique_address]] Coordinates<Number, Layout::dims> shear_moment;

  static auto fields(auto& s) {
    return tied(field_if<Layout::mixed>(s.velocity), s.squares, s.cubes, s.shear_moment);
  }
};

/// Where one species is, and its internal energies: Σ w e y.
template <class Number, class Layout>
struct PlaceSums {
  PositionSums<Number, Layout::dims> positions;
  PerKind<Coordinates<Number, Layout::dims>, Layout::kinds> energies;

  static auto fields(auto& s) { return tied(field_if<Layout::mixed>(s.positions), s.energies); }
};

template <class Layout, class Number = typename Layout::Number>
struct SpeciesSums : SpeciesTotals<Number, Layout::kinds>, MotionSums<Number, Layout> {
  PlaceSums<Number, Layout> places;

  /// Σ w and Σ w y
  [[nodiscard]] Projection<Number, Layout::dims> placed_weight() const {
    Projection<Number, Layout::dims> sums{this->weight, {}};
    unrolled<Layout::dims>([&](auto d) { sums.moment[d] = places.positions[d].total; });
    return sums;
  }
};

/// ē of each species and kind.
template <class Layout>
using MeanEnergies = Each<Layout, PerKind<typename Layout::Number, Layout::kinds>>;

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
  /// Its θ for its rates and its noise, by Eq. (C17)
  Number shrunk_theta;

  /// It has too few particles for a mean velocity and an energy of its own. Then f and the thermal
  /// energy are about the cell's mean.
  Condition<Number> is_scarce;
  /// It is scarce, or shares its energy with species that are.
  Condition<Number> is_pooled;
};

template <class Layout>
struct SpeciesMoments {
  using Number = typename Layout::Number;

  SpeciesList<Layout::slots> present;
  Corrections corrections;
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
  /// The share of the motion about the mean that the fitted slopes hold.
  Number in_slopes;
  /// In kelvin: the temperature that θ counts as 1, and those of translation, rotation and
  /// vibration.
  Number kelvin;
  Triple<Number> temperatures;

  [[nodiscard]] std::size_t size() const { return present.size(); }

  /// sums_of(s) gives the SpeciesSums.
  KINCOL_STAGE SpeciesMoments(const SpeciesList<Layout::slots>& species, const auto& sums_of,
                              const ScaledCell<Number, Layout::dims>& cell, Corrections made)
      : present(species), corrections(made),
        kelvin(cell.gas.unit_rt * (1 / species.table->gas_constant)) {
    for (std::size_t s = 0; s < size(); ++s) {
      new (&sums[s]) SpeciesSums<Layout>(sums_of(s)); // in place of a large copy
    }
    count(cell.fit.dimensions);
    find_pool();
    theta = trace(cell.products) / (3.0 * freedom);
    find_species_temperatures(cell.fit.dimensions);
    temperatures = {theta * kelvin, 0.0, 0.0};
    unrolled<Layout::kinds>([&](auto kind) {
      Number energy(0.0);
      for (std::size_t s = 0; s < size(); ++s) {
        energy += sums[s].energies[kind];
      }
      temperatures[1 + kind] = temperature_of(
          present, fractions, kind, cell.gas.status.zero_unless_ok(energy * kelvin / weight));
    });
  }

  /// The gas as the rates see it. Θ is that of the motion about each species' own mean, if it has
  /// one.
  [[nodiscard]] KINCOL_STAGE GasCell<Number> gas_of(const ScaledCell<Number, Layout::dims>& cell,
                                                    bool may_overshoot) const {
    Triangle<Number> products = cell.products;
    Number left = freedom;
    for (std::size_t s = 0; Layout::mixed && s < size(); ++s) {
      const Population<Number>& own = populations[s];
      const Number share = own.mass * cell.fit.per_mass;
      const Number in_mean = own.particle_weight * (1.0 - 2.0 * share) + share * fitted_weight;
      products = add_product(products, scaled(select(own.is_scarce, 0.0, -own.mass), velocity(s)),
                             velocity(s));
      left -= select(own.is_scarce, 0.0, max(1.0 - in_slopes, 0.25) * in_mean);
    }
    // Where each species is one particle there is no such motion, and any Θ will do. The shift
    // covers the rounding of the means.
    const auto is_so = left > 0.25 * particle_weight;
    return cell.gas.with(
        small_cell(weight / particle_weight, 1.0 + cell.fit.dimensions, corrections, may_overshoot),
        stress_of(scale_and_shift(products, select(is_so, 1.0 / left, 0.0),
                                  select(is_so, Layout::mixed ? 1e-5 : 1e-12, 1.0) * theta)));
  }

  /// (Σw)²/Σw² of a species
  [[nodiscard]] Number count_of(std::size_t s) const {
    return populations[s].weight / max(populations[s].particle_weight, tiny);
  }

  /// The slopes do not relax, so the rest of a flux must lose this much more.
  [[nodiscard]] Number slopes_boost() const { return 1.0 / (1.0 - min(in_slopes, 0.125)); }

  [[nodiscard]] Condition<Number> has_scarce() const {
    Condition<Number> is_so(false);
    for (std::size_t s = 0; s < size(); ++s) {
      is_so = either(is_so, populations[s].is_scarce);
    }
    return is_so;
  }

  /// The mean of c in a species.
  [[nodiscard]] Triple<Number> velocity(std::size_t s) const {
    return scaled(populations[s].per_weight, sums[s].velocity);
  }

  /// The ē that φ counts from, where total(s) is Σ w e of each kind. A scarce species takes that of
  /// all in the pool that have such energy.
  void find_reference_energies(MeanEnergies<Layout>& means, const auto& total) const {
    unrolled<Layout::kinds>([&](auto kind) {
      Number energy(0.0);
      Number holders(tiny);
      for (std::size_t s = 0; Layout::mixed && s < size(); ++s) {
        if (present.has(kind, s)) {
          energy += select(populations[s].is_pooled, total(s)[kind], 0.0);
          holders += select(populations[s].is_pooled, populations[s].weight, 0.0);
        }
      }
      const Number pooled = energy / holders;
      for (std::size_t s = 0; s < size(); ++s) {
        const Population<Number>& own = populations[s];
        means[s][kind] = present.has(kind, s)
                             ? select(own.is_scarce, pooled, total(s)[kind] * own.per_weight)
                             : Number(0.0);
      }
    });
  }

  [[nodiscard]] const Number& shrunk_theta(std::size_t s) const {
    return populations[s].shrunk_theta;
  }

private:
  void count(const Number& fitted_dimensions) {
    weight = mass = particle_weight = fitted_weight = particle_mass = 0.0;
    for (std::size_t s = 0; s < size(); ++s) {
      Population<Number>& own = populations[s];
      own.weight = sums[s].weight;
      own.per_weight = select(own.weight > Number(0.0), 1.0 / own.weight, 0.0);
      own.mass = own.weight * present.mass(s);
      const Number& squares = sums[s].weight_squares;
      own.particle_weight = squares * own.per_weight;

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
    in_slopes = fitted_dimensions * particle_mass / max(mass - particle_mass, 1e-9 * mass);
    freedom =
        max(weight - (1.0 + fitted_dimensions) * fitted_weight, 0.25 * (weight - fitted_weight));
  }

  /// Only like masses exchange energy about as fast as momentum, so only they can share it.
  void find_pool() {
    constexpr double like = 2.25;
    // A species is scarce if its mean would hold more than one in so many of its degrees of
    // freedom.
    constexpr double few = 25;
    Number pool_mass(tiny);
    for (std::size_t s = 0; s < size(); ++s) {
      Population<Number>& own = populations[s];
      const Number if_all = weight * present.mass(s);
      own.is_pooled =
          both(Condition<Number>(Layout::mixed && corrections.has(Correction::scarce_species)),
               both(own.weight > Number(0.0), both(if_all < like * mass, mass < like * if_all)));
      pool_mass += select(own.is_pooled, own.mass, 0.0);
    }
    for (std::size_t s = 0; s < size(); ++s) {
      Population<Number>& own = populations[s];
      own.is_scarce = both(own.is_pooled, few * own.particle_weight * (pool_mass - own.mass) >
                                              own.weight * pool_mass);
    }
    const auto is_so = has_scarce();
    for (std::size_t s = 0; s < size(); ++s) {
      populations[s].is_pooled = both(populations[s].is_pooled, is_so);
    }
  }

  /// Eq. (M1)
  void find_species_temperatures(const Number& fitted_dimensions) {
    if constexpr (!Layout::mixed) {
      populations[0].freedom = freedom;
      populations[0].relative_temperature = 1.0;
      populations[0].shrunk_theta = theta;
      return;
    }
    const Number slopes_per_mass = fitted_dimensions / max(mass - particle_mass, 1e-9 * mass);
    Number all_energy(0.0);
    Number all_freedom(0.0);
    Number pool_energy(0.0);
    Number pool_freedom(0.0);
    for (std::size_t s = 0; s < size(); ++s) {
      Population<Number>& own = populations[s];
      const Number left = own.weight - own.particle_weight;
      const Number own_in_slopes =
          slopes_per_mass * present.mass(s) * (2.0 * own.particle_weight - fitted_weight);
      const auto several = left > 1e-6 * own.weight;
      own.freedom = select(several, left * max(1.0 - own_in_slopes, 0.25), 0.0);
      const Number about_mean =
          sums[s].squares.total - squared_norm(sums[s].velocity) * own.per_weight;
      own.thermal_energy = select(several, max(about_mean, 0.0) * present.mass(s), 0.0);
      const Number in_mean = (1.0 + fitted_dimensions) * present.mass(s) *
                             (2.0 * own.particle_weight - fitted_weight) / mass;
      own.freedom = select(own.is_scarce, own.weight * max(1.0 - in_mean, 0.25), own.freedom);
      own.thermal_energy =
          select(own.is_scarce, sums[s].squares.total * present.mass(s), own.thermal_energy);
      all_energy += own.thermal_energy;
      all_freedom += own.freedom;
      pool_energy += select(own.is_pooled, own.thermal_energy, 0.0);
      pool_freedom += select(own.is_pooled, own.freedom, 0.0);
    }
    const auto warm = all_energy > 1e-5 * theta * freedom;
    for (std::size_t s = 0; s < size(); ++s) {
      Population<Number>& own = populations[s];
      const Number ratio = select(own.is_scarce, pool_energy, own.thermal_energy) * all_freedom /
                           (select(own.is_scarce, pool_freedom, own.freedom) * all_energy);
      own.relative_temperature =
          select(both(warm, own.freedom > Number(0.0)), max(ratio, 1e-6), 1.0);
      own.shrunk_theta = theta * (corrections.has(Correction::shrinkage)
                                      ? shrinkage_estimate(own.relative_temperature, own.freedom,
                                                           own.particle_weight)
                                      : own.relative_temperature);
    }
  }
};

} // namespace kincol::detail::inline KINCOL_ISA
