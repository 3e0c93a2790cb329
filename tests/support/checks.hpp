#pragma once

#include <kincol/kincol.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <cstring>
#include <ostream>
#include <string>
#include <vector>

namespace testing {

/// The sanitizers slow a step a hundredfold, so their build leaves out the largest samples.
#ifdef KINCOL_BRIEF_TESTS
constexpr bool is_brief = true;
#else
constexpr bool is_brief = false;
#endif

using namespace kincol; // NOLINT(google-build-using-namespace)
using Eigen::Matrix3d;
using Eigen::Vector3d;

/// The suite makes about three thousand statistical comparisons. At five standard errors, correct
/// code fails one of them for about one set of seeds in five hundred.
inline constexpr double sigmas = 5.0;

/// Fails for NaN too, under -ffast-math as well.
inline bool is_near(double value, double expected, double tolerance) {
  return detail::is_finite(value) && std::abs(value - expected) <= tolerance;
}

/// Unlike std::max, this keeps a NaN.
inline double worse_of(double worst, double error) {
  return !detail::is_finite(error) || (detail::is_finite(worst) && error > worst) ? error : worst;
}

/// Whether `call` throws std::invalid_argument with these words.
bool fails_with(const std::string& words, const auto& call) {
  try {
    static_cast<void>(call());
  } catch (const std::invalid_argument& error) {
    return std::string(error.what()).find(words) != std::string::npos;
  }
  return false;
}

/// A function, because doctest's macros are slow to compile.
[[gnu::noinline]] inline void check_near(double value, double expected, double tolerance,
                                         const char* text, const char* file, int line) {
  CHECK_MESSAGE(is_near(value, expected, tolerance), std::string(file), ":", line, ": ",
                std::string(text), " is ", value, ", expected ", expected, " ± ", tolerance);
}

#define CHECK_NEAR(value, expected, tolerance)                                                     \
  testing::check_near(value, expected, tolerance, #value, __FILE__, __LINE__)

#define CHECK_STATISTIC(value, expected, standard_error)                                           \
  CHECK_NEAR(value, expected, testing::sigmas*(standard_error))

/// The mean of independent samples.
class Mean {
public:
  void add(double sample) {
    count_ += 1;
    sum_ += sample;
    squares_ += sample * sample;
  }
  [[nodiscard]] double value() const { return sum_ / count_; }
  [[nodiscard]] double error() const {
    return std::sqrt((squares_ / count_ - value() * value()) / (count_ - 1));
  }

private:
  double count_ = 0;
  double sum_ = 0;
  double squares_ = 0;
};

#define CHECK_MEAN(mean, expected) CHECK_STATISTIC((mean).value(), expected, (mean).error())

using Velocities = std::vector<Vector3d>;

template <class Particles>
Velocities velocities_of(const Particles& particles) {
  Velocities result(static_cast<std::size_t>(particles.size()));
  for (std::size_t i = 0; i < result.size(); ++i) {
    result[i] = particles.velocity(i).template cast<double>();
  }
  return result;
}

template <class Particles = SoaStore<double>>
Particles store_of(const Velocities& velocities) {
  Particles particles(velocities.size());
  for (std::size_t i = 0; i < velocities.size(); ++i) {
    particles.set_velocity(i, velocities[i]);
  }
  return particles;
}

inline bool same_bits(const Velocities& a, const Velocities& b) {
  // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): the bits are the point
  return a.size() == b.size() &&
         (a.empty() || std::memcmp(a.data(), b.data(), a.size() * sizeof(Vector3d)) == 0);
}

/// The larger relative change of momentum and of energy, summed in extended precision. Momentum is
/// measured against Σw·√⟨v²⟩. Returns 1 if a velocity is not finite.
inline double conservation_error(const Velocities& before, const Velocities& after,
                                 const std::vector<double>& weights = {}) {
  using Wide = long double;
  Wide mass = 0;
  Wide energy = 0;
  Wide gained_energy = 0;
  std::array<Wide, 3> gained_momentum{};
  for (std::size_t i = 0; i < before.size(); ++i) {
    const Wide weight = weights.empty() ? 1.0 : weights[i];
    mass += weight;
    for (int k = 0; k < 3; ++k) {
      if (!detail::is_finite(after[i][k])) {
        return 1.0;
      }
      const Wide from = before[i][k];
      const Wide to = after[i][k];
      energy += weight * from * from;
      gained_energy += weight * (to - from) * (to + from);
      gained_momentum[static_cast<std::size_t>(k)] += weight * (to - from);
    }
  }
  const Wide momentum = std::hypot(gained_momentum[0], gained_momentum[1], gained_momentum[2]);
  return static_cast<double>(
      std::max(std::abs(gained_energy) / energy, momentum / std::sqrt(mass * energy)));
}

} // namespace testing
