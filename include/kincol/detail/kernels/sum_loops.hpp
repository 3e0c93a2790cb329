#pragma once

// The loops that take the sums of physics/cell/cell_sums.hpp, with each sum still spread over the
// lanes.

#include <kincol/detail/kernels/columns.hpp>
#include <kincol/detail/physics/cell/cell_sums.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Keeps the squares of the components apart until the end, so that no sum waits for another. With
/// few registers they share one sum, since a sum in memory waits far longer.
template <class Vector, std::size_t Dims>
struct EnergyAccumulator {
  Triple<Projection<Vector, Dims>> velocity;
  Triple<Vector> squares;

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
  }

  [[nodiscard]] KINCOL_INLINE EnergySums<Vector, Dims> finish() const {
    return {velocity, squares[0] + squares[1] + squares[2]};
  }
};

KINCOL_INLINE void add_weights(WeightSums<Lanes>& sums, const auto& particles) {
  const Lanes w = particles.weigh(Lanes(1.0));
  sums = {sums.total + w, multiply_add(w, w, sums.squares),
          sums.positive + choose(w > Lanes(0.0), 1.0, 0.0)};
}

/// Adds w·y and the lower triangle of w·y yᵀ.
template <std::size_t Dims>
KINCOL_INLINE void add_positions(PositionSums<Lanes, Dims>& sums, const Lanes& w,
                                 const Coordinates<Lanes, Dims>& y) {
  unrolled<Dims>([&](auto d) KINCOL_INLINE_LAMBDA {
    const Lanes wy = w * y[d];
    sums[d].total += wy;
    unrolled<d + 1>([&](auto e) KINCOL_INLINE_LAMBDA {
      sums[d].moment[e] = multiply_add(wy, y[e], sums[d].moment[e]);
    });
  });
}

/// Adds (2 u₁y·wc)·y, for the slopes u₁ of this field.
template <class Vector, std::size_t Dims>
KINCOL_INLINE void add_shear(Coordinates<Vector, Dims>& sums,
                             const VelocityField<Vector, Dims>& mean, const Triple<Vector>& wc,
                             const Coordinates<Vector, Dims>& y) {
  if constexpr (Dims > 0) {
    Vector work(0.0);
    unrolled<Dims>([&](auto d) KINCOL_INLINE_LAMBDA {
      work =
          multiply_add(dot({mean[0].slope[d], mean[1].slope[d], mean[2].slope[d]}, wc), y[d], work);
    });
    sums = add_scaled(sums, work + work, y);
  }
}

template <class Shape>
KINCOL_INLINE FitSums<Lanes, Shape::dims, Shape::weighted>
sum_for_fit(const Columns<Shape>& columns, const Triple<Lanes>& trial) {
  FitSums<Lanes, Shape::dims, Shape::weighted> sums{};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    if constexpr (Shape::weighted) {
      add_weights(sums.weights, particles);
    }
    add_positions<Shape::dims>(sums.positions, particles.weigh(Lanes(1.0)), particles.y());
    const Triple<Lanes> v = particles.velocity();
    unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA {
      sums.velocity[k].add(particles.weigh(particles.keep(v[k] - trial[k])), particles.y());
    });
  });
  return sums;
}

/// With c about `trial`, in a cell with this mean velocity.
template <class Shape>
KINCOL_INLINE EnergyMoments<Lanes, Shape::dims>
sum_energy_moments(const Columns<Shape>& columns, const VelocityField<Lanes, Shape::dims>& trial,
                   const VelocityField<Lanes, Shape::dims>& mean) {
  EnergyMoments<Lanes, Shape::dims> sums{};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const Triple<Lanes> c = particles.relative_to(trial);
    const Triple<Lanes> wc = particles.weigh(c);
    add_positions<Shape::dims>(sums.squares, dot(wc, c), particles.y());
    add_shear<Lanes, Shape::dims>(sums.shear_moment, mean, wc, particles.y());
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
    add_shear<Vector, Shape::dims>(sums.shear_moment, trial, wc, particles.y());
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
