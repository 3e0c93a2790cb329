#pragma once

#include <kincol/detail/base/eigen.hpp>
#include <kincol/detail/simd/algebra.hpp>

namespace kincol {

namespace detail {
inline namespace KINCOL_ISA {

inline Triangle<double> lower_triangle(const Eigen::Matrix3d& m) {
  return triangle_of([&](unsigned row, unsigned column) { return m(row, column); });
}

} // namespace KINCOL_ISA
} // namespace detail

/// The largest eigenvalue of a symmetric tensor, by Cardano's formula. Good to rounding, or to
/// 3e-8 of the largest entry where the two largest eigenvalues coincide.
[[nodiscard]] KINCOL_PER_ISA inline double largest_eigenvalue(const Eigen::Matrix3d& tensor) {
  const double scale = detail::at_least(tensor.cwiseAbs().maxCoeff(), detail::tiny);
  const auto unit = detail::lower_triangle(tensor / scale);
  const double mean = detail::trace(unit) / 3;
  return scale *
         (mean + detail::largest_eigenvalue_traceless(detail::scale_and_shift(unit, 1.0, -mean)));
}

/// The lower triangular L with LLᵀ = tensor, to 1e-13 of its trace. The tensor must be symmetric
/// positive semidefinite, and may have rank 0, 1 or 2.
[[nodiscard]] KINCOL_PER_ISA inline Eigen::Matrix3d cholesky_factor(const Eigen::Matrix3d& tensor) {
  const auto l = detail::cholesky(detail::lower_triangle(tensor));
  return Eigen::Matrix3d{{l.xx, 0.0, 0.0}, {l.yx, l.yy, 0.0}, {l.zx, l.zy, l.zz}};
}

} // namespace kincol
