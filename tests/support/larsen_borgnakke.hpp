#pragma once

// Pairwise Larsen-Borgnakke collisions in a pure gas, as the independent answer for the laws of
// relaxation. It shares no code with the library. Energies are over k.

#include "checks.hpp"

#include <numbers>
#include <random>

namespace testing {

class PairwiseCollisions {
public:
  explicit PairwiseCollisions(Species species)
      : gas_(std::move(species)), shape_(2.5 - gas_.omega) {}

  /// At a unit number density.
  [[nodiscard]] double frequency(double temperature) const {
    return 4 * gas_.diameter * gas_.diameter *
           std::sqrt(std::numbers::pi * boltzmann_constant_si * gas_.reference_temperature /
                     gas_.mass) *
           std::pow(temperature / gas_.reference_temperature, 1 - gas_.omega);
  }

  /// What a molecule's rotation and its vibration gain in one collision.
  std::array<Mean, 2> gains(double translation, double rotation, double vibration, int collisions) {
    std::array<Mean, 2> means;
    for (int i = 0; i < collisions; ++i) {
      double relative = translation * gamma(shape_);
      std::array<double, 2> gained{};
      for (int partner = 0; partner < 2; ++partner) {
        gained[0] += rotate(relative, rotation);
        gained[1] += vibrate(relative, vibration);
      }
      means[0].add(gained[0] / 2);
      means[1].add(gained[1] / 2);
    }
    return means;
  }

private:
  double gamma(double shape) { return std::gamma_distribution<double>(shape)(engine_); }
  double uniform() { return std::uniform_real_distribution<double>()(engine_); }

  double share(double heat_capacity) {
    const double own = gamma(heat_capacity);
    return own / (own + gamma(shape_));
  }

  /// Exchanges with this probability, and returns the gain times it, which has less scatter.
  double exchange(double& relative, double gain, double probability) {
    relative -= uniform() < probability ? gain : 0.0;
    return std::min(probability, 1.0) * gain;
  }

  double rotate(double& relative, double temperature) {
    using std::numbers::pi;
    const double capacity = 0.5 * gas_.rotation.degrees_of_freedom;
    const double own = temperature * gamma(capacity);
    double probability = gas_.rotation.probability;
    if (const auto& law = gas_.rotation.parker) {
      const double ratio = law->temperature * (shape_ + capacity) / (relative + own);
      probability = (1 + std::pow(pi, 1.5) / 2 * std::sqrt(ratio) + (pi + pi * pi / 4) * ratio) /
                    law->z_infinity;
    }
    return exchange(relative, (relative + own) * share(capacity) - own, probability);
  }

  double level_below(double energy, double quantum) {
    for (;;) {
      const double level = quantum * std::floor(uniform() * (std::floor(energy / quantum) + 1));
      if (uniform() < std::pow(1 - level / energy, shape_ - 1)) {
        return level;
      }
    }
  }

  double vibrate(double& relative, double temperature) {
    const Vibration& vibration = gas_.vibration;
    double left = relative;
    double own = 0;
    if (const double capacity = 0.5 * vibration.degrees_of_freedom; capacity > 0) {
      own = temperature * gamma(capacity);
      left = (left + own) * (1 - share(capacity));
    }
    for (const double quantum : vibration.temperatures) {
      own = quantum * std::floor(temperature * gamma(1) / quantum);
      left += own - level_below(left + own, quantum);
    }
    double probability = vibration.probability;
    if (const auto& law = vibration.bird) {
      const double t = (relative + own) / (shape_ + 1);
      probability = std::pow(t, gas_.omega) * std::exp(-law->c2 / std::cbrt(t)) / law->c1;
    }
    return exchange(relative, relative - left, probability);
  }

  Species gas_;
  /// The relative energy of a pair that collides is a Gamma variate of this shape.
  double shape_;
  std::mt19937_64 engine_{1};
};

} // namespace testing
