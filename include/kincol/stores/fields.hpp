#pragma once

// What a particle may have besides its velocity. Each field is declared here once, and views, tiles
// and the C interface handle them all from the list at the end.
//
// A field has get(store, i) if it is read, and set(store, i, component, value) if it is written.
// Its Members are what a view of such particles offers.

#include <kincol/detail/base/require.hpp>
#include <kincol/stores/concept.hpp>

#include <cstdint>

namespace kincol::detail {

template <class... Fields>
struct FieldList {
  /// visit(field) for each.
  template <class Visit>
  KINCOL_INLINE static void for_each(const Visit& visit) {
    (visit(Fields{}), ...);
  }
};

template <class View>
KINCOL_INLINE const View& as_view(const auto* members) {
  return static_cast<const View&>(*members);
}

namespace fields {

struct Weight {
  static constexpr const char* name = "weight";

  KINCOL_INLINE static double get(WeightedStore auto& store, std::size_t i) {
    return static_cast<double>(store.weight(i));
  }

  template <class View>
  struct Members {
    [[nodiscard]] KINCOL_INLINE double weight(std::size_t i) const {
      return as_view<View>(this).get(Weight{}, i);
    }
  };
};

struct Position {
  static constexpr const char* name = "position";

  KINCOL_INLINE static auto get(PositionedStore auto& store, std::size_t i) {
    return store.position(i).eval();
  }

  template <class View>
  struct Members {
    [[nodiscard]] KINCOL_INLINE auto position(std::size_t i) const {
      return as_view<View>(this).get(Position{}, i);
    }
  };
};

} // namespace fields

using AllFields = FieldList<fields::Weight, fields::Position>;

template <class T, class Field>
concept Reads = requires(T& store, std::size_t i) {
  Field::get(store, i);
};

template <class T, class Field>
concept Writes = requires(T& store, std::size_t i) {
  Field::set(store, i, i, 0.0);
};

} // namespace kincol::detail
