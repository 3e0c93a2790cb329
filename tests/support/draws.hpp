#pragma once

#include "checks.hpp"

#include <memory>

namespace testing {

/// The random numbers that a collision gives to one particle.
struct Draw {
  Vector3d normals;
  double uniform;
};

template <class Source = CounterNoise>
std::vector<Draw> draws(std::size_t count, std::uint64_t seed, std::uint64_t step,
                        std::uint64_t cell_id) {
  constexpr std::size_t chunk = 1000;
  const auto buffer = std::make_unique<detail::NormalBuffer<chunk>>();
  std::vector<Draw> result;
  result.reserve(count);
  for (std::size_t first = 0; first < count; first += chunk) {
    const std::size_t length = std::min(chunk, count - first);
    buffer->clear();
    buffer->book(cell_id, first, length);
    buffer->draw(Source{seed}.at_step(step), true, [] {});
    for (std::size_t i = 0; i < length; ++i) {
      const auto [x, y, z] = buffer->triple(i);
      result.push_back({Vector3d(x, y, z), buffer->draws<double, true>(i).uniform.get(0)});
    }
  }
  return result;
}

/// P(ξ < x)
inline double normal_below(double x) {
  return 0.5 * std::erfc(-x / std::sqrt(2.0));
}

/// Checks the share of a sample that lies beyond each whole number of standard deviations.
inline void check_normal_tails(const std::vector<double>& sample, int farthest) {
  const auto count = static_cast<double>(sample.size());
  for (int limit = 1; limit <= farthest; ++limit) {
    const double share = 2 * normal_below(-limit);
    const auto beyond = static_cast<double>(
        std::count_if(sample.begin(), sample.end(), [=](double x) { return std::abs(x) > limit; }));
    INFO("beyond ", limit);
    CHECK_STATISTIC(beyond, count * share, std::sqrt(count * share * (1 - share)));
  }
}

/// Checks ⟨ξⁿ⟩ for n = 1 … 6, each with its variance ⟨ξ²ⁿ⟩ − ⟨ξⁿ⟩².
inline void check_normal_moments(const std::vector<double>& sample) {
  constexpr std::array<double, 6> expected{0, 1, 0, 3, 0, 15};
  constexpr std::array<double, 6> variance{1, 2, 15, 96, 945, 10170};
  const auto count = static_cast<double>(sample.size());
  std::array<double, 6> sums{};
  for (const double x : sample) {
    double power = 1;
    for (double& sum : sums) {
      sum += power *= x;
    }
  }
  for (std::size_t n = 0; n < 6; ++n) {
    INFO("moment ", n + 1);
    CHECK_STATISTIC(sums[n] / count, expected[n], std::sqrt(variance[n] / count));
  }
}

} // namespace testing
