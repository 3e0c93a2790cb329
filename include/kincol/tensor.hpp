#pragma once

#include <kincol/detail/simd/eigen_values.hpp>

namespace kincol {

/// The largest eigenvalue of a symmetric tensor, by Cardano's formula. Good to rounding, or to
/// 3e-8 of the largest entry where the two largest eigenvalues coincide.
[[nodiscard]] KINCOL_PER_ISA inline double largest_eigenvalue(const Eigen::Matrix3d& tensor) {
  auto unit = detail::lower_triangle(tensor);
  double scale = detail::tiny;
  detail::zip([&](double entry) { scale = detail::at_least(scale, std::abs(entry)); }, unit);
  detail::zip([&](double& entry) { entry /= scale; }, unit);
  const double mean = detail::trace(unit) / 3;
  return scale *
         (mean + detail::largest_eigenvalue_traceless(detail::scale_and_shift(unit, 1.0, -mean)));
}

/// The lower triangular L with LLᵀ = tensor, to 1e-13 of its trace. The tensor must be symmetric
/// positive semidefinite, and may have rank 0, 1 or 2.
[[nodiscard]] KINCOL_PER_ISA inline Eigen::Matrix3d cholesky_factor(const Eigen::Matrix3d& tensor) {
  const auto l = detail::cholesky(detail::lower_triangle(tensor));
  const std::array columns{l.xx, l.yx, l.zx, 0.0, l.yy, l.zy, 0.0, 0.0, l.zz};
  Eigen::Matrix3d factor = tensor;
  std::copy(columns.begin(), columns.end(), factor.data());
  return factor;
}

} // namespace kincol
