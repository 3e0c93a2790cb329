// A step's one way to the host's store and to the random numbers.
#pragma once

#include <kincol/detail/relaxation/lanes/copy.hpp>

#include <algorithm>

namespace kincol::detail::inline KINCOL_ISA {

/// Reads a segment into the tile in small steps, so that other work can fill the waits for memory.
template <class Shape, class Particles>
class Reader {
public:
  KINCOL_INLINE Reader(Tile<Shape>& tile, Particles& store, const Segment& segment)
      : tile_(tile), store_(store), rest_(segment), end_(segment.source + segment.count),
        next_(segment.source),
        packed_(Shape::columns == 0 ? packed_records<Shape>(store, segment.source) : nullptr) {
    if constexpr (in_place) {
      tile.given = {store.velocity_view().components(), true};
    }
    if (!in_place && packed_ == nullptr) {
      for (std::size_t i = segment.source; i < std::min(segment.source + prefetch_lead, end_);
           ++i) {
        prefetch_particle<Shape>(store, i);
      }
    }
  }

  /// Arrays and packed records are only prefetched, since they are read faster at once. So are
  /// records that cannot be prefetched, whose waits then overlap.
  KINCOL_INLINE void step() {
    if (++calls_ % calls_a_stride != 0 || next_ + stride > end_) {
      return;
    }
    if constexpr (in_place) {
      constexpr std::size_t line = cache_line / sizeof(Scalar);
      unrolled<stride / line>([&](std::size_t i) KINCOL_INLINE_LAMBDA {
        unrolled<3>([&](std::size_t k) KINCOL_INLINE_LAMBDA {
          prefetch_line(tile_.given.components[k] + next_ + i * line);
        });
        prefetch_fields<Shape>(store_, next_ + i * line);
      });
    } else if (packed_ != nullptr) {
      for (std::size_t byte = 0; byte < stride * packed_size; byte += cache_line) {
        prefetch_line(packed_ + (next_ - rest_.source) * packed_size + byte);
      }
    } else if constexpr (can_prefetch<Particles>()) {
      read_records(tile_, store_, take(stride), end_ - 1);
    }
    next_ += stride;
  }

  KINCOL_INLINE void finish() {
    if constexpr (in_place) {
      read_arrays(tile_, store_, rest_);
    } else {
      if constexpr (LaidOutAs<Particles, AosView> && Shape::columns == 0) {
        if (packed_ != nullptr) {
          take(unpack_records(packed_, rest_.count, tile_.given.of(rest_)));
        }
      }
      read_records(tile_, store_, rest_, end_ - 1);
    }
  }

private:
  using Scalar = typename Shape::Scalar;
  static constexpr bool in_place = works_in_place<Particles, Shape>;
  static constexpr std::size_t packed_size = 3 * sizeof(Scalar);
  static constexpr std::size_t stride = 16;
  /// The noise calls step() once for each two vectors' worth of particles.
  static constexpr std::size_t calls_a_stride = stride / (2 * lane_count);

  /// The next particles that are not read yet.
  KINCOL_INLINE Segment take(std::size_t count) {
    const Segment part{count, rest_.first, rest_.source};
    rest_ = {rest_.count - count, rest_.first + count, rest_.source + count};
    return part;
  }

  Tile<Shape>& tile_;
  Particles& store_;
  Segment rest_;
  std::size_t end_;
  /// Where the next step starts.
  std::size_t next_;
  const std::byte* packed_;
  std::size_t calls_ = 0;
};

/// The Port to one store and one step's noise.
template <class Shape, class Particles, class Source>
class StorePort final : public Port<Shape> {
public:
  StorePort(Particles& store, const Source& noise, std::uint64_t step)
      : store_(store), stream_(noise.at_step(step)), side_(noise, side_step(step)) {}

  void read(Tile<Shape>& tile, const Segment& segment) override {
    Reader(tile, store_, segment).finish();
  }

  /// Only for arrays. Scattered records wait for their pages, however early they are asked for.
  void prefetch([[maybe_unused]] std::size_t count) override {
    if constexpr (works_in_place<Particles, Shape>) {
      const std::size_t end = std::min(ahead_ + count, size_of(store_));
      for (; ahead_ < end; ahead_ += cache_line / sizeof(double)) {
        prefetch_particle<Shape>(store_, ahead_);
      }
    }
  }

  void write(const Tile<Shape>& tile, const Segment& segment) override {
    write_segment(tile, store_, segment);
  }

  void write_vibration([[maybe_unused]] std::span<const VibrationWrite> writes) override {
    if constexpr (Shape::kinds > vibrational) {
      LoopCopy<Particles> store = store_;
      for (const VibrationWrite& write : writes) {
        if (write.mode < 0) {
          set_if_kept<fields::Energy<vibrational>>(store, write.source, 0, write.value);
        } else {
          set_if_kept<fields::Levels>(store, write.source, static_cast<std::size_t>(write.mode),
                                      write.value);
        }
      }
    }
  }

  void draw_and_read(Tile<Shape>& tile, bool with_uniforms, const Segment& segment) override {
    Reader reader(tile, store_, segment);
    tile.random.draw(stream_, with_uniforms, [&reader]() KINCOL_INLINE_LAMBDA { reader.step(); });
    reader.finish();
    ahead_ = segment.count > 0 ? segment.source + segment.count : ahead_;
  }

  [[nodiscard]] RandomWords cell_words(const Words& ids) const override {
    return one_block_a_lane(stream_, ids, Words(cell_block));
  }

  [[nodiscard]] const BlockSource* side_noise() const override {
    if constexpr (Shape::molecular) {
      return &side_;
    } else {
      return nullptr;
    }
  }

private:
  struct NoSideNoise {
    NoSideNoise(const Source& /*noise*/, std::uint64_t /*step*/) {}
  };

  Particles& store_;
  std::size_t ahead_ = 0;
  decltype(std::declval<const Source&>().at_step(0)) stream_;
  std::conditional_t<Shape::molecular, StreamBlocks<Source>, NoSideNoise> side_;
};

} // namespace kincol::detail::inline KINCOL_ISA
