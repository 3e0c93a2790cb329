#pragma once

// Sums over a cell's particles, with weights w, positions y and velocities c about a trial field.

#include <kincol/kernels/columns.hpp>

namespace kincol::detail {
inline namespace KINCOL_ISA {

template <class Number>
struct WeightSums {
  Number total;
  Number squares;
  /// How many weights are positive.
  Number positive;

  KINCOL_INLINE static auto fields(auto& s) { return std::tie(s.total, s.squares, s.positive); }
};

/// Σ w y and Σ w y yᵀ
template <class Number, std::size_t Dims>
using PositionSums = std::array<Projection<Number, Dims>, Dims>;

template <class Number, std::size_t Dims>
struct EnergySums {
  Triple<Projection<Number, Dims>> velocity;
  /// Σ w |c|²
  Number squares;

  KINCOL_INLINE static auto fields(auto& s) { return std::tie(s.velocity, s.squares); }
};

/// Keeps the squares of the components apart until the end, so that no sum waits for another.
template <class Vector, std::size_t Dims>
struct EnergyAccumulator {
  Triple<Projection<Vector, Dims>> velocity;
  Triple<Vector> squares;

  KINCOL_INLINE void add(const auto& particles, const Triple<Vector>& c) {
    unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA {
      const Vector wc = particles.weigh(c[k]);
      velocity[k].add(wc, particles.y());
      squares[k] = multiply_add(wc, c[k], squares[k]);
    });
  }

  [[nodiscard]] KINCOL_INLINE EnergySums<Vector, Dims> finish() const {
    return {velocity, squares[0] + squares[1] + squares[2]};
  }
};

template <class Number, std::size_t Dims>
struct StressSums {
  Triple<Projection<Number, Dims>> velocity;
  /// Σ w c cᵀ
  Triangle<Number> products;
  /// Σ w |c|² y
  [[no_unique_address]] Coordinates<Number, Dims> squares_moment;

  KINCOL_INLINE static auto fields(auto& s) {
    return std::tie(s.velocity, s.products, s.squares_moment);
  }

  KINCOL_INLINE void add(const auto& particles, const Triple<Number>& c) {
    const Triple<Number> wc{particles.weigh(c[0]), particles.weigh(c[1]), particles.weigh(c[2])};
    unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA { velocity[k].add(wc[k], particles.y()); });
    products = {multiply_add(wc[0], c[0], products.xx), multiply_add(wc[1], c[0], products.yx),
                multiply_add(wc[1], c[1], products.yy), multiply_add(wc[2], c[0], products.zx),
                multiply_add(wc[2], c[1], products.zy), multiply_add(wc[2], c[2], products.zz)};
    unrolled<Dims>([&](auto d) KINCOL_INLINE_LAMBDA {
      squares_moment[d] =
          multiply_add(particles.weigh(squared_norm(c)), particles.y()[d], squares_moment[d]);
    });
  }
};

template <class Shape>
KINCOL_INLINE WeightSums<Lanes> sum_weights(const Columns<Shape>& columns) {
  WeightSums<Lanes> sums{};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const Lanes w = particles.weigh(1.0);
    sums = {sums.total + w, multiply_add(w, w, sums.squares),
            sums.positive + choose(w > Lanes(0.0), 1.0, 0.0)};
  });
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

template <template <class, std::size_t> class Sums, class Shape>
KINCOL_INLINE auto sum_velocities(const Columns<Shape>& columns,
                                  const VelocityField<typename Shape::Vector, Shape::dims>& trial) {
  using Result = Sums<typename Shape::Vector, Shape::dims>;
  constexpr bool energy_only =
      std::same_as<Result, EnergySums<typename Shape::Vector, Shape::dims>>;
  std::conditional_t<energy_only, EnergyAccumulator<typename Shape::Vector, Shape::dims>, Result>
      sums{};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    sums.add(particles, particles.relative_to(trial));
  });
  if constexpr (energy_only) {
    return sums.finish();
  } else {
    return sums;
  }
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
