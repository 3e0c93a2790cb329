#pragma once

// The stages that run a particle loop over each cell of a block. None knows the store's type.

#include <kincol/detail/step/tile.hpp>

namespace kincol::detail {
inline namespace KINCOL_ISA {

/// Even cells first, then odd ones: a load that overlaps the last store of the cell before, even
/// in lanes that were masked off, would wait for it.
KINCOL_INLINE void for_each_cell(std::size_t cells, const auto& visit) {
  const std::size_t wrap = (cells - 1) | 1;
  std::size_t i = 0;
  do {
    visit(2 * i < cells ? 2 * i : 2 * i - wrap);
  } while (++i < cells);
}

/// Runs sum(cell) for each cell, and adds up the lanes of its results, to one cell a lane.
/// Staged is the type of `totals` with Rows for Lanes.
template <class Staged, class Totals, class Sum>
KINCOL_INLINE void sum_cells(Totals& totals, std::size_t cells, bool is_first_tile,
                             const Sum& sum) {
  Staged staged;
  for_each_cell(cells, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
    const auto sums = sum(cell);
    zip([cell](Rows& to, const auto& from)
            KINCOL_INLINE_LAMBDA { to.rows[cell] = fold_to_doubles(from); },
        staged, sums);
  });
  zip(
      [&](Lanes& total, const Rows& rows) KINCOL_INLINE_LAMBDA {
        const Lanes part = rows.totals(cells);
        total = is_first_tile ? part : total + part;
      },
      totals, staged);
}

/// Takes each cell's first particle as the origin of its positions and velocities, so that a cold,
/// fast or distant cell loses no digits.
template <class Shape>
KINCOL_STAGE void sum_geometry(Block<Shape>& block, const Tile<Shape>& tile) {
  for (std::size_t cell = 0; tile.is_first && cell < block.cells; ++cell) {
    const Piece& piece = block.pieces[cell];
    if (piece.count == 0) {
      continue;
    }
    unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA {
      block.trial[k].constant[cell] = tile.velocity[k][piece.first];
    });
    unrolled<Shape::dims>([&](auto d) KINCOL_INLINE_LAMBDA {
      block.origin[d][cell] = tile.position[d][piece.first];
    });
  }
  if constexpr (Shape::weighted) {
    sum_cells<WeightSums<Rows>>(block.weights, block.cells, tile.is_first,
                                [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
                                  return sum_weights(tile.columns(block, cell));
                                });
  }
  if constexpr (Shape::dims > 0) {
    sum_cells<PositionSums<Rows, Shape::dims>>(block.positions, block.cells, tile.is_first,
                                               [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
                                                 return sum_positions(tile.columns(block, cell));
                                               });
  }
}

/// Sums the velocities about the block's trial field.
template <template <class, std::size_t> class Sums, class Shape>
KINCOL_STAGE void sum_about_trial(Sums<Lanes, Shape::dims>& totals, const Block<Shape>& block,
                                  const Tile<Shape>& tile) {
  using Trial = VelocityField<typename Shape::Vector, Shape::dims>;
  sum_cells<Sums<Rows, Shape::dims>>(
      totals, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
        return sum_velocities<Sums>(tile.columns(block, cell), spread<Trial>(block.trial, cell));
      });
}

template <bool Resample, class Shape>
KINCOL_STAGE void update_block(Block<Shape>& block, const Tile<Shape>& tile) {
  using Coefficients = UpdateCoefficients<typename Shape::Vector, Shape::dims>;
  sum_cells<EnergySums<Rows, Shape::dims>>(
      block.energy_sums, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
        Columns<Shape> columns = tile.columns(block, cell);
        columns.count = block.changes[cell] == 0 ? 0 : columns.count;
        return update_velocities<Resample>(columns, spread<Coefficients>(block.update, cell),
                                           tile.random, block.pieces[cell].first_random);
      });
}

template <class Shape>
KINCOL_STAGE void restore_block(const Block<Shape>& block, const Tile<Shape>& tile) {
  using Coefficients = RestoreCoefficients<typename Shape::Vector, Shape::dims>;
  for_each_cell(block.cells, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
    if (block.changes[cell] == 0) {
      return;
    }
    restore_velocities(tile.columns(block, cell), spread<Coefficients>(block.restore, cell));
  });
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
