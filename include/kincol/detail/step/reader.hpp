#pragma once

#include <kincol/detail/step/copy.hpp>

#include <algorithm>

namespace kincol::detail::inline KINCOL_ISA {

/// Reads a run into the tile in small steps, so that other work can fill the waits for memory.
template <class Shape, class Particles>
class Reader {
public:
  KINCOL_INLINE Reader(Tile<Shape>& tile, Particles& store, const Run& run)
      : tile_(tile), store_(store), rest_(run), end_(run.source + run.count), next_(run.source),
        packed_(Shape::columns == 0 ? packed_records<Shape>(store, run.source) : nullptr) {
    if constexpr (in_place) {
      tile.given = {store.velocity_view().components(), true};
    }
    if (!in_place && packed_ == nullptr) {
      for (std::size_t i = run.source; i < std::min(run.source + prefetch_lead, end_); ++i) {
        prefetch_particle<Shape>(store, i);
      }
    }
  }

  /// Arrays and packed records are only prefetched, since they are read faster at once.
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
    } else {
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
  KINCOL_INLINE Run take(std::size_t count) {
    const Run part{count, rest_.first, rest_.source};
    rest_ = {rest_.count - count, rest_.first + count, rest_.source + count};
    return part;
  }

  Tile<Shape>& tile_;
  Particles& store_;
  Run rest_;
  std::size_t end_;
  /// Where the next step starts.
  std::size_t next_;
  const std::byte* packed_;
  std::size_t calls_ = 0;
};

} // namespace kincol::detail::inline KINCOL_ISA
