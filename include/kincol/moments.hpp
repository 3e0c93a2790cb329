#pragma once

#include <kincol/stores/concept.hpp>

namespace kincol {

/// Moments per unit mass, with c = v − mean_velocity. Multiply Θ and the heat flux by the mass
/// density to get the pressure tensor and q.
struct Moments {
  /// Σw: the number of particles, if they have no weights.
  double weight = 0.0;
  Eigen::Vector3d mean_velocity = Eigen::Vector3d::Zero();
  /// Θ = ⟨c cᵀ⟩
  Eigen::Matrix3d theta = Eigen::Matrix3d::Zero();
  /// RT = tr Θ / 3
  double rt = 0.0;
  /// ⟨½ |c|² c⟩
  Eigen::Vector3d heat_flux = Eigen::Vector3d::Zero();
};

/// Unbiased estimates of the moments of the gas that the particles sample. Θ is zero for fewer
/// than two particles, and the heat flux for fewer than three.
template <ReadableStore Particles>
[[nodiscard]] Moments moments(const Particles& particles) {
  const auto count = static_cast<std::size_t>(particles.size());
  detail::require_valid_indices(particles);
  Moments result;
  if (count == 0) {
    return result;
  }

  // About the first particle, so that a cold, fast stream loses no digits.
  const Eigen::Vector3d origin = particles.velocity(0).template cast<double>();
  const auto for_each_particle = [&](const auto& visit) {
    for (std::size_t i = 0; i < count; ++i) {
      double weight = 1.0;
      if constexpr (WeightedStore<Particles>) {
        weight = particles.weight(i);
      }
      visit(weight, Eigen::Vector3d(particles.velocity(i).template cast<double>() - origin));
    }
  };

  Eigen::Vector3d offset = Eigen::Vector3d::Zero();
  for_each_particle([&](double weight, const Eigen::Vector3d& v) {
    result.weight += weight;
    offset += weight * v;
  });
  offset /= result.weight;
  result.mean_velocity = origin + offset;

  const double per_weight = 1.0 / result.weight;
  double squared_shares = 0.0;
  double cubed_shares = 0.0;
  Eigen::Matrix3d second = Eigen::Matrix3d::Zero();
  Eigen::Vector3d third = Eigen::Vector3d::Zero();
  for_each_particle([&](double weight, const Eigen::Vector3d& v) {
    const double share = weight * per_weight;
    const Eigen::Vector3d c = v - offset;
    squared_shares += share * share;
    cubed_shares += share * share * share;
    second.noalias() += (share * c) * c.transpose();
    third += (0.5 * share * c.squaredNorm()) * c;
  });

  // For equal weights the divisors are (N − 1)/N and (N − 1)(N − 2)/N².
  if (count >= 2) {
    result.theta = second / (1.0 - squared_shares);
  }
  if (count >= 3) {
    result.heat_flux = third / (1.0 - 3.0 * squared_shares + 2.0 * cubed_shares);
  }
  result.rt = result.theta.trace() / 3;
  return result;
}

} // namespace kincol
