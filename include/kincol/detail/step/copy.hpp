#pragma once

// Between a host's store and a tile. This is the only code that is compiled for each layout.

#include <kincol/detail/group/tile.hpp>
#include <kincol/detail/kernels/transpose.hpp>

#include <algorithm>

namespace kincol::detail::inline KINCOL_ISA {

template <class Particles, class Shape>
inline constexpr bool same_precision = std::same_as<ScalarOf<Particles>, typename Shape::Scalar>;

template <class Particles, class Shape>
inline constexpr bool works_in_place = (same_precision<Particles, Shape> &&
                                        LaidOutAs<Particles, SoaView>);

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
    auto value = static_cast<typename Shape::Scalar>(v.data()[k]);
    if constexpr (Shape::weighted && std::same_as<ScalarOf<Particles>, float>) {
      // What is too large to square in float must be so here too, however small its weight.
      value = std::abs(value) > 1e19 ? 1e300 : value;
    }
    tile.copied[k][to] = value;
  });
}

template <class Shape, class Particles>
KINCOL_INLINE void read_position([[maybe_unused]] Tile<Shape>& tile,
                                 [[maybe_unused]] std::size_t to, [[maybe_unused]] Particles& store,
                                 [[maybe_unused]] std::size_t from) {
  if constexpr (Shape::dims > 0) {
    const auto x = fields::Position::get(store, from);
    unrolled<Shape::dims>([&](auto d)
                              KINCOL_INLINE_LAMBDA { tile.copied_others[d][to] = x.data()[d]; });
  }
}

/// An array of weights is used where it lies.
template <class Shape, class Particles, class Field>
KINCOL_INLINE void read_column(Tile<Shape>& tile, Particles& store, Field field, const Run& run) {
  constexpr std::size_t column = Shape::template column<Field>;
  double* to = tile.copied_others[column].data() + run.first;
  const auto* from = column_of(store, field);
  if (reinterpret_cast<std::uintptr_t>(from) % sizeof(*from) != 0) {
    from = nullptr;
  }
  std::size_t i = 0;
  if constexpr (std::same_as<decltype(from), const double*> &&
                std::same_as<Field, fields::Weight>) {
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

template <class Shape, class Particles>
KINCOL_INLINE void prefetch_fields([[maybe_unused]] Particles& store,
                                   [[maybe_unused]] std::size_t i) {
  Shape::List::for_each([&](auto field)
                            KINCOL_INLINE_LAMBDA { prefetch_field_of(store, field, i); });
  if constexpr (Shape::dims > 0) {
    prefetch_field_of(store, fields::Position{}, i);
  }
}

/// Asks the cache for what a tile needs of particle i.
template <class Shape, class Particles>
KINCOL_INLINE void prefetch_particle(Particles& store, std::size_t i) {
  prefetch_one(store, i);
  prefetch_fields<Shape>(store, i);
}

/// For velocities that are used where they lie. The other fields are read one after the other.
template <class Shape, class Particles>
[[gnu::flatten]] void read_arrays(Tile<Shape>& tile, Particles& particles, const Run run) {
  LoopCopy<Particles> store = particles;
  for (std::size_t i = 0; i < run.count; ++i) {
    read_position(tile, run.first + i, store, run.source + i);
  }
  Shape::List::for_each([&]<class Field>(Field field) {
    if constexpr (Reads<Particles, Field>) {
      read_column(tile, store, field, run);
    }
  });
}

/// How many particles a prefetch runs ahead of the copy: enough to hide the wait for memory, and
/// few enough for the first cache.
inline constexpr std::size_t prefetch_lead = 96;

/// Reads each record with all its fields, and prefetches later ones up to number `last`.
template <class Shape, class Particles>
[[gnu::flatten, gnu::noinline]] void read_records(Tile<Shape>& tile, Particles& particles,
                                                  const Run run, std::size_t last) {
  LoopCopy<Particles> store = particles;
  for (std::size_t i = 0; i < run.count; ++i) {
    if (const std::size_t later = run.source + i + prefetch_lead; later <= last) {
      prefetch_particle<Shape>(store, later);
    }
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

template <class Shape, class Particles>
[[gnu::flatten]] void write_run([[maybe_unused]] const Tile<Shape>& tile,
                                [[maybe_unused]] Particles& particles,
                                [[maybe_unused]] const Run run) {
  if constexpr (!works_in_place<Particles, Shape>) {
    LoopCopy<Particles> store = particles;
    std::size_t i = 0;
    if (std::byte* records = packed_records<Shape>(store, run.source)) {
      i = pack_records(tile.given.of(run), run.count, records);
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

} // namespace kincol::detail::inline KINCOL_ISA
