#pragma once

// Runs a stage over all of a group's particles. The store is read once, and written once at the
// end. A cell that is larger than a tile lies in the workspace meanwhile.

#include <kincol/detail/group/workspace.hpp>
#include <kincol/detail/kernels/variates.hpp>

#include <algorithm>

namespace kincol::detail::inline KINCOL_ISA {

/// The host's store and the noise. They are behind virtual calls, a few a tile, so that a scheme is
/// compiled once for all layouts and generators.
template <class Shape>
class Port {
public:
  virtual void read(Tile<Shape>& tile, const Run& run) = 0;
  virtual void write_velocities(const Tile<Shape>& tile, const Run& run) = 0;
  /// Draws what is booked in the tile, which hides the wait for these particles.
  virtual void draw_and_read(Tile<Shape>& tile, bool with_uniforms, const Run& run) = 0;
  /// The random block that is each cell's own.
  [[nodiscard]] virtual RandomWords cell_words(const Words& ids) const = 0;
  /// Further random numbers, independent of those. Only a molecular gas has them.
  [[nodiscard]] virtual const BlockSource* side_noise() const = 0;
  /// Leaves out the fields that the store lacks.
  virtual void write_fields(std::span<const FieldWrite> writes) = 0;

protected:
  ~Port() = default;
};

/// The workspace must have room for the group.
template <class Shape>
class Passes {
public:
  Passes(Group<Shape>& group, Tile<Shape>& tile, Port<Shape>& port, bool with_uniforms)
      : blocks_(group.blocks()), runs_(group.runs()), tile_(tile), port_(port),
        count_(group.particles()), with_uniforms_(with_uniforms) {
    tile_.is_one_run = runs_.size() == 1;
    tile_.from = tile_.to = tile_.own_arrays(); // the port's own loops come before any pass
    if (!is_resident()) {
      load();
      return;
    }
    book(0);
    port_.draw_and_read(tile_, with_uniforms_, runs_[0]);
    for (const Run& run : runs_.subspan(1)) {
      port_.read(tile_, run);
    }
    tile_.is_first = true;
    tile_.from = tile_.given;
  }

  [[nodiscard]] std::span<Block<Shape>> blocks() const { return blocks_; }
  [[nodiscard]] Tile<Shape>& tile() const { return tile_; }
  [[nodiscard]] Port<Shape>& port() const { return port_; }
  [[nodiscard]] bool is_resident() const { return count_ <= tile_particles; }

  /// stage(b) over all particles of block b.
  void read(std::size_t b, const auto& stage) {
    for_each_tile([&](std::size_t /*start*/) { stage(b); });
  }

  /// The same for all blocks.
  void read(const auto& stage) {
    for_each_tile([&](std::size_t /*start*/) { each_block(stage); });
  }

  /// For a stage that needs only the first particle of each cell.
  void read_first_tile(const auto& stage) {
    turn_to(0);
    each_block(stage);
  }

  /// The first pass that changes velocities, with each particle's random numbers in the tile.
  void change_at_random(const auto& stage) {
    for_each_tile([&](std::size_t start) {
      if (!is_resident()) {
        book(start);
        port_.draw_and_read(tile_, with_uniforms_, {0, 0, runs_[0].source});
        turn_to(start);
      }
      each_block(stage);
    });
    is_updated_ = true;
    tile_.from = tile_.to;
  }

  /// A later one.
  void change(const auto&... block_and_stage) { read(block_and_stage...); }

  /// The last one. It gives the store the velocities and energies of the cells that change.
  void finish(const auto& stage) {
    for_each_tile([&](std::size_t /*start*/) {
      tile_.to = tile_.given;
      each_block(stage);
      if (!tile_.given.are_the_stores) {
        write_velocities();
      }
    });
    if constexpr (Shape::kinds > 0) {
      std::vector<FieldWrite>& writes = of_this_thread<Workspace>().writes;
      std::erase_if(writes, [&](const FieldWrite& write) {
        return blocks_[write.cell / lane_count].changes[write.cell % lane_count] == 0;
      });
      port_.write_fields(writes);
    }
  }

  void each_block(const auto& stage) {
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      stage(b);
    }
  }

private:
  using Scalar = typename Shape::Scalar;

  void for_each_tile(const auto& visit) {
    std::size_t start = 0;
    do {
      turn_to(start);
      visit(start);
      start += tile_particles;
    } while (start < count_);
  }

  [[gnu::noinline]] void book(std::size_t start) {
    tile_.random.clear();
    for (auto& block : blocks_) {
      for (std::size_t cell = 0; cell < block.cells; ++cell) {
        Piece& piece = block.pieces[cell];
        piece.first_random = tile_.random.book(block.id[cell], start, piece.count);
      }
    }
  }

  [[nodiscard]] Run tile_at(std::size_t start) const {
    return {std::min(tile_particles, count_ - start), 0, runs_[0].source + start};
  }

  /// Copies a large cell into the workspace, but for velocities that are columns already.
  [[gnu::noinline]] void load() {
    auto& workspace = of_this_thread<Workspace>();
    for (std::size_t start = 0; start < count_; start += tile_particles) {
      const Run run = tile_at(start);
      port_.read(tile_, run);
      for (std::size_t k = 0; k < 3 && !tile_.given.are_the_stores; ++k) {
        std::copy_n(tile_.copied[k].data(), run.count, workspace.column<Scalar>(k) + start);
      }
      unrolled<Shape::columns>([&](std::size_t c) {
        std::copy_n(tile_.others[c], run.count, workspace.column<double>(3 + c) + start);
      });
    }
  }

  KINCOL_INLINE void turn_to(std::size_t start) {
    if (!is_resident()) {
      show_workspace(start);
    }
  }

  /// Makes the tile a window on a large cell.
  [[gnu::noinline]] void show_workspace(std::size_t start) {
    auto& workspace = of_this_thread<Workspace>();
    static_cast<Run&>(blocks_[0].pieces[0]) = tile_at(start);
    unrolled<3>(
        [&](std::size_t k) { tile_.to.components[k] = workspace.column<Scalar>(k) + start; });
    unrolled<Shape::columns>(
        [&](std::size_t c) { tile_.others[c] = workspace.column<double>(3 + c) + start; });
    tile_.to.are_the_stores = false;
    tile_.from = is_updated_ || !tile_.given.are_the_stores ? tile_.to : tile_.given;
    tile_.is_first = start == 0;
  }

  /// In runs that are as long as they can be.
  void write_velocities() {
    Run run{};
    for (const auto& block : blocks_) {
      for (std::size_t cell = 0; cell < block.cells; ++cell) {
        const Piece& piece = block.pieces[cell];
        if (block.changes[cell] == 0) {
          continue;
        }
        if (piece.source != run.source + run.count || piece.first != run.first + run.count) {
          port_.write_velocities(tile_, run);
          run = {0, piece.first, piece.source};
        }
        run.count += piece.count;
      }
    }
    port_.write_velocities(tile_, run);
  }

  std::span<Block<Shape>> blocks_;
  std::span<const Run> runs_;
  Tile<Shape>& tile_;
  Port<Shape>& port_;
  std::size_t count_;
  bool with_uniforms_;
  bool is_updated_ = false;
};

} // namespace kincol::detail::inline KINCOL_ISA
