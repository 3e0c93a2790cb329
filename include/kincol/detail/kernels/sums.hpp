#pragma once

// The loops that take the sums of physics/sums.hpp, with each sum still spread over the lanes.

#include <kincol/detail/kernels/columns.hpp>
#include <kincol/detail/physics/sums.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Keeps the squares of the components apart until the end, so that no sum waits for another. With
/// few registers they share one sum, since a sum in memory waits far longer.
template <class Vector, std::size_t Dims>
struct EnergyAccumulator {
  Triple<Projection<Vector, Dims>> velocity;
  Triple<Vector> squares;
  [[no_unique_address]] Coordinates<Vector, Dims> squares_moment;

  KINCOL_INLINE void add(const auto& particles, const Triple<Vector>& c) {
    unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA {
      const Vector wc = particles.weigh(c[k]);
      velocity[k].add(wc, particles.y());
      if constexpr (!has_few_registers) {
        squares[k] = multiply_add(wc, c[k], squares[k]);
      }
    });
    if constexpr (has_few_registers) {
      squares[0] += opaque(dot(particles.weigh(c), c));
    }
    unrolled<Dims>([&](auto d) KINCOL_INLINE_LAMBDA {
      squares_moment[d] =
          multiply_add(dot(particles.weigh(c), c), particles.y()[d], squares_moment[d]);
    });
  }

  [[nodiscard]] KINCOL_INLINE EnergySums<Vector, Dims> finish() const {
    return {velocity, squares[0] + squares[1] + squares[2], squares_moment};
  }
};

KINCOL_INLINE void add_weights(WeightSums<Lanes>& sums, const auto& particles) {
  const Lanes w = particles.weigh(Lanes(1.0));
  sums = {sums.total + w, multiply_add(w, w, sums.squares),
          sums.positive + choose(w > Lanes(0.0), 1.0, 0.0)};
}

template <class Shape>
KINCOL_INLINE WeightSums<Lanes> sum_weights(const Columns<Shape>& columns) {
  WeightSums<Lanes> sums{};
  for_each_vector(columns, [&](const auto& particles)
                               KINCOL_INLINE_LAMBDA { add_weights(sums, particles); });
  return sums;
}

template <class Shape>
KINCOL_INLINE PositionSums<Lanes, Shape::dims> sum_positions(const Columns<Shape>& columns) {
  PositionSums<Lanes, Shape::dims> sums{};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    unrolled<Shape::dims>([&](auto d) KINCOL_INLINE_LAMBDA {
      sums[d].add(particles.weigh(particles.y()[d]), particles.y());
    });
  });
  return sums;
}

template <class Shape, class Vector = typename Shape::Vector>
KINCOL_INLINE EnergySums<Vector, Shape::dims>
sum_energy(const Columns<Shape>& columns, const VelocityField<Vector, Shape::dims>& trial) {
  EnergyAccumulator<Vector, Shape::dims> sums{};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    sums.add(particles, particles.relative_to(trial));
  });
  return sums.finish();
}

/// also(particles) may take further sums in the same pass.
template <class Shape, class Vector = typename Shape::Vector>
KINCOL_INLINE StressSums<Vector, Shape::dims>
sum_stress(const Columns<Shape>& columns, const VelocityField<Vector, Shape::dims>& trial,
           const auto& also) {
  StressSums<Vector, Shape::dims> sums{};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    also(particles);
    const Triple<Vector> c = particles.relative_to(trial);
    const Triple<Vector> wc = particles.weigh(c);
    unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA { sums.velocity[k].add(wc[k], particles.y()); });
    sums.products = add_product(sums.products, wc, c);
    unrolled<Shape::dims>([&](auto d) KINCOL_INLINE_LAMBDA {
      sums.squares_moment[d] = multiply_add(dot(wc, c), particles.y()[d], sums.squares_moment[d]);
    });
  });
  return sums;
}

/// Higher moments of c·per_speed, which is of order one so that floats can hold its powers.
template <class Moments, class Shape, class Vector = typename Shape::Vector>
KINCOL_INLINE Moments sum_moments(const Columns<Shape>& columns,
                                  const VelocityField<Vector, Shape::dims>& mean,
                                  const Vector& per_speed) {
  Moments sums{};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const Triple<Vector> c = scaled(per_speed, particles.relative_to(mean));
    sums.add(particles.weigh(c), c);
  });
  return sums;
}

/// Replaces each velocity by map(particles). Returns the sums that conservation needs.
template <class Shape, class Map>
KINCOL_INLINE auto map_velocities(const Columns<Shape>& columns, const Map& map) {
  EnergyAccumulator<typename Shape::Vector, Shape::dims> sums{};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const auto c = particles.keep(map(particles));
    particles.store(c);
    sums.add(particles, c);
  });
  return sums.finish();
}

} // namespace kincol::detail::inline KINCOL_ISA
