#pragma once

// From a cell's sums to its moments, and to the shift and scale that conserve them.

#include <kincol/detail/physics/fit/least_squares.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Sums about a trial field, corrected to the true fit.
template <class Number, std::size_t Dims>
struct Centred {
  /// The true fit less the trial.
  VelocityField<Number, Dims> offset;
  /// Σ w |c|² about the true fit.
  Number energy;
  /// The trial was so far off that the correction cost digits: sum again about the true fit.
  Condition<Number> imprecise;
};

template <class Number, std::size_t Dims>
Centred<Number, Dims> centre(const LeastSquares<Number, Dims>& cell,
                             const Triple<Projection<Number, Dims>>& velocity,
                             const Number& squares) {
  const auto offset = cell.fit(velocity);
  Number energy = squares;
  unrolled<3>([&](auto k) { energy -= cell.explained(offset[k], velocity[k]); });
  return {offset, energy, 32.0 * energy < squares};
}

/// The mean of |u(y) − ū|² over the particles.
template <class Number, std::size_t Dims>
Number variance_of(const VelocityField<Number, Dims>& u, const LeastSquares<Number, Dims>& cell) {
  return abs(cell.variance_of(u[0]) + cell.variance_of(u[1]) + cell.variance_of(u[2]));
}

/// The same of |u(y)|².
template <class Number, std::size_t Dims>
Number mean_square_of(const VelocityField<Number, Dims>& u,
                      const LeastSquares<Number, Dims>& cell) {
  const auto& y = cell.centre();
  return squared_norm(Triple<Number>{u[0].at(y), u[1].at(y), u[2].at(y)}) + variance_of(u, cell);
}

/// Whether a fit leaves nothing of the velocities but rounding, as it does where clones hide that
/// there are no more different particles than parameters. `energy` is Σ w |c|² about it.
template <class Number, std::size_t Dims>
Condition<Number> is_exact(const VelocityField<Number, Dims>& fit,
                           const LeastSquares<Number, Dims>& cell, const Number& energy) {
  return both(cell.dimensions() > Number(0.0),
              energy * cell.per_weight() <=
                  1e-12 * variance_of(fit, cell) + 1e-28 * mean_square_of(fit, cell));
}

template <class Number, std::size_t Dims>
struct CellMoments {
  VelocityField<Number, Dims> mean;
  /// Σ w |c|² about the mean
  Number energy;
  Triangle<Number> theta;
  /// The fit of |c|², over its mean.
  Affine<Number, Dims> relative_temperature;
  /// J of Eq. (F3): the part of Σ w |v|² y that depends on c
  [[no_unique_address]] Coordinates<Number, Dims> energy_moment;

  static auto fields(auto& m) {
    return tied(m.mean, m.energy, m.theta, m.relative_temperature, m.energy_moment);
  }
};

/// `freedom` is the divisor that makes Θ unbiased.
template <class Number, std::size_t Dims>
CellMoments<Number, Dims> to_moments(const LeastSquares<Number, Dims>& cell,
                                     const VelocityField<Number, Dims>& trial,
                                     const StressSums<Number, Dims>& sums,
                                     const Centred<Number, Dims>& centred, const Number& freedom) {
  const auto explained = triangle_of([&](unsigned row, unsigned column) {
    return cell.explained(centred.offset[row], sums.velocity[column]);
  });
  const Number per_freedom = 1.0 / freedom;
  Triangle<Number> theta = sums.products;
  zip([&](Number& entry, const Number& part) { entry = (entry - part) * per_freedom; }, theta,
      explained);

  Affine<Number, Dims> temperature{1.0, {}};
  if constexpr (Dims > 0) {
    const Number squares = trace(sums.products);
    const Number per_mean = 1.0 / (squares * cell.per_weight());
    temperature = cell.fit(Projection<Number, Dims>{squares, sums.squares_moment});
    zip([&](Number& term) { term *= per_mean; }, temperature);
  }
  return {add_scaled(trial, Number(1.0), centred.offset), centred.energy, theta, temperature,
          add_scaled(sums.squares_moment, Number(1.0), sums.shear_moment)};
}

/// v = scale·(c′ − removed(y)) + added(y)
template <class Number, std::size_t Dims>
struct Restoration {
  VelocityField<Number, Dims> removed;
  Number scale;
  VelocityField<Number, Dims> added;

  static auto fields(auto& r) { return tied(r.removed, r.scale, r.added); }
};

/// Gives updated velocities, summed about `trial`, the fit and the energy from before the update.
template <class Number, std::size_t Dims>
Restoration<Number, Dims> restoration(const CellMoments<Number, Dims>& before,
                                      const VelocityField<Number, Dims>& trial,
                                      const Centred<Number, Dims>& after) {
  const Number scale = sqrt(before.energy / at_least(after.energy, 1e-30 * before.energy));
  return {trial, scale, add_scaled(before.mean, Number(-scale), after.offset)};
}

} // namespace kincol::detail::inline KINCOL_ISA
