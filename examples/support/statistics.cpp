#include "statistics.hpp"

#include <Eigen/Core>

#include <cmath>

namespace support {

namespace {

Eigen::ArrayXd to_array(std::span<const double> values) {
  return Eigen::Map<const Eigen::ArrayXd>(values.data(), std::ssize(values));
}

} // namespace

Estimate mean_of(std::span<const double> samples) {
  const Eigen::ArrayXd values = to_array(samples);
  const auto count = static_cast<double>(values.size());
  const double mean = values.mean();
  return {mean, count < 2 ? 0.0 : std::sqrt((values - mean).square().sum() / (count * (count - 1)))};
}

Line fit_line(std::span<const double> x, std::span<const double> y, std::span<const double> weights) {
  Eigen::ArrayXd share = Eigen::ArrayXd::Ones(std::ssize(x));
  if (!weights.empty()) { share = to_array(weights); }
  share /= share.sum();
  const double mean_x = (share * to_array(x)).sum();
  const Eigen::ArrayXd dx = to_array(x) - mean_x;
  const double slope = (share * dx * to_array(y)).sum() / (share * dx.square()).sum();
  return {(share * to_array(y)).sum() - slope * mean_x, slope};
}

} // namespace support
