#pragma once

#include <cstdint>

namespace kincol {

/// What the host says about one cell for one step.
struct Cell {
  /// Picks the cell's random numbers. It must differ between the cells of one step, on all ranks.
  /// Left out, it is 0 in every cell: `Summary::repeated_ids` then says so.
  std::uint64_t id = 0;
  double dt = 0.0;
  /// Molecules per volume. `FixedTau` does not need it.
  double number_density = 0.0;
  /// False if the density is counted from the particles now in the cell. True if it comes from
  /// elsewhere, such as a time average, and so does not fluctuate with their number.
  bool density_is_averaged = false;
};

/// What policies are told about the gas in a cell.
template <class Number>
struct BasicCellState {
  Number number_density;
  /// RT = tr Θ / 3
  Number rt;
  /// x = λmax(Θ)/RT − 1, from 0 (isotropic) to 2 (all velocities on a line)
  Number anisotropy;
};

using CellState = BasicCellState<double>;

} // namespace kincol
