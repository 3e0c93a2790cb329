#pragma once

// The two particle loops: diffusion and resampling.

#include <kincol/kernels/normals.hpp>
#include <kincol/kernels/sums.hpp>

namespace kincol::detail {
inline namespace KINCOL_ISA {

template <class Number, std::size_t Dims>
struct UpdateCoefficients {
  /// c = v − mean(y)
  VelocityField<Number, Dims> mean;
  /// The symmetric A and the lower triangular L.
  Triangle<Number> carry;
  Triangle<Number> noise;
  /// Of resampling.
  Number probability;
  /// The variance of the noise at y, over its mean in the cell.
  Affine<Number, Dims> variance;

  KINCOL_INLINE static auto fields(auto& u) {
    return std::tie(u.mean, u.carry, u.noise, u.probability, u.variance);
  }
};

/// Keeps the variance positive where the fitted line is not.
inline constexpr double least_variance = 0.05;

/// Replaces each velocity by c′ = Ac + Lξ, or when resampling by either Ac or Lξ. Returns the sums
/// that conservation needs.
template <bool Resample, class Shape, std::size_t Capacity>
KINCOL_INLINE auto
update_velocities(const Columns<Shape>& columns,
                  const UpdateCoefficients<typename Shape::Vector, Shape::dims>& step,
                  const NormalBuffer<Capacity>& random, std::size_t first_random) {
  using Scalar = typename Shape::Scalar;
  using Vector = typename Shape::Vector;
  EnergyAccumulator<Vector, Shape::dims> sums{};
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const std::size_t i = particles.first();
    Triple<Vector> xi = random.template normals<Scalar>(first_random + i);
    if constexpr (Shape::dims > 0) {
      const Vector spread = sqrt(at_least(step.variance.at(particles.y()), least_variance));
      xi = {spread * xi[0], spread * xi[1], spread * xi[2]};
    }

    const Triple<Vector> fresh = lower_product(step.noise, xi);
    Triple<Vector> c = symmetric_product(step.carry, particles.relative_to(step.mean));
    unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA {
      if constexpr (Resample) {
        const auto chosen = random.template uniforms<Scalar>(first_random + i) <= step.probability;
        c[k] = particles.part().keep(xsimd::select(chosen, fresh[k], c[k]));
      } else {
        // Opaque, because fusing the two products would make one long chain of them.
        c[k] = particles.part().keep(c[k] + opaque(fresh[k]));
      }
    });
    particles.store(c);
    sums.add(particles, c);
  });
  return sums.finish();
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
