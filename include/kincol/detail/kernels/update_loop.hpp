#pragma once

// The frame of every scheme's particle loop.

#include <kincol/detail/kernels/normals.hpp>
#include <kincol/detail/kernels/sum_loops.hpp>
#include <kincol/detail/physics/corrections/weight_gain.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// What a particle's update starts from.
template <class Number, class Shape>
struct Surroundings {
  /// c = v − mean(y)
  VelocityField<Number, Shape::dims> mean;
  /// The variance of the noise at y, over its mean in the cell.
  Affine<Number, Shape::dims> variance;
  WeightGain<Number> gain;

  static auto fields(auto& s) {
    if constexpr (Shape::weighted) {
      return tied(s.mean, s.variance, s.gain);
    } else {
      return tied(s.mean, s.variance);
    }
  }
};

/// Keeps the variance positive where the fitted line is not.
inline constexpr double least_variance = 0.05;

/// The random numbers of one vector of particles.
template <class Vector>
struct Draws {
  Triple<Vector> normals;
  /// Zero unless the scheme asked for uniforms.
  Vector uniform;
};

template <bool WithUniforms, class Shape, class Vector = typename Shape::Vector>
KINCOL_INLINE Draws<Vector> draws_of(const auto& particles, const auto& random, std::size_t first,
                                     const Affine<Vector, Shape::dims>& temperature,
                                     const WeightGain<Vector>& gain) {
  using Scalar = typename Shape::Scalar;
  Draws<Vector> draws{random.template normals<Scalar>(first + particles.first()), Scalar{0}};
  if constexpr (WithUniforms) {
    draws.uniform = random.template uniforms<Scalar>(first + particles.first());
  }
  if constexpr (Shape::dims > 0 || Shape::template has<fields::Weight>) {
    Vector variance = at_least(temperature.at(particles.y()), least_variance);
    if constexpr (Shape::template has<fields::Weight>) {
      variance *= at_least(gain.at(particles.get(fields::Weight{})), least_variance);
    }
    draws.normals = scaled(sqrt(variance), draws.normals);
  }
  return draws;
}

template <class Shape, class Vector>
KINCOL_INLINE Triple<Vector> with_right_tail(const Triple<Vector>& c,
                                             [[maybe_unused]] const auto& particles,
                                             [[maybe_unused]] const WeightGain<Vector>& gain) {
  if constexpr (Shape::template has<fields::Weight>) {
    return gain.thinned(c, particles.get(fields::Weight{}));
  } else {
    return c;
  }
}

/// Replaces each velocity by Loop::advance(coefficients, c, draws). Returns the sums that
/// conservation needs.
template <class Loop, class Shape, class Vector = typename Shape::Vector>
KINCOL_INLINE auto
update_velocities(const Columns<Shape>& columns, const Surroundings<Vector, Shape>& around,
                  const auto& coefficients, const auto& random, std::size_t first_random) {
  return map_velocities(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const auto draws = draws_of<Loop::needs_uniforms, Shape>(particles, random, first_random,
                                                             around.variance, around.gain);
    return with_right_tail<Shape>(
        Loop::advance(coefficients, particles.relative_to(around.mean), draws), particles,
        around.gain);
  });
}

} // namespace kincol::detail::inline KINCOL_ISA
