#pragma once

#include <span>

namespace support {

/// A value and its standard error.
struct Estimate {
  double value = 0.0;
  double error = 0.0;
};

/// Of independent samples. The error of a single one is unknown, and given as zero.
Estimate mean_of(std::span<const double> samples);

struct Line {
  double intercept = 0.0;
  double slope = 0.0;
};

/// Least squares, with equal weights if none are given.
Line fit_line(std::span<const double> x, std::span<const double> y,
              std::span<const double> weights = {});

} // namespace support
