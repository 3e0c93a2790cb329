#pragma once

// The particle loops of molecules and mixtures. Particles stay in the host's order: a loop picks
// each one's coefficients by its species.

#include <kincol/detail/gas/transport.hpp>
#include <kincol/detail/kernels/update.hpp>
#include <kincol/detail/physics/realise.hpp>
#include <kincol/detail/physics/species_sums.hpp>
#include <kincol/detail/simd/per_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Where a particle is of the species `id`. Lanes without a particle may be too.
template <class Shape>
KINCOL_INLINE LaneMask is_of(const auto& particles, const Lanes& id) {
  if constexpr (Shape::mixed) {
    return particles.get(fields::Species{}) == id;
  } else {
    return LaneMask(true); // NOLINT(modernize-return-braced-init-list): explicit in some xsimd
  }
}

template <class Shape>
KINCOL_INLINE auto sum_species(const Columns<Shape>& columns, double species,
                               const VelocityField<Lanes, Shape::dims>& mean) {
  SpeciesSums<Lanes, Shape::dims, Shape::kinds, Shape::mixed> sums;
  zip([](Lanes& sum) KINCOL_INLINE_LAMBDA { sum = 0.0; }, sums);
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const LaneMask own = is_of<Shape>(particles, species);
    const Triple<Lanes> c = particles.relative_to(mean);
    Lanes w = particles.times(fields::Weight{}, 1.0);
    if constexpr (Shape::mixed) {
      w = particles.keep(choose(own, w, 0.0));
      const Lanes square = w * squared_norm(c);
      sums.weight.add(w, particles.y());
      sums.weight_squares = multiply_add(w, w, sums.weight_squares);
      sums.velocity = add_scaled(sums.velocity, w, c);
      sums.squares += square;
      sums.cubes = add_scaled(sums.cubes, square, c);
    }
    unrolled<Shape::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      const Lanes e = particles.energy(kind);
      const Lanes weighed = w * e;
      auto& internal = sums.internal[kind];
      internal.energy.add(weighed, particles.y());
      internal.squares = multiply_add(weighed, e, internal.squares);
      internal.flux = add_scaled(internal.flux, weighed, c);
      sums.negative += at_most(e, 0.0);
      if constexpr (kind == vibrational) {
        sums.product = multiply_add(weighed, particles.energy(rotational), sums.product);
      }
    });
  });
  return sums;
}

/// Σ W v over one species.
template <class Shape>
KINCOL_INLINE Triple<Lanes> sum_momentum(const Columns<Shape>& columns, double species) {
  Triple<Lanes> sum{0.0, 0.0, 0.0};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    sum =
        add_scaled(sum, choose(is_of<Shape>(particles, species), particles.weigh(Lanes(1.0)), 0.0),
                   particles.velocity());
  });
  return sum;
}

/// Gives one cell's Record<Lanes> for each particle, from the Record<PerCell> kept(s) of its
/// species.
template <class Record, class Shape, class Kept, std::size_t Capacity>
KINCOL_INLINE auto by_species(const Kept& kept, const Roster<Capacity>& roster, std::size_t cell) {
  if constexpr (!Shape::mixed) {
    return [record = spread<Record>(kept(0), cell)](const auto& /*particles*/)
               KINCOL_INLINE_LAMBDA -> const Record& { return record; };
  } else {
    return [kept, &roster, cell](const auto& particles) KINCOL_INLINE_LAMBDA {
      auto record = spread<Record>(kept(0), cell);
      for (std::size_t s = 1; s < roster.size(); ++s) {
        const LaneMask own = is_of<Shape>(particles, static_cast<double>(roster.ids[s]));
        zip([&](Lanes& to, const PerCell<double>& from)
                KINCOL_INLINE_LAMBDA { to = choose(own, Lanes(from[cell]), to); },
            record, kept(s));
      }
      return record;
    };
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
      return std::tie(m.mean_energy);
    } else if constexpr (Shape::kinds == 0) {
      return std::tie(m.velocity);
    } else {
      return std::tie(m.velocity, m.mean_energy, m.per_mass);
    }
  }

  [[nodiscard]] KINCOL_INLINE Number column(const auto& particles, std::size_t kind) const {
    const Number excess = particles.energy(kind) - mean_energy[kind];
    return Shape::mixed ? excess * per_mass : excess;
  }

  /// c + sign·Σ βφ
  [[nodiscard]] KINCOL_INLINE Triple<Number>
  add_to(Triple<Number> c, double sign, const auto& particles,
         const std::array<Triple<Number>, Shape::kinds>& slopes) const {
    if constexpr (Shape::mixed) {
      c = add_scaled(c, Number(sign), velocity);
    }
    unrolled<Shape::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      c = add_scaled(c, sign * column(particles, kind), slopes[kind]);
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
      return std::tie(c.mode, c.update, c.gain);
    } else {
      return std::tie(c.mode, c.update);
    }
  }
};

/// Σ W c and Σ W c y, and Σ W φ c for each energy.
template <class Number, class Shape>
struct ModeSums {
  Triple<Projection<Number, Shape::dims>> velocity;
  std::array<Triple<Number>, Shape::kinds> fluxes;

  static auto fields(auto& s) { return std::tie(s.velocity, s.fluxes); }
};

/// Takes the modes out of each velocity, and replaces the rest by Loop::advance of it.
template <class Loop, class Shape>
KINCOL_INLINE ModeSums<Lanes, Shape>
update_without_modes(const Columns<Shape>& columns, const VelocityField<Lanes, Shape::dims>& field,
                     const Affine<Lanes, Shape::dims>& variance,
                     const std::array<Triple<Lanes>, Shape::kinds>& slopes, const auto& of_species,
                     const auto& random, std::size_t first_random) {
  ModeSums<Lanes, Shape> sums;
  zip([](Lanes& sum) KINCOL_INLINE_LAMBDA { sum = 0.0; }, sums);
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const SpeciesCoefficients<Lanes, Shape>& own = of_species(particles);
    const auto draws =
        draws_of<Loop::needs_uniforms, Shape>(particles, random, first_random, variance, own.gain);
    const Triple<Lanes> c = particles.keep(Loop::advance(
        own.update, own.mode.add_to(particles.relative_to(field), -1, particles, slopes), draws));
    particles.store(c);
    const Triple<Lanes> weighed = particles.weigh(c);
    unrolled<3>([&](auto k)
                    KINCOL_INLINE_LAMBDA { sums.velocity[k].add(weighed[k], particles.y()); });
    unrolled<Shape::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      sums.fluxes[kind] = add_scaled(sums.fluxes[kind], own.mode.column(particles, kind), weighed);
    });
  });
  return sums;
}

/// Puts modes into each velocity. Returns the sums that conservation needs.
template <class Shape>
KINCOL_INLINE EnergySums<Lanes, Shape::dims>
add_modes(const Columns<Shape>& columns, const std::array<Triple<Lanes>, Shape::kinds>& slopes,
          const auto& of_species) {
  return map_velocities(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    return of_species(particles).add_to(particles.velocity(), 1, particles, slopes);
  });
}

} // namespace kincol::detail::inline KINCOL_ISA
