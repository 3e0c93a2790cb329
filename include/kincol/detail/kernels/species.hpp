#pragma once

// The particle loops of molecules and mixtures.

#include <kincol/detail/kernels/by_species.hpp>
#include <kincol/detail/kernels/update.hpp>
#include <kincol/detail/physics/realise.hpp>
#include <kincol/detail/physics/species_sums.hpp>
#include <kincol/detail/simd/per_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Makes zero of what belongs to particles of other species than one.
template <class Shape>
class OnlySpecies {
public:
  KINCOL_INLINE OnlySpecies(const auto& particles, const Lanes& id) : own_(true) {
    if constexpr (Shape::mixed) {
      own_ = particles.get(fields::Species{}) == id;
    }
  }

  KINCOL_INLINE Lanes operator()(const Lanes& value) const {
    return Shape::mixed ? choose(own_, value, 0.0) : value;
  }

  KINCOL_INLINE Triple<Lanes> operator()(const Triple<Lanes>& v) const {
    return {(*this)(v[0]), (*this)(v[1]), (*this)(v[2])};
  }

private:
  LaneMask own_;
};

template <class Shape>
using SumsOfSpecies = SpeciesSums<Lanes, Shape::dims, Shape::kinds, Shape::mixed,
                                  Shape::template has<fields::Weight>>;

template <class Shape>
KINCOL_INLINE auto sum_species(const Columns<Shape>& columns, double species,
                               const VelocityField<Lanes, Shape::dims>& mean) {
  SumsOfSpecies<Shape> sums;
  zip([](Lanes& sum) KINCOL_INLINE_LAMBDA { sum = 0.0; }, sums);
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const OnlySpecies<Shape> only(particles, species);
    const auto weigh = [&](const Lanes& value) KINCOL_INLINE_LAMBDA {
      return particles.times(fields::Weight{}, value);
    };
    const Triple<Lanes> c = only(particles.relative_to(mean));
    if constexpr (Shape::mixed) {
      const Lanes w = only(particles.keep(weigh(1.0)));
      const Lanes square = weigh(squared_norm(c));
      sums.weight.add(w, particles.y());
      if constexpr (Shape::template has<fields::Weight>) {
        sums.weight_squares = multiply_add(w, w, sums.weight_squares);
      }
      unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA { sums.velocity[k] += weigh(c[k]); });
      sums.squares += square;
      sums.cubes = add_scaled(sums.cubes, square, c);
    }
    std::array<Lanes, Shape::kinds> energies;
    unrolled<Shape::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      const Lanes e = energies[kind] = only(particles.energy(kind));
      const Lanes weighed = weigh(e);
      auto& internal = sums.internal[kind];
      internal.energy.add(weighed, particles.y());
      internal.squares = multiply_add(weighed, e, internal.squares);
      internal.flux = add_scaled(internal.flux, weighed, c);
      sums.negative = at_most(sums.negative, e);
      if constexpr (kind == vibrational) {
        sums.product = multiply_add(weighed, energies[rotational], sums.product);
      }
    });
  });
  return sums;
}

template <class Shape>
KINCOL_INLINE Lanes weight_within(const auto& particles, double species) {
  return OnlySpecies<Shape>(particles, species)(particles.times(fields::Weight{}, 1.0));
}

/// Σ w v over one species.
template <class Shape>
KINCOL_INLINE Triple<Lanes> sum_velocity(const Columns<Shape>& columns, double species) {
  Triple<Lanes> sum{0.0, 0.0, 0.0};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    sum = add_scaled(sum, weight_within<Shape>(particles, species), particles.velocity());
  });
  return sum;
}

template <class Record>
struct OneSpecies {
  Record record;

  KINCOL_INLINE const Record& operator()(const auto& /*particles*/) const { return record; }
};

/// Gives one cell's Record<Lanes> for each particle, from the Record<PerCell> kept(s) of its
/// species.
template <class Record, class Shape, class Kept, std::size_t Capacity>
KINCOL_INLINE auto by_species(const Kept& kept, const Roster<Capacity>& roster, std::size_t cell) {
  const auto of_slot = [kept, cell](std::size_t s)
                           KINCOL_INLINE_LAMBDA { return spread<Record>(kept(s), cell); };
  if constexpr (Shape::mixed) {
    return BySpecies(roster, of_slot);
  } else {
    return OneSpecies<Record>{of_slot(0)};
  }
}

/// A species' part of the modes: β of its own column, and what makes φ = (e − ē)/m of an energy.
template <class Number, class Shape>
struct SpeciesMode {
  Triple<Number> velocity;
  std::array<Number, Shape::kinds> mean_energy;
  Number per_mass;

