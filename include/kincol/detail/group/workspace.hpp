#pragma once

// A step gives the store nothing until it knows that the result is sound. What does not fit the
// tile meanwhile is kept here.

#include <kincol/detail/base/memory.hpp>
#include <kincol/detail/gas/table.hpp>
#include <kincol/detail/group/tile.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// A new internal energy or level, for the particle that is at `source` in the store.
struct FieldWrite {
  std::size_t source;
  double value;
  /// Its place in AllFields, and the mode of a level.
  std::uint8_t field;
  std::uint8_t component;
  /// The cell's place in its group.
  std::uint8_t cell;
};

class Workspace {
public:
  std::vector<FieldWrite> writes;

  /// For a group of this many particles. Returns false if there is no memory.
  template <class Shape>
  bool make_room(std::size_t count, const GasTable* gas) {
    if (Shape::kinds == 0 && count <= tile_particles) {
      return true;
    }
    return finds_memory([&] {
      if constexpr (Shape::kinds > 0) {
        writes.clear();
        writes.reserve(std::max(std::bit_ceil(count), tile_particles) *
                       (Shape::kinds + gas->most_levels));
      }
      if (count > tile_particles) {
        // An odd number of cache lines, so that columns do not share cache sets.
        length_ = round_up(count, tile_particles) + Tile<Shape>::column_length - tile_particles;
        grow(buffer<typename Shape::Scalar>(), (3 + Shape::columns) * length_);
      }
    });
  }

  /// Of a cell that is larger than a tile: the velocities, and then the other columns.
  template <class T>
  [[nodiscard]] T* column(std::size_t k) {
    return buffer<T>().data() + k * length_;
  }

private:
  template <class T>
  std::vector<T>& buffer() {
    if constexpr (std::same_as<T, float>) {
      return floats_;
    } else {
      return doubles_;
    }
  }

  std::vector<float> floats_;
  std::vector<double> doubles_;
  std::size_t length_ = 0;
};

} // namespace kincol::detail::inline KINCOL_ISA
