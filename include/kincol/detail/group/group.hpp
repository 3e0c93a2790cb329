#pragma once

// Cells are collided in groups, stage by stage, so that their set-up runs in lanes and their noise
// comes from one loop. No result depends on a cell's group or on its place in it.

#include <kincol/cell.hpp>
#include <kincol/detail/physics/cell/cell_moments.hpp>
#include <kincol/detail/physics/cell/verdict.hpp>
#include <kincol/detail/simd/per_cell.hpp>
#include <utility>

#include <array>
#include <span>

namespace kincol::detail::inline KINCOL_ISA {

/// A group has at most this many cells and particles. A larger cell is alone in its group, and
/// streams through a tile at a time.
inline constexpr std::size_t group_cells = 32;
inline constexpr std::size_t group_blocks = group_cells / lane_count;
inline constexpr std::size_t tile_particles = 2048;

/// A block of a mixture is large, so it is a group by itself.
template <class Shape>
inline constexpr std::size_t blocks_of = Shape::mixed ? 1 : group_blocks;

/// `count` particles that start at `first` in the tile, and at `source` in the store.
struct Run {
  std::size_t count;
  std::size_t first;
  std::size_t source;
};

/// Where a cell's particles and their random numbers are.
struct Piece : Run {
  std::size_t first_random;
};

/// What a block's reports say.
struct Outcome {
  PerCell<double> status, dt_over_tau, nu, prandtl, nu_limited, factors_limited, fell_back,
      step_error_length, fitted_dimensions, noise_error, uneven_weights, uneven_masses, quiet_faded,
      dt_p_over_mu;
  /// How much of a wall's correction was made. It is unset in a block without walls.
  PerCell<double> wall_share;
  Triple<PerCell<double>> mean_velocity, temperatures;
  Triangle<PerCell<double>> theta;
};

/// As many cells as there are lanes, with what every scheme needs of them. Members are in the order
/// in which the stages fill them.
template <class Shape>
struct Block {
  static constexpr std::size_t dims = Shape::dims;
  using Kept = PerCell<typename Shape::Scalar>;

  std::size_t cells;
  PerCell<std::uint64_t> id;
  PerCell<double> count, dt, number_density, density_is_averaged, width, dimensions;
  /// `wall` is unset in a block without walls.
  bool has_walls;
  Triple<PerCell<double>> wall;

  std::array<Piece, lane_count> pieces;
  Coordinates<PerCell<double>, dims> origin;
  /// The field about which velocities are summed.
  VelocityField<Kept, dims> trial;

  /// A uniform cell has only the weights.
  FitSums<Lanes, dims, Shape::weighted> fit_sums;
  LeastSquares<Lanes, dims> geometry;
  StressSums<Lanes, dims> stress_sums;
  CellMoments<Lanes, dims> moments;
  Verdict<Lanes> verdict;

  Outcome outcome;
  /// Zero for a cell that stays as it is.
  PerCell<double> changes;

  /// Set by a scheme that reverses heat fluxes: the cells that have a quadratic drift, and its
  /// γ·√RT, 1/√RT and μ, where RT is that of a particle of unit mass.
  bool has_drift;
  PerCell<double> reverses;
  Triple<Kept> drift;
  Kept per_speed;
  Kept thinning;

  EnergySums<Lanes, dims> energy_sums;
  Restoration<Kept, dims> restore;

  [[nodiscard]] const WeightSums<Lanes>& weights() const { return fit_sums.weights; }
  [[nodiscard]] VelocityField<Lanes, dims> trial_field() const {
    return in_lanes<VelocityField<Lanes, dims>>(trial);
  }
};

template <class Shape>
class Group {
public:
  [[nodiscard]] std::size_t cells() const { return cells_; }
  [[nodiscard]] std::size_t particles() const { return particles_; }
  [[nodiscard]] std::span<Block<Shape>> blocks() {
    return {blocks_.data(), (cells_ + lane_count - 1) / lane_count};
  }
  /// The particles: in one run, unless the host skipped cells.
  [[nodiscard]] std::span<const Run> runs() {
    // Cells follow each other in the store, so there is a gap only if the last one is displaced.
    runs_[0] = {particles_, 0, piece(0).source};
    if (piece(cells_ - 1).source == piece(0).source + piece(cells_ - 1).first) {
      return {runs_.data(), 1};
    }
    for (std::size_t cell = 0; cell < cells_; ++cell) {
      runs_[cell] = piece(cell);
    }
    return {runs_.data(), cells_};
  }

  /// A full block is worth a group of its own once the tile is half full: one more would not fit,
  /// and so would waste lanes.
  [[nodiscard]] bool has_room_for(std::size_t count) const {
    const bool next_block_fits = cells_ % lane_count != 0 || 2 * particles_ <= tile_particles;
    return cells_ == 0 || (cells_ < blocks_of<Shape> * lane_count && next_block_fits &&
                           particles_ + count <= tile_particles);
  }

  /// Adds a cell whose particles start at `source` in the store.
  KINCOL_INLINE void add(const Cell& cell, std::size_t source, std::size_t count) {
    Block<Shape>& block = blocks_[cells_ / lane_count];
    const std::size_t lane = cells_ % lane_count;
    if (lane == 0) {
      block.id = {};
      block.count = {};
      block.dt = {};
      block.number_density = {};
      block.density_is_averaged = {};
      block.width = {};
      block.dimensions = {};
      block.has_walls = false;
      block.origin = {};
      block.trial = {};
    }
    block.cells = lane + 1;
    block.id[lane] = cell.id;
    block.count[lane] = static_cast<double>(static_cast<std::int64_t>(count));
    block.dt[lane] = cell.dt;
    block.number_density[lane] = cell.number_density;
    block.density_is_averaged[lane] = cell.density_is_averaged ? 1.0 : 0.0;
    block.width[lane] = cell.width;
    block.dimensions[lane] = cell.dimensions;
    if ((bits_of(cell.wall[0]) | bits_of(cell.wall[1]) | bits_of(cell.wall[2])) != 0) [[unlikely]] {
      if (!std::exchange(block.has_walls, true)) {
        block.wall = {};
        block.outcome.wall_share = {};
      }
      unrolled<3>([&](auto d) { block.wall[d][lane] = cell.wall[d]; });
    }
    block.pieces[lane] = {{count, particles_, source}, 0};
    ++cells_;
    particles_ += count;
  }

  void clear() { cells_ = particles_ = 0; }

private:
  [[nodiscard]] const Piece& piece(std::size_t cell) const {
    return blocks_[cell / lane_count].pieces[cell % lane_count];
  }

  std::array<Block<Shape>, blocks_of<Shape>> blocks_;
  std::array<Run, group_cells> runs_;
  std::size_t cells_ = 0;
  std::size_t particles_ = 0;
};

} // namespace kincol::detail::inline KINCOL_ISA
