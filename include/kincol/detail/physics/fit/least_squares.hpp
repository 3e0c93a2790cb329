#pragma once

#include <kincol/detail/physics/fit/affine.hpp>

#include <algorithm>
#include <utility>

namespace kincol::detail::inline KINCOL_ISA {

/// Weighted least-squares fits in position. With Dims = 0 a fit is the mean.
template <class Number, std::size_t Dims>
class LeastSquares {
public:
  using Point = Coordinates<Number, Dims>;

  LeastSquares() = default;

  /// Takes the coordinates in order, up to `most` of them, and skips one that the earlier ones
  /// (nearly) determine. `origin` is where the positions y count from.
  LeastSquares(const Number& weight, const PositionSums<Number, Dims>& sums, const Point& origin,
               const Number& most)
      : per_weight_(1.0 / weight), dimensions_(0.0) {
    if constexpr (Dims > 0) {
      choose_axes(weight, sums, origin, most);
    }
  }

  [[nodiscard]] const Number& per_weight() const { return per_weight_; }
  [[nodiscard]] const Point& centre() const { return centre_; }
  [[nodiscard]] const Number& dimensions() const { return dimensions_; }

  [[nodiscard]] Condition<Number> fits(std::size_t d) const {
    return per_variance_[d] > Number(0.0);
  }

  /// The variance of a line over the particles.
  [[nodiscard]] Number variance_of(const Affine<Number, Dims>& line) const {
    const Point slopes = orthonormal_slopes(line);
    return dot(slopes, slopes);
  }

  /// The width of evenly spread particles along the narrowest fitted axis, or zero without one.
  [[nodiscard]] Number narrowest_width() const {
    if constexpr (Dims == 0) {
      return 0.0;
    } else {
      Number most(0.0);
      zip([&](const Number& own) { most = at_least(most, own); }, per_variance_);
      return choose(most > Number(0.0), sqrt(12.0 * per_weight_ / most), 0.0);
    }
  }

  /// Gives a function that takes a position to the axes, of which the narrowest comes first.
  [[nodiscard]] auto along_axes() const {
    std::array<std::size_t, Dims> order{};
    for (std::size_t d = 0; d < Dims; ++d) {
      std::size_t narrower = 0;
      for (std::size_t e = 0; e < Dims; ++e) {
        narrower += std::pair(per_variance_[e], d) > std::pair(per_variance_[d], e) ? 1U : 0U;
      }
      order[narrower] = d;
    }
    return [this, order](const Point& y) {
      Point along;
      for (std::size_t d = 0; d < Dims; ++d) {
        along[d] = dot(axes_[order[d]], y);
      }
      return along;
    };
  }

  [[nodiscard]] Affine<Number, Dims> fit(const Projection<Number, Dims>& f) const {
    Affine<Number, Dims> line{f.total * per_weight_, {}};
    if constexpr (Dims > 0) {
      Point centred;
      for (std::size_t d = 0; d < Dims; ++d) {
        centred[d] = f.moment[d] - centre_[d] * f.total;
      }
      for (std::size_t d = 0; d < Dims; ++d) {
        const Number along = dot(axes_[d], centred) * per_variance_[d];
        for (std::size_t k = 0; k <= d; ++k) {
          line.slope[k] += along * axes_[d][k];
        }
      }
      line.constant -= dot(line.slope, centre_);
    }
    return line;
  }

  /// How much the fit of f rises along each axis, over one standard deviation of the positions.
  [[nodiscard]] Point rises(const Projection<Number, Dims>& f) const {
    const Point centred = add_scaled(f.moment, Number(-f.total), centre_);
    Point rise;
    for (std::size_t d = 0; d < Dims; ++d) {
      rise[d] = dot(axes_[d], centred) * sqrt(per_variance_[d] * per_weight_);
    }
    return rise;
  }

  [[nodiscard]] VelocityField<Number, Dims> fit(const Triple<Projection<Number, Dims>>& v) const {
    return {fit(v[0]), fit(v[1]), fit(v[2])};
  }

  /// Coordinates in which the particles have no mean, no correlation and the variance 1. One that
  /// is not fitted is zero.
  [[nodiscard]] Coordinates<Affine<Number, Dims>, Dims> orthonormal_coordinates() const {
    Coordinates<Affine<Number, Dims>, Dims> lines;
    unrolled<Dims>([&](auto d) {
      lines[d].slope = times(sqrt(per_variance_[d] / per_weight_), axes_[d]);
      lines[d].constant = -dot(lines[d].slope, centre_);
    });
    return lines;
  }

  /// A line's slopes along those.
  [[nodiscard]] Point orthonormal_slopes(const Affine<Number, Dims>& line) const {
    // From the last axis back, since each holds parts of the coordinates before it.
    Point left = line.slope;
    Point slopes;
    unrolled<Dims>([&](auto back) {
      const std::integral_constant<std::size_t, Dims - 1 - back> d;
      slopes[d] = choose(fits(d), left[d] * sqrt(per_weight_ / per_variance_[d]), 0.0);
      left = add_scaled(left, Number(-left[d]), axes_[d]);
    });
    return slopes;
  }

private:
  /// The least share of a coordinate's sum of squares that must be its own. Rounding errors of
  /// the fit, and so of conservation, grow as its inverse.
  static constexpr double independence = 2e-3;

  void choose_axes(const Number& weight, const PositionSums<Number, Dims>& sums,
                   const Point& origin, const Number& most) {
    std::array<Point, Dims> scatter;
    for (std::size_t d = 0; d < Dims; ++d) {
      centre_[d] = sums[d].total * per_weight_;
      for (std::size_t e = 0; e < Dims; ++e) {
        scatter[d][e] = sums[std::max(d, e)].moment[std::min(d, e)] - centre_[d] * sums[e].total;
      }
    }
    // Gram-Schmidt: axis d is coordinate d less its fit by the earlier axes.
    for (std::size_t d = 0; d < Dims; ++d) {
      axes_[d].fill(0.0);
      axes_[d][d] = 1.0;
      for (std::size_t e = 0; e < d; ++e) {
        const Number share = dot(axes_[e], scatter[d]) * per_variance_[e];
        for (std::size_t k = 0; k <= e; ++k) {
          axes_[d][k] -= share * axes_[e][k];
        }
      }
      const Number variance = dot(axes_[d], scatter[d]);
      const Number rounding = weight * (1e-28 * origin[d] * origin[d] + 1e-100);
      const Condition<Number> taken =
          both(variance > independence * sums[d].moment[d] + rounding, dimensions_ + 1.0 <= most);
      per_variance_[d] = choose(taken, 1.0 / variance, 0.0);
      dimensions_ += choose(taken, 1.0, 0.0);
    }
  }

  static Number dot(const Point& a, const Point& b) {
    Number sum(0.0);
    unrolled<Dims>([&](auto d) { sum = multiply_add(a[d], b[d], sum); });
    return sum;
  }

  Number per_weight_;
  Number dimensions_;
  [[no_unique_address]] Point centre_;
  [[no_unique_address]] Coordinates<Point, Dims> axes_;
  [[no_unique_address]] Point per_variance_;
};

} // namespace kincol::detail::inline KINCOL_ISA
