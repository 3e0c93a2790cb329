#pragma once

// The particles of one block in the host's order, with their random numbers.

#include <kincol/detail/group/tile.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Shape>
struct BlockColumns {
  using Scalar = typename Shape::Scalar;
  using Arrays = typename Tile<Shape>::Arrays;

  const Block& block;
  Tile<Shape>& tile;
  Port<Shape>& port;
  bool with_uniforms;
  /// Positions count from each cell's first particle, so that a distant cell loses no digits.
  Coordinates<PerCell<double>, Shape::dims> origin{};

  [[nodiscard]] KINCOL_INLINE std::size_t count(std::size_t cell) const {
    return block.pieces[cell].count;
  }

  /// A part of a cell, whose velocities are read in `from` and written to `to`.
  [[nodiscard]] KINCOL_INLINE Columns<Shape> part(std::size_t cell, std::size_t first,
                                                  std::size_t length, const Arrays& from,
                                                  const Arrays& to) const {
    const Piece& piece = block.pieces[cell];
    const Run run{length, piece.first + first, piece.source + first};
    Columns<Shape> columns{length, from.of(run), to.of(run), {}, {}};
    unrolled<Shape::columns>(
        [&](auto c) KINCOL_INLINE_LAMBDA { columns.others[c] = tile.others[c] + run.first; });
    unrolled<Shape::dims>([&](auto d)
                              KINCOL_INLINE_LAMBDA { columns.origin[d] = origin[d][cell]; });
    return columns;
  }

  /// Calls body(particles, k, sums) for each vector of particles.
  template <class Sums, class Record>
  [[nodiscard]] KINCOL_STAGE Sums sum(const Arrays& from, const Record& coefficients,
                                      const auto& body) const {
    const Coefficients<Scalar, Record> kept(coefficients);
    return sum_cells<Sums, Scalar>(
        [&](std::size_t cell) { return count(cell); },
        [&](std::size_t cell, std::size_t first, std::size_t length, auto& sums)
            KINCOL_INLINE_LAMBDA {
              const auto k = kept.of(cell);
              for_each_vector(part(cell, first, length, from, from),
                              [&](const auto& particles)
                                  KINCOL_INLINE_LAMBDA { body(particles, k, sums); });
            });
  }

  /// Where in the tile the normals of these particles of a cell are. A cell that is larger than a
  /// tile draws them now.
  [[nodiscard]] KINCOL_INLINE std::size_t normals_of(std::size_t cell, std::size_t first,
                                                     std::size_t length) const {
    if (count(cell) <= tile_particles) [[likely]] {
      return block.pieces[cell].first_random + first;
    }
    tile.random.clear();
    tile.random.book(block.id[cell], first - first % quad_size, length + first % quad_size);
    port.draw_and_read(tile, with_uniforms, {0, 0, block.pieces[cell].source});
    return first % quad_size;
  }

  [[nodiscard]] Triangle<Lanes> unit_strain() const {
    return detail::unit_strain(port.cell_words(block.id.lanes()));
  }
};

/// From the columns to ScaledParticles.
template <class Number, std::size_t Dims>
struct Scaling {
  /// The fit of the velocities, and 1/√(RT)
  VelocityField<Number, Dims> mean;
  Number per_speed;
  /// The orthonormal coordinates
  [[no_unique_address]] Coordinates<Affine<Number, Dims>, Dims> axes;

  static auto fields(auto& s) { return tied(s.mean, s.per_speed, s.axes); }
};

/// What a scheme leaves, besides the velocities in the tile's own columns.
template <class Number, std::size_t Dims>
struct Updated {
  EnergySums<Number, Dims> sums;
  /// Σ w Δe in the gas's units, and how many energies the store could not take
  Number internal_gain;
  Number out_of_range;
};

} // namespace kincol::detail::inline KINCOL_ISA
