#pragma once

// Between a host's store and a tile. This is the only code that is compiled for each layout.

#include <kincol/detail/group/tile.hpp>
#include <kincol/detail/kernels/transpose.hpp>

#include <algorithm>

namespace kincol::detail::inline KINCOL_ISA {

template <class Particles, class Shape>
inline constexpr bool same_precision = std::same_as<ScalarOf<Particles>, typename Shape::Scalar>;

template <class Particles, class Shape>
inline constexpr bool works_in_place =
    LaidOutAs<Particles, SoaView>&& same_precision<Particles, Shape>;

/// Null unless the records hold nothing but velocities.
template <class Shape, class Particles>
std::byte* packed_records([[maybe_unused]] Particles& store, [[maybe_unused]] std::size_t first) {
  if constexpr (LaidOutAs<Particles, AosView> && same_precision<Particles, Shape>) {
    const auto view = store.velocity_view();
    return view.stride_in_bytes() == 3 * sizeof(ScalarOf<Particles>) ? view.address(first)
                                                                     : nullptr;
  } else {
    return nullptr;
  }
}

template <class Shape, class Particles>
KINCOL_INLINE void read_velocity(Tile<Shape>& tile, std::size_t to, Particles& store,
                                 std::size_t from) {
  const VelocityOf<Particles>& v = store.velocity(from);
  unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA {
    tile.copied[k][to] = static_cast<typename Shape::Scalar>(v.data()[k]);
  });
}

template <class Shape, class Particles>
KINCOL_INLINE void read_position([[maybe_unused]] Tile<Shape>& tile,
                                 [[maybe_unused]] std::size_t to, [[maybe_unused]] Particles& store,
                                 [[maybe_unused]] std::size_t from) {
  if constexpr (Shape::dims > 0) {
    const auto x = fields::Position::get(store, from);
    unrolled<Shape::dims>([&](auto d) KINCOL_INLINE_LAMBDA { tile.copied_others[d][to] = x.data()[d]; });
  }
}

/// An array of doubles is used where it lies.
template <class Shape, class Particles, class Field>
KINCOL_INLINE void read_column(Tile<Shape>& tile, Particles& store, Field field, const Run& run) {
  constexpr std::size_t column = Shape::template column<Field>;
  double* to = tile.copied_others[column].data() + run.first;
  const auto* from = column_of(store, field);
  std::size_t i = 0;
  if constexpr (std::same_as<decltype(from), const double*> && !std::same_as<Field, fields::Species>) {
    if (from != nullptr && tile.is_one_run) {
      tile.others[column] = from + run.source;
      return;
    }
  }
  for (; from != nullptr && i + Floats::size <= run.count; i += Floats::size) {
    for (std::size_t j = 0; j < Floats::size; ++j) { // of fixed length, so that -O2 vectorises it
      to[i + j] = static_cast<double>(from[run.source + i + j]);
    }
  }
  for (; i < run.count; ++i) {
    to[i] = static_cast<double>(Field::get(store, run.source + i));
  }
}

/// Records are read in one pass, each with all its fields. Arrays are read one after the other.
template <class Shape, class Particles>
[[gnu::flatten]] void read_run(Tile<Shape>& tile, Particles& particles, const Run run) {
  LoopCopy<Particles> store = particles;
  tile.in_place = works_in_place<Particles, Shape>;
  unrolled<Shape::columns>([&](auto c) { tile.others[c] = tile.copied_others[c].data(); });
  if constexpr (works_in_place<Particles, Shape>) {
    tile.velocity = store.velocity_view().components();
    for (std::size_t i = 0; i < run.count; ++i) {
      read_position(tile, run.first + i, store, run.source + i);
    }
    Shape::List::for_each([&]<class Field>(Field field) {
      if constexpr (Reads<Particles, Field>) {
        read_column(tile, store, field, run);
      }
    });
  } else {
    tile.velocity = {tile.copied[0].data(), tile.copied[1].data(), tile.copied[2].data()};
    std::size_t i = 0;
    if (std::byte* records =
            Shape::columns == 0 ? packed_records<Shape>(store, run.source) : nullptr) {
      i = unpack_records(records, run.count, tile.velocity_of(run));
    }
    for (; i < run.count; ++i) {
      read_velocity(tile, run.first + i, store, run.source + i);
      read_position(tile, run.first + i, store, run.source + i);
      Shape::List::for_each([&]<class Field>(Field /*field*/) KINCOL_INLINE_LAMBDA {
        if constexpr (Reads<Particles, Field>) {
          tile.copied_others[Shape::template column<Field>][run.first + i] =
              static_cast<double>(Field::get(store, run.source + i));
        }
      });
    }
  }
}

template <class Shape, class Particles>
[[gnu::flatten]] void write_run([[maybe_unused]] const Tile<Shape>& tile,
                                [[maybe_unused]] Particles& particles,
                                [[maybe_unused]] const Run run) {
  if constexpr (!works_in_place<Particles, Shape>) {
    LoopCopy<Particles> store = particles;
    std::size_t i = 0;
    if (std::byte* records = packed_records<Shape>(store, run.source)) {
      i = pack_records(tile.velocity_of(run), run.count, records);
    }
    for (; i < run.count; ++i) {
      const auto component = [&](std::size_t k) KINCOL_INLINE_LAMBDA {
        return static_cast<typename VelocityOf<Particles>::Scalar>(tile.copied[k][run.first + i]);
      };
      store.set_velocity(run.source + i,
                         VelocityOf<Particles>(component(0), component(1), component(2)));
    }
  }
}

/// Asks the cache for what a tile needs of the particles from `begin` to `end`.
template <class Shape, class Particles>
KINCOL_INLINE void prefetch(Particles& store, std::size_t begin, std::size_t end) {
  const auto others = [&](std::size_t i) KINCOL_INLINE_LAMBDA {
    Shape::List::for_each([&](auto field)
                              KINCOL_INLINE_LAMBDA { prefetch_field_of(store, field, i); });
    if constexpr (Shape::dims > 0) {
      prefetch_field_of(store, fields::Position{}, i);
    }
  };
  if constexpr (LaidOutAs<Particles, AosView>) {
    const auto view = store.velocity_view();
    const std::size_t step = std::max(view.stride_in_bytes(), cache_line);
    const std::size_t bytes = (end - begin) * view.stride_in_bytes();
    for (std::size_t byte = 0; byte < bytes; byte += step) {
      prefetch_line(view.address(begin) + byte);
    }
    for (std::size_t i = begin; Shape::columns > 0 && i < end; ++i) {
      others(i);
    }
  } else {
    constexpr std::size_t step =
        LaidOutAs<Particles, SoaView> ? cache_line / sizeof(typename Shape::Scalar) : 1;
    for (std::size_t i = begin; i < end; i += step) {
      prefetch_one(store, i);
      others(i);
    }
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
