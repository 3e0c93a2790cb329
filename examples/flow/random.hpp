#pragma once

#include <Eigen/Core>

#include <cmath>
#include <cstdint>
#include <random>

namespace flow {

/// The host's own random numbers, for starting states and boundaries.
class Random {
public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double uniform() { return std::uniform_real_distribution<double>()(engine_); }

  Eigen::Vector3d maxwellian(const Eigen::Vector3d& mean, double rt) {
    Eigen::Vector3d normal;
    for (double& component : normal) {
      component = normal_(engine_);
    }
    return mean + std::sqrt(rt) * normal;
  }

  /// The speed across a plane of a molecule that leaves a gas at rest.
  double effusion_speed(double rt) {
    return std::sqrt(2 * rt * std::exponential_distribution<double>()(engine_));
  }

  std::size_t poisson(double mean) { return std::poisson_distribution<std::size_t>(mean)(engine_); }

private:
  std::mt19937_64 engine_;
  std::normal_distribution<double> normal_;
};

} // namespace flow
