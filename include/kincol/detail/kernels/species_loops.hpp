#pragma once

// The loops that take the sums of physics/molecules/species_sums.hpp.

#include <kincol/detail/kernels/by_species.hpp>
#include <kincol/detail/kernels/sum_loops.hpp>
#include <kincol/detail/physics/molecules/species_sums.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Shape>
using LayoutOf = GasLayout<Lanes, Shape::dims, Shape::kinds, Shape::mixed ? max_species : 1,
                           Shape::template has<fields::Weight>>;

/// Zeroes only what is summed.
template <class Sums>
KINCOL_INLINE Sums zeroed() {
  Sums sums;
  zip([](Lanes& sum) KINCOL_INLINE_LAMBDA { sum = 0.0; }, sums);
  return sums;
}

template <class Shape>
KINCOL_INLINE auto sum_species(const Columns<Shape>& columns, double species,
                               const VelocityField<Lanes, Shape::dims>& mean) {
  auto sums = zeroed<SpeciesSums<LayoutOf<Shape>>>();
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const OnlySpecies<Shape> only(particles, species);
    const auto weigh = [&](const Lanes& value) KINCOL_INLINE_LAMBDA {
      return particles.times(fields::Weight{}, value);
    };
    if constexpr (Shape::mixed) {
      const Triple<Lanes> c = only(particles.relative_to(mean));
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
    unrolled<Shape::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      const Lanes e = only(particles.energy(kind));
      sums.energies[kind].add(weigh(e), particles.y());
      sums.negative = at_most(sums.negative, e);
    });
  });
  return sums;
}

/// With the weights w, where the fit of the velocity has w·m.
template <class Shape>
KINCOL_INLINE PositionSums<Lanes, Shape::dims> sum_positions(const Columns<Shape>& columns) {
  PositionSums<Lanes, Shape::dims> sums{};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    add_positions<Shape::dims>(sums, particles.times(fields::Weight{}, 1.0), particles.y());
  });
  return sums;
}

/// What makes φ = (e − ē)/m of a species' energies.
template <class Number, class Shape>
struct EnergyColumns {
  std::array<Number, Shape::kinds> mean_energy;
  Number per_mass;

  static auto fields(auto& c) {
    return tied(c.mean_energy, field_if<(Shape::mixed && Shape::kinds > 0)>(c.per_mass));
  }

  [[nodiscard]] KINCOL_INLINE std::array<Number, Shape::kinds> phi(const auto& particles) const {
    std::array<Number, Shape::kinds> values;
    unrolled<Shape::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      const Number excess = particles.energy(kind) - mean_energy[kind];
      values[kind] = particles.keep(Shape::mixed ? excess * per_mass : excess);
    });
    return values;
  }
};

/// columns_of(particles) gives their EnergyColumns.
template <class Shape>
KINCOL_INLINE auto sum_fluxes(const Columns<Shape>& columns,
                              const VelocityField<Lanes, Shape::dims>& mean, auto&& columns_of) {
  auto sums = zeroed<FluxSums<LayoutOf<Shape>>>();
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const Triple<Lanes> c = particles.relative_to(mean);
    const auto phi = columns_of(particles).phi(particles);
    unrolled<Shape::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      const Lanes weighed = particles.weigh(phi[kind]);
      sums.fluxes[kind] = add_scaled(sums.fluxes[kind], weighed, c);
      sums.columns[kind].add(weighed, particles.y());
      sums.squares[kind] = multiply_add(weighed, phi[kind], sums.squares[kind]);
      if constexpr (Shape::template has<fields::Weight>) {
        sums.weighted_squares[kind] = multiply_add(particles.times(fields::Weight{}, weighed),
                                                   phi[kind], sums.weighted_squares[kind]);
      }
      if constexpr (kind == vibrational) {
        sums.product = multiply_add(weighed, phi[rotational], sums.product);
      }
    });
  });
  decltype(sums) result; // a copy, so that the sums stay in registers
  assign(result, sums);
  return result;
}

template <class Shape>
KINCOL_INLINE auto sum_motion(const Columns<Shape>& columns, double species,
                              const VelocityField<Lanes, Shape::dims>& mean) {
  MotionSums<Lanes, Shape::dims> sums{};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const Triple<Lanes> c = particles.relative_to(mean);
    const Lanes w = OnlySpecies<Shape>(particles, species)(particles.times(fields::Weight{}, 1.0));
    sums.velocity = add_scaled(sums.velocity, w, c);
    sums.squares.add(w * squared_norm(c), particles.y());
  });
  return sums;
}

} // namespace kincol::detail::inline KINCOL_ISA
