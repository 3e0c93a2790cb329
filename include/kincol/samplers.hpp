#pragma once

#include <kincol/detail/base/require.hpp>
#include <kincol/detail/kernels/normals.hpp>
#include <kincol/stores/concept.hpp>
#include <kincol/tensor.hpp>

#include <algorithm>
#include <cstdint>

namespace kincol {

namespace detail {
inline namespace KINCOL_ISA {

/// The Cholesky factor. Throws if it does not give Θ back.
inline Triangle<double> covariance_factor(const Eigen::Matrix3d& theta) {
  const Triangle<double> l = cholesky(lower_triangle(theta));
  const Triple<Triple<double>> rows{{{l.xx, 0, 0}, {l.yx, l.yy, 0}, {l.zx, l.zy, l.zz}}};
  for (unsigned column = 0; column < 3; ++column) {
    const Triple<double> product = lower_product(l, rows[column]);
    for (unsigned row = 0; row < 3; ++row) {
      const double misfit = std::abs(product[row] - theta(row, column));
      if (!is_finite(misfit) || misfit > 1e-9 * theta.trace()) {
        detail::fail("theta must be finite, symmetric and positive semidefinite");
      }
    }
  }
  return l;
}

} // namespace KINCOL_ISA
} // namespace detail

/// Draws every velocity from the Gaussian with this mean and covariance Θ, which may be singular.
/// `id` picks the random numbers; they are independent of those of any collision.
template <class Particles, Noise Source>
requires Store<std::remove_reference_t<Particles>> KINCOL_PER_ISA void
sample_gaussian(Particles&& particles, const Eigen::Vector3d& mean_velocity,
                const Eigen::Matrix3d& theta, const Source& noise, std::uint64_t id = 0) {
  const auto count = static_cast<std::size_t>(particles.size());
  detail::require("the number of particles", static_cast<double>(count),
                  count <= detail::max_cell_size, "at most 2^31");
  detail::require_valid_indices(particles);
  detail::require("the sum of the mean velocity's components", mean_velocity.sum(), true, "finite");
  const auto factor = detail::covariance_factor(theta);

  using Velocity = detail::VelocityOf<std::remove_reference_t<Particles>>;
  constexpr std::size_t chunk = 256;
  const auto stream = noise.at_step(0);
  detail::NormalBuffer<chunk> buffer;
  for (std::size_t first = 0; first < count; first += chunk) {
    const std::size_t length = std::min(chunk, count - first);
    buffer.clear();
    buffer.book(id, detail::max_cell_size + first, length);
    buffer.draw(stream, false, [](std::size_t /*particle*/) {});
    for (std::size_t i = 0; i < length; ++i) {
      const auto [x, y, z] = buffer.triple(i);
      const auto c = detail::lower_product<double>(factor, {x, y, z});
      const Eigen::Vector3d velocity = mean_velocity + Eigen::Vector3d(c[0], c[1], c[2]);
      particles.set_velocity(first + i, Velocity(velocity.cast<typename Velocity::Scalar>()));
    }
  }
}

/// Draws every velocity from the Maxwellian with this mean and RT = kT/m.
template <class Particles, Noise Source>
requires Store<std::remove_reference_t<Particles>> KINCOL_PER_ISA void
sample_maxwellian(Particles&& particles, const Eigen::Vector3d& mean_velocity, double rt,
                  const Source& noise, std::uint64_t id = 0) {
  detail::require("rt", rt, detail::is_finite(rt) && rt >= 0, "zero or positive, and finite");
  sample_gaussian(particles, mean_velocity, rt * Eigen::Matrix3d::Identity(), noise, id);
}

} // namespace kincol
