#pragma once

// From a block's sums to its moments, and to the shift and scale that conserve them.

#include <kincol/detail/step/least_squares.hpp>
#include <kincol/kernels/restore.hpp>

namespace kincol::detail {
inline namespace KINCOL_ISA {

/// a + scale·b
template <std::size_t Dims>
KINCOL_INLINE VelocityField<Lanes, Dims>
add_scaled(VelocityField<Lanes, Dims> a, const Lanes& scale, const VelocityField<Lanes, Dims>& b) {
  zip([&](Lanes& sum, const Lanes& term)
          KINCOL_INLINE_LAMBDA { sum = multiply_add(scale, term, sum); },
      a, b);
  return a;
}

/// Sums about a trial field, corrected to the true fit.
template <std::size_t Dims>
struct Centred {
  /// The true fit less the trial.
  VelocityField<Lanes, Dims> offset;
  /// Σ w |c|² about the true fit.
  Lanes energy;
  /// The trial was so far off that the correction cost digits: sum again about the true fit.
  LaneMask imprecise;
};

template <std::size_t Dims>
KINCOL_INLINE Centred<Dims> centre(const LeastSquares<Dims>& cell,
                                   const Triple<Projection<Lanes, Dims>>& velocity,
                                   const Lanes& squares) {
  const auto offset = cell.fit(velocity);
  Lanes energy = squares;
  unrolled<3>([&](auto k)
                  KINCOL_INLINE_LAMBDA { energy -= cell.explained(offset[k], velocity[k]); });
  return {offset, energy, 32.0 * energy < squares};
}

template <std::size_t Dims>
struct LaneMoments {
  VelocityField<Lanes, Dims> mean;
  /// Σ w |c|² about the mean
  Lanes energy;
  Triangle<Lanes> theta;
  /// The fit of |c|², over its mean.
  Affine<Lanes, Dims> relative_temperature;
};

/// `freedom` is the divisor that makes Θ unbiased.
template <std::size_t Dims>
KINCOL_INLINE LaneMoments<Dims> to_moments(const LeastSquares<Dims>& cell,
                                           const VelocityField<Lanes, Dims>& trial,
                                           const StressSums<Lanes, Dims>& sums,
                                           const Centred<Dims>& centred, const Lanes& freedom) {
  const auto explained = triangle_of([&](unsigned row, unsigned column) KINCOL_INLINE_LAMBDA {
    return cell.explained(centred.offset[row], sums.velocity[column]);
  });
  const Lanes per_freedom = 1.0 / freedom;
  Triangle<Lanes> theta = sums.products;
  zip([&](Lanes& entry, const Lanes& part)
          KINCOL_INLINE_LAMBDA { entry = (entry - part) * per_freedom; },
      theta, explained);

  Affine<Lanes, Dims> temperature{1.0, {}};
  if constexpr (Dims > 0) {
    const Lanes squares = trace(sums.products);
    const Lanes per_mean = 1.0 / (squares * cell.per_weight());
    temperature = cell.fit(Projection<Lanes, Dims>{squares, sums.squares_moment});
    zip([&](Lanes& term) KINCOL_INLINE_LAMBDA { term *= per_mean; }, temperature);
  }
  return {add_scaled(trial, 1.0, centred.offset), centred.energy, theta, temperature};
}

/// Gives updated velocities, summed about `trial`, the fit and the energy from before the update.
template <std::size_t Dims>
KINCOL_INLINE RestoreCoefficients<Lanes, Dims> conserve(const LaneMoments<Dims>& before,
                                                        const VelocityField<Lanes, Dims>& trial,
                                                        const Centred<Dims>& after) {
  const Lanes scale = sqrt(before.energy / at_least(after.energy, 1e-30 * before.energy));
  return {trial, scale, add_scaled(before.mean, -scale, after.offset)};
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
