#pragma once

// From a cell's sums to its moments.

#include <kincol/detail/physics/cell/cell_sums.hpp>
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
  unrolled<3>([&](auto k) { energy -= explained(offset[k], velocity[k]); });
  return {offset, energy, 32.0 * energy < squares};
}

/// The mean of |u(y) − ū|² over the particles.
template <class Number, std::size_t Dims>
Number variance_of(const VelocityField<Number, Dims>& u, const LeastSquares<Number, Dims>& cell) {
  return cell.variance_of(u[0]) + cell.variance_of(u[1]) + cell.variance_of(u[2]);
}

/// The same of |u(y)|².
template <class Number, std::size_t Dims>
Number mean_square_of(const VelocityField<Number, Dims>& u,
                      const LeastSquares<Number, Dims>& cell) {
  return squared_norm(value_at(u, cell.centre())) + variance_of(u, cell);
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

/// Σ w c cᵀ about the true fit.
template <class Number, std::size_t Dims>
Triangle<Number> centred_products(const StressSums<Number, Dims>& sums,
                                  const Centred<Number, Dims>& centred) {
  return add_scaled(sums.products, Number(-1.0), triangle_of([&](unsigned row, unsigned column) {
                      return explained(centred.offset[row], sums.velocity[column]);
                    }));
}

} // namespace kincol::detail::inline KINCOL_ISA
