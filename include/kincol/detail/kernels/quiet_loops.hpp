#pragma once

// The loops of a quiet step, over the particles of one species.

#include <kincol/detail/kernels/by_species.hpp>
#include <kincol/detail/kernels/sum_loops.hpp>
#include <kincol/detail/physics/quiet/least_move.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The frame in which a species has no mean velocity, and about RT = 1.
template <class Number, std::size_t Dims>
struct QuietFrame {
  /// The cell's fit, and the species' own mean about it.
  VelocityField<Number, Dims> fit;
  Triple<Number> mean;
  Number speed;
  Number per_speed;
  Number per_particle_weight;

  static auto fields(auto& f) {
    return tied(f.fit, f.mean, f.speed, f.per_speed, f.per_particle_weight);
  }
};

/// One vector of particles in that frame. Those of other species have no weight and no mobility.
template <class Shape>
struct QuietParticles {
  Triple<Lanes> peculiar;
  Triple<Lanes> c;
  Lanes weight;

  KINCOL_INLINE QuietParticles(const auto& particles, const QuietFrame<Lanes, Shape::dims>& frame,
                               double species)
      : peculiar(particles.relative_to(frame.fit)),
        c(scaled(frame.per_speed,
                 Shape::mixed ? add_scaled(peculiar, Lanes(-1.0), frame.mean) : peculiar)),
        weight(OnlySpecies<Shape>(particles, species)(
            particles.keep(particles.times(fields::Weight{}, 1.0)))) {}

  [[nodiscard]] KINCOL_INLINE Lanes mobility(const QuietFrame<Lanes, Shape::dims>& frame) const {
    return weight * frame.per_particle_weight * mobility_at(squared_norm(c));
  }
};

template <class Shape>
KINCOL_INLINE QuietMoments<Lanes> sum_quiet_moments(const Columns<Shape>& columns,
                                                    const QuietFrame<Lanes, Shape::dims>& frame,
                                                    double species) {
  QuietMoments<Lanes> sums{};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const QuietParticles<Shape> own(particles, frame, species);
    sums.add(own.weight, own.c);
  });
  return sums;
}

template <class Shape>
KINCOL_INLINE MobileMoments<Lanes> sum_mobile_moments(const Columns<Shape>& columns,
                                                      const QuietFrame<Lanes, Shape::dims>& frame,
                                                      double species) {
  MobileMoments<Lanes> sums{};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const QuietParticles<Shape> own(particles, frame, species);
    sums.add(own.weight * own.mobility(frame), own.c);
  });
  return sums;
}

/// Leaves velocities about the fit, and returns the sums that conservation needs.
template <class Shape>
KINCOL_INLINE auto move_velocities(const Columns<Shape>& columns,
                                   const QuietFrame<Lanes, Shape::dims>& frame, double species,
                                   const Move<Lanes>& move) {
  return map_velocities(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const QuietParticles<Shape> own(particles, frame, species);
    return add_scaled(own.peculiar, frame.speed * own.mobility(frame), move.at(own.c));
  });
}

} // namespace kincol::detail::inline KINCOL_ISA
