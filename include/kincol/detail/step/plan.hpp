#pragma once

#include <kincol/detail/step/small_cell.hpp>

namespace kincol::detail {
inline namespace KINCOL_ISA {

/// The physics of the step for a block, one cell a lane. It knows nothing of particles or layout.
struct Plan {
  // What the cells are.
  Verdict verdict;
  Words id;
  Lanes dt;
  LaneMask density_is_counted;
  SmallCell small;
  LaneState state;
  /// D/RT, and its largest eigenvalue, which rounding may take past the state's limit of 2.
  Triangle<Lanes> deviator;
  Lanes largest_deviation;

  // What the policies ask for.
  Lanes dt_over_tau;
  LaneDecay decay;
  LaneMask nu_limited;

  // What the particle loop does: 1 − a or 1 − s, 1 − r, σ², A and L.
  Lanes memory_loss;
  Lanes stress_loss;
  Lanes strain_variance;
  Triangle<Lanes> carry;
  Triangle<Lanes> noise;
  LaneMask factors_limited;

  KINCOL_INLINE void set_state(const Triangle<Lanes>& theta, const Lanes& number_density) {
    const Lanes rt = trace(theta) * (1.0 / 3);
    deviator = scale_and_shift(theta, 1.0 / rt, Lanes(-1.0));
    largest_deviation = at_least(largest_eigenvalue_traceless(deviator), 0.0);
    state = {number_density, rt, at_most(largest_deviation, 2.0)};
  }
};

} // namespace KINCOL_ISA
} // namespace kincol::detail
