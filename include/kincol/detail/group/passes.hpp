#pragma once

// Runs a stage over all of a group's particles. A group that fits a tile is read once and written
// once; a larger cell streams through the tile in every pass.

#include <kincol/detail/group/tile.hpp>
#include <kincol/detail/kernels/variates.hpp>

#include <algorithm>

namespace kincol::detail::inline KINCOL_ISA {

/// For the particle that is at `source` in the store.
struct FieldValue {
  std::size_t source;
  double value;
};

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
  /// Writes some particles' field, if the store has it. `field` is its place in AllFields.
  virtual void write_field(std::size_t field, std::size_t component,
                           std::span<const FieldValue> values) = 0;

protected:
  ~Port() = default;
};

template <class Shape>
class Passes {
public:
  Passes(Group<Shape>& group, Tile<Shape>& tile, Port<Shape>& port, bool with_uniforms)
      : blocks_(group.blocks()), runs_(group.runs()), tile_(tile), port_(port),
        count_(group.particles()), resident_(count_ <= tile_particles),
        with_uniforms_(with_uniforms) {
    tile_.is_one_run = runs_.size() == 1;
    if (resident_) {
      book(0);
      port_.draw_and_read(tile_, with_uniforms_, runs_[0]);
      for (const Run& run : runs_.subspan(1)) {
        port_.read(tile_, run);
      }
      tile_.is_first = true;
    }
  }

  [[nodiscard]] std::span<Block<Shape>> blocks() const { return blocks_; }
  [[nodiscard]] Tile<Shape>& tile() const { return tile_; }
  [[nodiscard]] Port<Shape>& port() const { return port_; }
  [[nodiscard]] bool is_resident() const { return resident_; }

  /// Makes the first particle of each cell readable.
  void peek() {
    if (!resident_) {
      read_tile(0, 1, false);
    }
  }

  /// stage(b), which only reads, over all particles of block b.
  void read(std::size_t b, const auto& stage) {
    for_each_tile(false, [&](const Run& /*run*/) { stage(b); });
  }

  /// The same for all blocks.
  void read(const auto& stage) {
    for_each_tile(false, [&](const Run& /*run*/) { each_block(stage); });
  }

  /// stage(b) changes the velocities of the cells that change.
  void change(const auto& stage) { change_all(false, stage); }

  /// The same for block b alone.
  void change(std::size_t b, const auto& stage) {
    change([&](std::size_t other) { other == b ? stage(b) : void(); });
  }

  /// The same with each particle's random numbers in the tile. A step has one such pass.
  void change_at_random(const auto& stage) { change_all(true, stage); }

  void each_block(const auto& stage) {
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      stage(b);
    }
  }

  /// Gives the store the velocities that it does not have yet.
  void finish() {
    if (!resident_ || tile_.in_place) {
      return;
    }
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

private:
  void change_all(bool at_random, const auto& stage) {
    for_each_tile(at_random, [&](const Run& run) {
      each_block(stage);
      if (!resident_) {
        port_.write_velocities(tile_, run);
      }
    });
  }

  void for_each_tile(bool at_random, const auto& visit) {
    std::size_t start = 0;
    do {
      if (!resident_) {
        read_tile(start, std::min(tile_particles, count_ - start), at_random);
      }
      visit(blocks_[0].pieces[0]);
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

  [[gnu::noinline]] void read_tile(std::size_t start, std::size_t length, bool at_random) {
    Piece& piece = blocks_[0].pieces[0];
    piece.count = length;
    piece.source = runs_[0].source + start;
    if (at_random) {
      book(start);
      port_.draw_and_read(tile_, with_uniforms_, piece);
    } else {
      port_.read(tile_, piece);
    }
    tile_.is_first = start == 0;
  }

  std::span<Block<Shape>> blocks_;
  std::span<const Run> runs_;
  Tile<Shape>& tile_;
  Port<Shape>& port_;
  std::size_t count_;
  bool resident_;
  bool with_uniforms_;
};

} // namespace kincol::detail::inline KINCOL_ISA
