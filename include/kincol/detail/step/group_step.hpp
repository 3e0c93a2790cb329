#pragma once

// The order of the stages: moments → plan → update → conservation.

#include <kincol/detail/quiet_arithmetic.hpp>
#include <kincol/detail/step/cell_stages.hpp>
#include <kincol/detail/step/particle_stages.hpp>

#include <algorithm>

namespace kincol::detail {
inline namespace KINCOL_ISA {

/// One step of a group whose particles start at `first` in the store. A group that fits a tile is
/// read once and written once; a larger cell streams through the tile in every pass.
template <class Shape, class Particles, class Stream>
class GroupStep {
public:
  GroupStep(Group<Shape>& group, Tile<Shape>& tile, Particles& store, std::size_t first,
            const Stream& stream)
      : blocks_(group.blocks()), tile_(tile), store_(store), stream_(stream), first_(first),
        count_(group.particles()), resident_(count_ <= tile_particles) {}

  template <class Physics>
  void run(const Physics& model) {
    constexpr bool resample = Physics::family == Family::resampling;
    const QuietArithmetic quiet;
    if (resident_) {
      prepare_tile<resample>(0, count_);
    }
    measure();
    plan_blocks(blocks_, model, stream_, temperature_range<ScalarOf<Particles>>);
    if (!resident_ && blocks_[0].changes[0] == 0) {
      return;
    }
    update<resample>();
    conserve();
  }

private:
  // The long members are kept apart from run(), so that all models share them.

  [[gnu::noinline]] void measure() {
    if constexpr (Shape::weighted || Shape::dims > 0) {
      pass([&](auto& block) { sum_geometry(block, tile_); });
    } else {
      if (!resident_) {
        read_tile(0, 1);
      }
      for (auto& block : blocks_) {
        sum_geometry(block, tile_);
      }
    }
    for (auto& block : blocks_) {
      fit_geometry(block);
    }
    if constexpr (Shape::dims > 0) {
      pass([&](auto& block) { sum_about_trial<EnergySums>(block.energy_sums, block, tile_); });
      for (auto& block : blocks_) {
        fit_trial(block);
      }
    }
    const auto sum = [&](auto& block) {
      sum_about_trial<StressSums>(block.stress_sums, block, tile_);
    };
    pass(sum);
    for (auto& block : blocks_) {
      if (find_moments(block, true)) {
        pass_over(block, sum);
        find_moments(block, false);
      }
    }
  }

  template <bool Resample>
  [[gnu::noinline]] void update() {
    for_each_tile([&](std::size_t start, std::size_t length) {
      if (!resident_) {
        prepare_tile<Resample>(start, length);
      }
      for (auto& block : blocks_) {
        update_block<Resample>(block, tile_);
      }
      if (!resident_) {
        tile_.write(store_, first_ + start, 0, length);
      }
    });
  }

  [[gnu::noinline]] void conserve() {
    for (auto& block : blocks_) {
      if (plan_restore(block, true)) {
        EnergySums<Lanes, Shape::dims> second;
        pass_over(block, [&](auto& again) { sum_about_trial<EnergySums>(second, again, tile_); });
        accept_second_sums(block, second);
        plan_restore(block, false);
      }
    }
    for_each_tile([&](std::size_t start, std::size_t length) {
      if (!resident_) {
        read_tile(start, length);
      }
      for (auto& block : blocks_) {
        restore_block(block, tile_);
      }
      write_changed_cells(start, length);
    });
  }

  /// The noise comes first, and hides the wait for the particles.
  template <bool Resample>
  [[gnu::noinline]] void prepare_tile(std::size_t start, std::size_t length) {
    tile_.random.clear();
    for (auto& block : blocks_) {
      for (std::size_t cell = 0; cell < block.cells; ++cell) {
        Piece& piece = block.pieces[cell];
        piece.first_random =
            tile_.random.book(block.id[cell], start, resident_ ? piece.count : length);
      }
    }
    const std::size_t begin = first_ + start;
    tile_.random.template draw<Resample>(
        stream_, [&store = store_, begin, length](std::size_t i) KINCOL_INLINE_LAMBDA {
          if (i < length) {
            prefetch(store, begin + i,
                     begin + std::min(i + decltype(tile_.random)::stride / 2, length));
          }
        });
    read_tile(start, length);
  }

  void read_tile(std::size_t start, std::size_t length) {
    tile_.read(store_, first_ + start, length);
    tile_.is_first = start == 0;
    if (!resident_) {
      blocks_[0].pieces[0].count = length;
    }
  }

  void write_changed_cells(std::size_t start, std::size_t length) {
    std::size_t run = 0;
    for (const auto& block : blocks_) {
      for (std::size_t cell = 0; cell < block.cells; ++cell) {
        if (block.changes[cell] == 0) {
          const Piece& piece = block.pieces[cell];
          tile_.write(store_, first_ + start, run, piece.first);
          run = piece.first + piece.count;
        }
      }
    }
    tile_.write(store_, first_ + start, run, length);
  }

  void for_each_tile(const auto& visit) {
    for (std::size_t start = 0; start < count_; start += tile_particles) {
      visit(start, std::min(tile_particles, count_ - start));
    }
  }

  /// Runs a stage that only reads, over all of a block's particles.
  void pass_over(Block<Shape>& block, const auto& stage) {
    if (resident_) {
      stage(block);
      return;
    }
    for_each_tile([&](std::size_t start, std::size_t length) {
      read_tile(start, length);
      stage(block);
    });
  }

  void pass(const auto& stage) {
    for (auto& block : blocks_) {
      pass_over(block, stage);
    }
  }

  std::span<Block<Shape>> blocks_;
  Tile<Shape>& tile_;
  Particles& store_;
  const Stream& stream_;
  std::size_t first_;
  std::size_t count_;
  bool resident_;
};

} // namespace KINCOL_ISA
} // namespace kincol::detail
