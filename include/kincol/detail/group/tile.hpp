#pragma once

// The particles of a group as columns, whatever the store's layout.

#include <kincol/detail/group/group.hpp>
#include <kincol/detail/kernels/columns.hpp>
#include <kincol/detail/kernels/normals.hpp>
#include <kincol/stores/layout.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Shape>
struct Tile {
  using Scalar = typename Shape::Scalar;
  /// An odd number of cache lines, so that columns do not share cache sets.
  static constexpr std::size_t column_length = tile_particles + cache_line / sizeof(Scalar);
  template <class T, std::size_t Count>
  using Buffers = std::array<std::array<T, column_length>, Count>;

  /// Three arrays of velocities: the store's own, or those of the tile or the workspace.
  struct Arrays {
    Triple<Scalar*> components;
    bool are_the_stores;

    [[nodiscard]] KINCOL_INLINE Triple<Scalar*> of(const Run& run) const {
      const std::size_t i = are_the_stores ? run.source : run.first;
      return {components[0] + i, components[1] + i, components[2] + i};
    }
  };

  /// Where the port left the velocities: in the store if they are columns already, else in
  /// `copied`.
  Arrays given;
  /// What the present pass reads, and where it writes.
  Arrays from;
  Arrays to;
  /// The other columns, which may be the store's if the group is one run. The energies never are.
  std::array<const double*, Shape::columns> others;
  bool is_one_run;
  /// False for the later tiles of a large cell, whose sums add to those before.
  bool is_first;
  /// In a mixture: a bit for each species that the group has shown so far.
  std::uint64_t species_seen;
  alignas(cache_line) Buffers<Scalar, 3> copied;
  alignas(cache_line) Buffers<double, Shape::columns> copied_others;
  NormalBuffer<tile_particles + group_cells * quad_size> random;

  [[nodiscard]] KINCOL_INLINE Arrays own_arrays() {
    return {{copied[0].data(), copied[1].data(), copied[2].data()}, false};
  }

  [[nodiscard]] KINCOL_INLINE Columns<Shape> columns(const Run& run) const {
    Columns<Shape> result{run.count, from.of(run), to.of(run), {}, {}};
    unrolled<Shape::columns>(
        [&](auto c) KINCOL_INLINE_LAMBDA { result.others[c] = others[c] + run.first; });
    return result;
  }

  [[nodiscard]] KINCOL_INLINE Columns<Shape> columns(const Block<Shape>& block,
                                                     std::size_t cell) const {
    Columns<Shape> result = columns(block.pieces[cell]);
    unrolled<Shape::dims>([&](auto d)
                              KINCOL_INLINE_LAMBDA { result.origin[d] = block.origin[d][cell]; });
    return result;
  }

  /// The same, but empty for a cell that stays as it is.
  [[nodiscard]] KINCOL_INLINE Columns<Shape> changing_columns(const Block<Shape>& block,
                                                              std::size_t cell) const {
    Columns<Shape> result = columns(block, cell);
    result.count = block.changes[cell] == 0 ? 0 : result.count;
    return result;
  }
};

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
template <class Totals, class Sum>
KINCOL_INLINE void sum_cells(Totals& totals, std::size_t cells, bool is_first_tile,
                             const Sum& sum) {
  std::array<Rows, leaf_count<Totals>()> staged;
  for_each_cell(cells, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
    const auto sums = sum(cell);
    Rows* rows = staged.data();
    zip([&](const auto& lanes) KINCOL_INLINE_LAMBDA { (*rows++)[cell] = fold_to_doubles(lanes); },
        sums);
  });
  add_up(staged.data(), staged.size(), cells);
  const Rows* rows = staged.data();
  zip(
      [&](Lanes& total) KINCOL_INLINE_LAMBDA {
        const Lanes& part = (*rows++)[0];
        total = is_first_tile ? part : total + part;
      },
      totals);
}

} // namespace kincol::detail::inline KINCOL_ISA
