// A host's stores, one for each cell, as one store.
#pragma once

#include <kincol/detail/particles/selection.hpp>

#include <algorithm>
#include <ranges>

namespace kincol::detail {

template <class Stores>
using StoreIn = std::remove_reference_t<std::ranges::range_reference_t<Stores>>;

/// Particle i of store k has the index k·2³² + i.
template <class Stores>
class JoinedStores
    : public FieldMembers<JoinedStores<Stores>, StoreIn<Stores>, NothingAttached, AllFields> {
  using Base = StoreIn<Stores>;
  static_assert(sizeof(std::size_t) >= 8, "a store for each cell needs a 64-bit platform");

public:
  using VelocityScalar = ScalarOf<Base>;
  using IsView = JoinedStores;
  /// As a layout of cells.
  using Index = std::size_t;

  KINCOL_INLINE explicit JoinedStores(Stores& stores)
      : first_(std::ranges::begin(stores)),
        cells_(static_cast<std::size_t>(std::ranges::size(stores))) {}

  [[nodiscard]] KINCOL_INLINE std::size_t cells() const { return cells_; }
  [[nodiscard]] KINCOL_INLINE Base& store(std::size_t k) const {
    return first_[static_cast<std::ranges::range_difference_t<Stores>>(k)];
  }
  [[nodiscard]] KINCOL_INLINE static std::size_t first_index(std::size_t k) { return k << 32; }

  [[nodiscard]] KINCOL_INLINE std::size_t size() const { return first_index(cells_); }

  [[nodiscard]] KINCOL_INLINE VelocityOf<Base> velocity(std::size_t i) const {
    return holder(i).velocity(within(i));
  }
  KINCOL_INLINE void set_velocity(std::size_t i, const VelocityOf<Base>& velocity) const {
    holder(i).set_velocity(within(i), velocity);
  }
  static constexpr bool prefetches = can_prefetch<Base>();
  KINCOL_INLINE void prefetch_velocity(std::size_t i) const { prefetch_one(holder(i), within(i)); }

  template <class Field>
  static constexpr bool can_set = Writes<Base, Field>;

  template <class Field>
  static consteval bool is_float() {
    return keeps_as_float<Base, Field>();
  }

  template <class Field>
  [[nodiscard]] KINCOL_INLINE auto get(Field /*field*/, std::size_t i) const {
    return Field::get(holder(i), within(i));
  }

  template <class Field>
  KINCOL_INLINE void set(Field /*field*/, std::size_t i, std::size_t component,
                         double value) const {
    Field::set(holder(i), within(i), component, value);
  }

  KINCOL_INLINE void prefetch_field(auto field, std::size_t i) const {
    prefetch_field_of(holder(i), field, within(i));
  }

  /// As many as every store has.
  template <class Field>
  [[nodiscard]] KINCOL_INLINE std::size_t components(Field /*field*/) const {
    std::size_t least = SIZE_MAX;
    for (std::size_t k = 0; k < cells_; ++k) {
      least = std::min(least, Field::components(store(k)));
    }
    return least;
  }

private:
  [[nodiscard]] KINCOL_INLINE Base& holder(std::size_t i) const { return store(i >> 32); }
  KINCOL_INLINE static std::size_t within(std::size_t i) { return i & 0xFFFF'FFFF; }

  std::ranges::iterator_t<Stores> first_;
  std::size_t cells_;
};

} // namespace kincol::detail
