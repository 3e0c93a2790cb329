#pragma once

// Seeded choices for the property-based tests.

#include "cases.hpp"

#include <rapidcheck.h>

#include <limits>
#include <sstream>

namespace testing {

inline int pick_between(int low, int high) {
  return *rc::gen::resize(100, rc::gen::inRange(low, high + 1));
}

template <class T>
T pick(std::initializer_list<T> choices) {
  return std::data(choices)[pick_between(0, static_cast<int>(choices.size()) - 1)];
}

inline double pick_power_of_ten(int low, int high) {
  return std::pow(10.0, pick_between(10 * low, 10 * high) / 10.0);
}

/// For a number that is kept as a T.
template <class T = double>
double pick_hostile() {
  using Limits = std::numeric_limits<T>;
  return pick<double>({0.0, -1.0, Limits::quiet_NaN(), Limits::infinity(), -Limits::infinity(),
                       Limits::max(), Limits::lowest(), Limits::min(), Limits::denorm_min(),
                       100 * std::sqrt(Limits::max()), 0.01 * std::sqrt(Limits::max())});
}

/// How many of a cell's particles differ. The others are clones of those.
inline std::size_t pick_originals(std::size_t count) {
  return std::max<std::size_t>(pick<std::size_t>({count, count, count, count / 2, 2, 3, 4}), 1);
}

template <class T>
void clone(std::vector<T>& all, std::size_t originals) {
  for (std::size_t i = originals; i < all.size(); ++i) {
    all[i] = all[i - originals];
  }
}

/// Points that span 0 to 3 dimensions, some barely, at any scale and far from the origin or not.
/// Some clouds are small integers, and some a beam with one point beside it.
inline Velocities pick_cloud(std::size_t count) {
  const double scale = pick_power_of_ten(-9, 9);
  const Vector3d spread(pick({1.0, 1.0, 0.0}), pick({1.0, 1.0, 0.05, 1e-9, 0.0}),
                        pick({1.0, 1.0, 0.05, 0.0}));
  const Matrix3d axes = pick({true, false}) ? oblique() : Matrix3d::Identity();
  const Vector3d centre = pick({0.0, 0.0, 1.0, 1e6, 1e16}) * Vector3d(1, -2, 0.5);
  Velocities points =
      maxwellian_gas(count, 1.0, Vector3d::Zero(), *rc::gen::arbitrary<std::uint64_t>());
  const int kind = pick_between(0, 7);
  for (Vector3d& point : points) {
    const double share = kind == 0 && &point != &points.back() ? 0 : 1;
    point = kind == 1 ? Vector3d(spread.cwiseProduct(point).array().round())
                      : scale * (centre + share * axes * spread.cwiseProduct(point));
  }
  return points;
}

void check_property(const char* name, const auto& property, int cases = 1000) {
  rc::detail::TestParams parameters;
  parameters.seed = 1;
  parameters.maxSuccess = is_brief ? cases / 25 : cases;
  const auto result =
      rc::detail::checkTestable(property, rc::detail::TestMetadata{name, name}, parameters);
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  CHECK_MESSAGE(result.template is<rc::detail::SuccessResult>(), std::string(name), ": ",
                message.str());
}

} // namespace testing
