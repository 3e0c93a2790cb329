#pragma once

#include <kincol/kernels/sums.hpp>

namespace kincol::detail {
inline namespace KINCOL_ISA {

/// Weighted least-squares fits in position, one cell a lane. With Dims = 0 a fit is the mean.
template <std::size_t Dims>
class LeastSquares {
public:
  using Point = Coordinates<Lanes, Dims>;

  LeastSquares() = default;

  /// Takes the coordinates in order, up to `most` of them, and skips one that the earlier ones
  /// (nearly) determine. `origin` is where the positions y count from.
  KINCOL_INLINE LeastSquares(const Lanes& weight, const PositionSums<Lanes, Dims>& sums,
                             const Point& origin, const Lanes& most)
      : per_weight_(1.0 / weight), dimensions_(0.0) {
    if constexpr (Dims > 0) {
      choose_axes(weight, sums, origin, most);
    }
  }

  [[nodiscard]] KINCOL_INLINE const Lanes& per_weight() const { return per_weight_; }
  [[nodiscard]] KINCOL_INLINE const Point& centre() const { return centre_; }
  [[nodiscard]] KINCOL_INLINE const Lanes& dimensions() const { return dimensions_; }

  [[nodiscard]] KINCOL_INLINE Affine<Lanes, Dims> fit(const Projection<Lanes, Dims>& f) const {
    Affine<Lanes, Dims> line{f.total * per_weight_, {}};
    if constexpr (Dims > 0) {
      Point centred;
      for (std::size_t d = 0; d < Dims; ++d) {
        centred[d] = f.moment[d] - centre_[d] * f.total;
      }
      for (std::size_t d = 0; d < Dims; ++d) {
        const Lanes along = dot(axes_[d], centred) * per_variance_[d];
        for (std::size_t k = 0; k <= d; ++k) {
          line.slope[k] += along * axes_[d][k];
        }
      }
      line.constant -= dot(line.slope, centre_);
    }
    return line;
  }

  [[nodiscard]] KINCOL_INLINE VelocityField<Lanes, Dims>
  fit(const Triple<Projection<Lanes, Dims>>& v) const {
    return {fit(v[0]), fit(v[1]), fit(v[2])};
  }

  /// The part of Σ w f g that the fits of f and g account for.
  [[nodiscard]] KINCOL_INLINE static Lanes explained(const Affine<Lanes, Dims>& f,
                                                     const Projection<Lanes, Dims>& g) {
    if constexpr (Dims == 0) {
      return f.constant * g.total;
    } else {
      return f.constant * g.total + dot(f.slope, g.moment);
    }
  }

private:
  /// The least share of a coordinate's sum of squares that must be its own. Rounding errors of
  /// the fit, and so of conservation, grow as its inverse.
  static constexpr double independence = 2e-3;

  KINCOL_INLINE void choose_axes(const Lanes& weight, const PositionSums<Lanes, Dims>& sums,
                                 const Point& origin, const Lanes& most) {
    std::array<Point, Dims> scatter;
    for (std::size_t d = 0; d < Dims; ++d) {
      centre_[d] = sums[d].total * per_weight_;
      for (std::size_t e = 0; e < Dims; ++e) {
        scatter[d][e] = sums[d].moment[e] - centre_[d] * sums[e].total;
      }
    }
    // Gram-Schmidt: axis d is coordinate d less its fit by the earlier axes.
    for (std::size_t d = 0; d < Dims; ++d) {
      axes_[d].fill(0.0);
      axes_[d][d] = 1.0;
      for (std::size_t e = 0; e < d; ++e) {
        const Lanes share = dot(axes_[e], scatter[d]) * per_variance_[e];
        for (std::size_t k = 0; k <= e; ++k) {
          axes_[d][k] -= share * axes_[e][k];
        }
      }
      const Lanes variance = dot(axes_[d], scatter[d]);
      const Lanes rounding = weight * (1e-28 * origin[d] * origin[d] + 1e-100);
      const LaneMask taken =
          (variance > independence * sums[d].moment[d] + rounding) & (dimensions_ + 1.0 <= most);
      per_variance_[d] = choose(taken, 1.0 / variance, 0.0);
      dimensions_ += choose(taken, 1.0, 0.0);
    }
  }

  KINCOL_INLINE static Lanes dot(const Point& a, const Point& b) {
    Lanes sum(0.0);
    for (std::size_t d = 0; d < Dims; ++d) {
      sum = multiply_add(a[d], b[d], sum);
    }
    return sum;
  }

  Lanes per_weight_;
  Lanes dimensions_;
  Point centre_;
  std::array<Point, Dims> axes_;
  Point per_variance_;
};

} // namespace KINCOL_ISA
} // namespace kincol::detail
