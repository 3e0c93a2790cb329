#pragma once

// The frame of every scheme's particle loop.

#include <kincol/detail/kernels/normals.hpp>
#include <kincol/detail/kernels/sums.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// What a particle's update starts from.
template <class Number, std::size_t Dims>
struct Surroundings {
  /// c = v − mean(y)
  VelocityField<Number, Dims> mean;
  /// The variance of the noise at y, over its mean in the cell.
  Affine<Number, Dims> variance;

  static auto fields(auto& s) { return std::tie(s.mean, s.variance); }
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
                                     const Surroundings<Vector, Shape::dims>& around) {
  using Scalar = typename Shape::Scalar;
  Draws<Vector> draws{random.template normals<Scalar>(first + particles.first()), Scalar{0}};
  if constexpr (WithUniforms) {
    draws.uniform = random.template uniforms<Scalar>(first + particles.first());
  }
  if constexpr (Shape::dims > 0) {
    draws.normals =
        scaled(sqrt(at_least(around.variance.at(particles.y()), least_variance)), draws.normals);
  }
  return draws;
}

/// Replaces each velocity by Loop::advance(coefficients, c, draws). Returns the sums that
/// conservation needs.
template <class Loop, class Shape, class Vector = typename Shape::Vector>
KINCOL_INLINE auto
update_velocities(const Columns<Shape>& columns, const Surroundings<Vector, Shape::dims>& around,
                  const auto& coefficients, const auto& random, std::size_t first_random) {
  EnergyAccumulator<Vector, Shape::dims> sums{};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const auto draws =
        draws_of<Loop::needs_uniforms, Shape>(particles, random, first_random, around);
    Triple<Vector> c = Loop::advance(coefficients, particles.relative_to(around.mean), draws);
    unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA { c[k] = particles.keep(c[k]); });
    particles.store(c);
    sums.add(particles, c);
  });
  return sums.finish();
}

} // namespace kincol::detail::inline KINCOL_ISA