  static auto fields(auto& m) {
    if constexpr (!Shape::mixed) {
      return tied(m.mean_energy);
    } else if constexpr (Shape::kinds == 0) {
      return tied(m.velocity);
    } else {
      return tied(m.velocity, m.mean_energy, m.per_mass);
    }
  }

  /// e − ē for each kind.
  [[nodiscard]] KINCOL_INLINE auto excess(const auto& particles) const {
    std::array<Number, Shape::kinds> energies;
    unrolled<Shape::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      energies[kind] = particles.energy(kind) - mean_energy[kind];
    });
    return energies;
  }

  /// c + sign·Σ βφ
  [[nodiscard]] KINCOL_INLINE Triple<Number>
  add_to(Triple<Number> c, double sign, const std::array<Number, Shape::kinds>& excess,
         const std::array<Triple<Number>, Shape::kinds>& slopes) const {
    if constexpr (Shape::mixed) {
      c = add_scaled(c, Number(sign), velocity);
    }
    unrolled<Shape::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      const Number phi = Shape::mixed ? excess[kind] * per_mass : excess[kind];
      c = add_scaled(c, sign * phi, slopes[kind]);
    });
    return c;
  }
};

template <class Number, class Shape>
struct SpeciesCoefficients {
  SpeciesMode<Number, Shape> mode;
  Update<Number> update;
  WeightGain<Number> gain;

  static auto fields(auto& c) {
    if constexpr (Shape::template has<fields::Weight>) {
      return tied(c.mode, c.update, c.gain);
    } else {
      return tied(c.mode, c.update);
    }
  }
};

/// Σ W c and Σ W c y, and Σ W φ c for each energy.
template <class Number, class Shape>
struct ModeSums {
  Triple<Projection<Number, Shape::dims>> velocity;
  std::array<Triple<Number>, Shape::kinds> fluxes;

  /// Σ w c of the first species. With two, that saves a pass.
  Triple<Number> first_species;

  static auto fields(auto& s) {
    if constexpr (Shape::mixed) {
      return tied(s.velocity, s.fluxes, s.first_species);
    } else {
      return tied(s.velocity, s.fluxes);
    }
  }
};

/// Takes the modes out of each velocity, and replaces the rest by Loop::advance of it, and that by
/// finish(particles, c).
template <class Loop, class Shape>
KINCOL_INLINE ModeSums<Lanes, Shape>
update_without_modes(const Columns<Shape>& columns, const VelocityField<Lanes, Shape::dims>& field,
                     const Affine<Lanes, Shape::dims>& variance,
                     const std::array<Triple<Lanes>, Shape::kinds>& slopes, auto&& of_species,
                     const auto& finish, double first_species, const auto& random,
                     std::size_t first_random) {
  ModeSums<Lanes, Shape> sums;
  zip([](Lanes& sum) KINCOL_INLINE_LAMBDA { sum = 0.0; }, sums);
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const SpeciesCoefficients<Lanes, Shape>& own = of_species(particles);
    const auto draws =
        draws_of<Loop::needs_uniforms, Shape>(particles, random, first_random, variance, own.gain);
    const auto excess = own.mode.excess(particles);
    const Triple<Lanes> rest = own.mode.add_to(particles.relative_to(field), -1, excess, slopes);
    const Triple<Lanes> c =
        particles.keep(finish(particles, Loop::advance(own.update, rest, draws)));
    const Triple<Lanes> weighed = particles.weigh(c);
    particles.store(c);
    unrolled<3>([&](auto k)
                    KINCOL_INLINE_LAMBDA { sums.velocity[k].add(weighed[k], particles.y()); });
    unrolled<Shape::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      sums.fluxes[kind] =
          add_scaled(sums.fluxes[kind], particles.times(fields::Weight{}, excess[kind]), c);
    });
    if constexpr (Shape::mixed) {
      sums.first_species =
          add_scaled(sums.first_species, weight_within<Shape>(particles, first_species), c);
    }
  });
  ModeSums<Lanes, Shape> result; // a copy, so that the sums stay in registers
  assign(result, sums);
  return result;
}

/// Puts modes into each velocity. Returns the sums that conservation needs.
template <class Shape>
KINCOL_INLINE EnergySums<Lanes, Shape::dims>
add_modes(const Columns<Shape>& columns, const std::array<Triple<Lanes>, Shape::kinds>& slopes,
          auto&& of_species) {
  return map_velocities(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const SpeciesMode<Lanes, Shape>& own = of_species(particles);
    return own.add_to(particles.velocity(), 1, own.excess(particles), slopes);
  });
}

} // namespace kincol::detail::inline KINCOL_ISA
