#pragma once

// A fitted cell keeps each coordinate's first moment of its energy. The tilt multiplies |c|² by
// scale·(1 + g·(y − ȳ)), which is linear in g, so one solve gives it.

#include <kincol/detail/physics/cell/cell_moments.hpp>
#include <kincol/detail/simd/linear_systems.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The scatter of the energy about its centre ȳ, Σ w |c|² (y − ȳ)(y − ȳ)ᵀ, which says how the first
/// moment answers to a tilt. In a mixture each species has a centre of its own.
template <class Number, std::size_t Dims>
class EnergyScatter {
public:
  explicit EnergyScatter(const PositionSums<Number, Dims>& about_origin)
      : about_origin_(about_origin), centred_(about_origin) {}

  /// Counts a part of the energy from its own centre.
  void centre(const Number& energy, const Coordinates<Number, Dims>& at) {
    for (std::size_t d = 0; d < Dims; ++d) {
      centred_[d].moment = add_scaled(centred_[d].moment, -energy * at[d], at);
    }
  }

  /// The margin keeps the matrix definite where few particles hold the energy.
  [[nodiscard]] Number operator()(std::size_t d, std::size_t e) const {
    const Number& entry = centred_[std::max(d, e)].moment[std::min(d, e)];
    return d == e ? multiply_add(Number(1e-6), about_origin_[d].moment[d], entry) : entry;
  }

private:
  PositionSums<Number, Dims> about_origin_;
  PositionSums<Number, Dims> centred_;
};

/// Eq. (F4): g, for velocities with these moments whose |c|² is also multiplied by `scale`.
template <class Number, std::size_t Dims>
Coordinates<Number, Dims> tilt_gradient(const LeastSquares<Number, Dims>& cell,
                                        const Coordinates<Number, Dims>& wanted,
                                        const EnergyMoments<Number, Dims>& now, const Number& scale,
                                        const EnergyScatter<Number, Dims>& scatter) {
  const Number per_scale = 1.0 / scale;
  const Number per_root = sqrt(per_scale);
  Coordinates<Number, Dims> gradient;
  for (std::size_t d = 0; d < Dims; ++d) {
    const Number missing =
        wanted[d] * per_scale - now.shear_moment[d] * per_root - now.squares[d].total;
    gradient[d] = choose(cell.fits(d), missing, 0.0);
  }
  const Number least_pivot = solve(
      Dims,
      [&](std::size_t d, std::size_t e) {
        return choose(both(cell.fits(d), cell.fits(e)), scatter(d, e), d == e ? 1.0 : 0.0);
      },
      gradient);
  for (Number& entry : gradient) {
    entry = choose(both(is_positive(least_pivot), is_within(abs(entry), 0.0, 1e100)), entry, 0.0);
  }
  return gradient;
}

/// The factor on c where g·(y − ȳ) has this value. Only cells of very few particles reach the
/// limits.
template <class Number>
KINCOL_INLINE Number tilt_factor(const Number& scale, const Number& tilt) {
  return sqrt(scale * clamp(1.0 + tilt, 0.25, 2.25));
}

} // namespace kincol::detail::inline KINCOL_ISA
