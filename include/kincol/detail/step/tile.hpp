#pragma once

// The particles of a group as columns, whatever the store's layout.

#include <kincol/detail/step/group.hpp>
#include <kincol/kernels/transpose.hpp>
#include <kincol/profile.hpp>
#include <kincol/stores/layout.hpp>

#include <algorithm>

namespace kincol::detail {
inline namespace KINCOL_ISA {

template <class Particles, class InCell>
consteval auto shape_of() {
  if constexpr (std::same_as<InCell, LinearFit>) {
    using Position = decltype(std::declval<const Particles&>().position(0));
    return ParticleShape<double, std::size_t{vector_size<Position>}, WeightedStore<Particles>>{};
  } else if constexpr (WeightedStore<Particles>) {
    return ParticleShape<double, 0, true>{};
  } else {
    return ParticleShape<ScalarOf<Particles>, 0, false>{};
  }
}

/// Weights and positions in SI units would overflow or underflow in float, so they bring doubles.
template <class Particles, class InCell>
using ShapeOf = decltype(shape_of<Particles, InCell>());

template <class Shape>
struct Tile {
  using Scalar = typename Shape::Scalar;
  /// An odd number of cache lines, so that columns do not share cache sets.
  static constexpr std::size_t room = tile_particles + cache_line / sizeof(Scalar);
  template <class T, std::size_t Count>
  using Buffers = std::array<std::array<T, room>, Count>;

  /// The host's own arrays if they are columns already, else `copied`.
  Triple<Scalar*> velocity;
  /// False for the later tiles of a large cell, whose sums add to those before.
  bool is_first;
  alignas(cache_line) Buffers<Scalar, 3> copied;

  alignas(cache_line) Buffers<double, Shape::dims> position;
  alignas(cache_line) Buffers<double, Shape::weighted ? 1 : 0> weight;
  NormalBuffer<tile_particles + group_cells * quad_size> random;

  [[nodiscard]] KINCOL_INLINE Triple<Scalar*> velocity_at(std::size_t i) const {
    return {velocity[0] + i, velocity[1] + i, velocity[2] + i};
  }

  [[nodiscard]] KINCOL_INLINE Columns<Shape> columns(const Block<Shape>& block,
                                                     std::size_t cell) const {
    const Piece& piece = block.pieces[cell];
    Columns<Shape> result{piece.count, velocity_at(piece.first), nullptr, {}, {}};
    if constexpr (Shape::weighted) {
      result.weight = weight[0].data() + piece.first;
    }
    unrolled<Shape::dims>([&](auto d) KINCOL_INLINE_LAMBDA {
      result.position[d] = position[d].data() + piece.first;
      result.origin[d] = block.origin[d][cell];
    });
    return result;
  }

  /// Takes `count` particles of the store, from the one numbered `first`.
  template <class Particles>
  void read(Particles& particles, std::size_t first, std::size_t count) {
    LoopCopy<Particles> store = particles;
    if constexpr (in_place<Particles>) {
      const auto [vx, vy, vz] = store.velocity_view().components();
      velocity = {vx + first, vy + first, vz + first};
    } else {
      velocity = {copied[0].data(), copied[1].data(), copied[2].data()};
      std::size_t i = 0;
      if (std::byte* records = packed_records(store, first)) {
        i = unpack_records(records, count, velocity);
      }
      for (; i < count; ++i) {
        const VelocityOf<Particles>& v = store.velocity(first + i);
        unrolled<3>([&](auto k)
                        KINCOL_INLINE_LAMBDA { copied[k][i] = static_cast<Scalar>(v.data()[k]); });
      }
    }
    if constexpr (Shape::weighted) {
      for (std::size_t i = 0; i < count; ++i) {
        weight[0][i] = static_cast<double>(store.weight(first + i));
      }
    }
    if constexpr (Shape::dims > 0) {
      for (std::size_t i = 0; i < count; ++i) {
        const Eigen::Vector<double, Shape::dims> x =
            store.position(first + i).template cast<double>();
        unrolled<Shape::dims>([&](auto d) KINCOL_INLINE_LAMBDA { position[d][i] = x.data()[d]; });
      }
    }
  }

  /// Gives back the velocities from `begin` to `end` of a tile that was read at `first`.
  template <class Particles>
  void write(Particles& particles, std::size_t first, std::size_t begin, std::size_t end) const {
    if constexpr (!in_place<Particles>) {
      LoopCopy<Particles> store = particles;
      using Component = typename VelocityOf<Particles>::Scalar;
      std::size_t i = begin;
      if (std::byte* records = packed_records(store, first + i)) {
        i += pack_records(velocity_at(i), end - i, records);
      }
      for (; i < end; ++i) {
        store.set_velocity(first + i, VelocityOf<Particles>(static_cast<Component>(copied[0][i]),
                                                            static_cast<Component>(copied[1][i]),
                                                            static_cast<Component>(copied[2][i])));
      }
    }
  }

private:
  template <class Particles>
  static constexpr bool in_place =
      LaidOutAs<Particles, SoaView>&& std::same_as<ScalarOf<Particles>, Scalar>;

  /// Null unless the records hold nothing but velocities.
  template <class Particles>
  static std::byte* packed_records([[maybe_unused]] Particles& store,
                                   [[maybe_unused]] std::size_t first) {
    if constexpr (LaidOutAs<Particles, AosView> && std::same_as<ScalarOf<Particles>, Scalar>) {
      const auto view = store.velocity_view();
      return view.stride_in_bytes() == 3 * sizeof(Scalar) ? view.address(first) : nullptr;
    } else {
      return nullptr;
    }
  }
};

/// Asks the cache for the velocities from `begin` to `end`.
template <class Particles>
KINCOL_INLINE void prefetch(Particles& store, std::size_t begin, std::size_t end) {
  constexpr std::size_t per_line = cache_line / sizeof(ScalarOf<Particles>);
  if constexpr (LaidOutAs<Particles, SoaView>) {
    for (std::size_t i = begin; i < end; i += per_line) {
      prefetch_one(store, i);
    }
  } else if constexpr (LaidOutAs<Particles, AosView>) {
    const auto view = store.velocity_view();
    const std::size_t step = std::max(view.stride_in_bytes(), cache_line);
    const std::size_t bytes = (end - begin) * view.stride_in_bytes();
    for (std::size_t byte = 0; byte < bytes; byte += step) {
      prefetch_line(view.address(begin) + byte);
    }
  } else {
    for (std::size_t i = begin; i < end; ++i) {
      prefetch_one(store, i);
    }
  }
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
