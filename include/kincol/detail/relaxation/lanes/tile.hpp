// A group's particles and their random numbers, as columns.
#pragma once

#include <kincol/detail/base/memory.hpp>
#include <kincol/detail/gas/table.hpp>
#include <kincol/detail/moments/cell_moments.hpp>
#include <kincol/detail/particles/field_source.hpp>
#include <kincol/detail/relaxation/lanes/columns.hpp>
#include <kincol/detail/relaxation/lanes/group.hpp>
#include <kincol/detail/relaxation/scaled_cell.hpp>
#include <kincol/detail/rng/variates.hpp>

#include <memory>

namespace kincol::detail::inline KINCOL_ISA {

// The particles of a group as columns, whatever the store's layout. A step gives the store nothing
// until it knows that the result is sound. Meanwhile they lie in their thread's workspace, which
// grows to the largest group and is then reused.

/// A new vibrational energy or level, for the particle that is at `source` in the store.
struct VibrationWrite {
  std::size_t source;
  double value;
  /// The mode of a level, or −1 for the energy.
  std::int16_t mode;
  /// The cell's place in its bundle.
  std::uint8_t cell;
};

/// In a mixture, a species with no more particles than this shares its vectors with other cells,
/// unless its cell is large. A pure gas gains nothing by that.
inline constexpr std::size_t short_run = 40;
inline constexpr std::size_t most_with_short_runs = 200;
static_assert(short_run <= NormalBuffer<0>::margin);

template <class Shape>
struct Tile {
  using Scalar = typename Shape::Scalar;
  using Packet = ScaledParticle<Floats, Shape::dims, Shape::kinds>;

  /// Three arrays of velocities: the store's own, or the tile's.
  struct Arrays {
    Triple<Scalar*> components;
    bool are_the_stores;

    [[nodiscard]] KINCOL_INLINE std::size_t start_of(const Segment& segment) const {
      return are_the_stores ? segment.source : segment.first;
    }

    [[nodiscard]] KINCOL_INLINE Triple<Scalar*> of(const Segment& segment) const {
      const std::size_t i = start_of(segment);
      return {components[0] + i, components[1] + i, components[2] + i};
    }
  };

  /// Only a molecular gas has one.
  const GasTable* table;
  bool is_one_segment;
  /// Where the port left the velocities: in the store if they are columns already, else in
  /// `copied`.
  Arrays given;
  Arrays copied;
  /// The other columns, which may be the store's if the group is one segment.
  std::array<const double*, Shape::columns> others;
  std::array<double*, Shape::columns> copied_others;
  std::uint8_t* species;

  // For SortedRuns, a bundle at a time.
  Packet* packets;
  std::uint32_t* order;
  std::size_t* places;
  VibrationWrite* writes;
  FourNormals* pair_normals;

  NormalBuffer<tile_particles + group_cells * quad_size> random;

  /// For a group of so many particles. Returns false if there is no memory.
  bool make_room(Workspace& workspace, std::size_t particles, bool is_sorted) {
    // Room for a whole tile keeps the layout the same from group to group.
    const std::size_t count = std::max(particles, tile_particles);
    const std::size_t padded =
        count + lane_count * Floats::size * (Shape::mixed ? table->size() + 1 : 1);
    const bool has_room = workspace.lay_out([&](const auto& take) {
      zip([&](Scalar*& column) { take(column, count); }, copied.components);
      zip([&](double*& column) { take(column, count); }, copied_others);
      if (is_sorted) {
        take(packets, padded / Floats::size + (Shape::mixed ? table->size() * short_run / 2 : 0));
      }
      if constexpr (Shape::mixed) {
        take(species, count);
        take(order, padded);
        take(places, padded);
        take(pair_normals, table->size() * (table->size() - 1) / 2 + 2);
      }
      if constexpr (Shape::kinds > vibrational) {
        take(writes, count * (1 + table->most_levels));
      }
    });
    copied.are_the_stores = false;
    given = copied;
    zip([](const double*& column, const double* own) { column = own; }, others, copied_others);
    return has_room;
  }
};

/// The host's store and the random numbers. They are behind virtual calls, a few a group, so that a
/// scheme is compiled once for all layouts and generators.
template <class Shape>
class Port {
public:
  virtual void read(Tile<Shape>& tile, const Segment& segment) = 0;
  /// Draws what is booked in the tile, which hides the wait for these particles.
  virtual void draw_and_read(Tile<Shape>& tile, bool with_uniforms, const Segment& segment) = 0;
  /// Asks the cache for so many more of the particles that follow the group.
  virtual void prefetch(std::size_t count) = 0;
  /// The velocities, unless they are the store's own, and the rotational energies.
  virtual void write(const Tile<Shape>& tile, const Segment& segment) = 0;
  /// Leaves out the levels if the store lacks them.
  virtual void write_vibration(std::span<const VibrationWrite> writes) = 0;
  /// The random block that is each cell's own.
  [[nodiscard]] virtual RandomWords cell_words(const Words& ids) const = 0;
  /// Further random numbers, independent of those. Only a molecular gas has them.
  [[nodiscard]] virtual const BlockSource* side_noise() const = 0;

protected:
  ~Port() = default;
};

// The particles of one bundle in the host's order, with their random numbers.

template <class Shape>
struct BundleColumns {
  using Scalar = typename Shape::Scalar;
  using Arrays = typename Tile<Shape>::Arrays;

  const Bundle& bundle;
  Tile<Shape>& tile;
  Port<Shape>& port;
  bool with_uniforms;
  /// Positions count from each cell's first particle, so that a distant cell loses no digits.
  Coordinates<PerCell<double>, Shape::dims> origin{};

  [[nodiscard]] KINCOL_INLINE std::size_t count(std::size_t cell) const {
    return bundle.pieces[cell].count;
  }

  /// A part of a cell, whose velocities are read in `from` and written to `to`.
  [[nodiscard]] KINCOL_INLINE Columns<Shape> part(std::size_t cell, std::size_t first,
                                                  std::size_t length, const Arrays& from,
                                                  const Arrays& to) const {
    const Piece& piece = bundle.pieces[cell];
    const Segment segment{length, piece.first + first, piece.source + first};
    Columns<Shape> columns{length, from.of(segment), to.of(segment), {}, {}};
    unrolled<Shape::columns>(
        [&](auto c) KINCOL_INLINE_LAMBDA { columns.others[c] = tile.others[c] + segment.first; });
    unrolled<Shape::dims>([&](auto d)
                              KINCOL_INLINE_LAMBDA { columns.origin[d] = origin[d][cell]; });
    return columns;
  }

  /// All cells at once, with each one's origin in its lane.
  [[nodiscard]] KINCOL_INLINE Columns<Shape> across() const {
    return {0, tile.given.components, tile.given.components, tile.others,
            in_lanes<Coordinates<Lanes, Shape::dims>>(origin)};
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
      return bundle.pieces[cell].first_random + first;
    }
    tile.random.clear();
    tile.random.book(bundle.id[cell], first - first % quad_size, length + first % quad_size);
    port.draw_and_read(tile, with_uniforms, {0, 0, bundle.pieces[cell].source});
    return first % quad_size;
  }

  [[nodiscard]] Triangle<Lanes> unit_strain() const {
    return detail::unit_strain(port.cell_words(bundle.id.lanes()));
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
