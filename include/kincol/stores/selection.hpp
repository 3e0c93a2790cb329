#pragma once

// The base of the views that wrap another store.

#include <kincol/stores/layout.hpp>

#include <type_traits>
#include <utility>

namespace kincol::detail {

/// Keeps a named store by address, and a view or a temporary by value.
template <class Argument>
class Held {
  using Bare = std::remove_cvref_t<Argument>;
  static constexpr bool by_address = std::is_lvalue_reference_v<Argument> && !View<Bare>;

public:
  using Type = std::conditional_t<by_address, std::remove_reference_t<Argument>, Bare>;

  /// A holder of a temporary store owns particles, so a copy of it is no view of the same ones.
  static constexpr bool owns = !by_address && !View<Bare>;

  explicit Held(Argument&& store) requires by_address : store_(&store) {}
  explicit Held(Argument&& store) requires(!by_address) : store_(std::forward<Argument>(store)) {}

  Type& operator*() const {
    if constexpr (by_address) {
      return *store_;
    } else {
      return store_;
    }
  }

private:
  mutable std::conditional_t<by_address, Type*, Type> store_;
};

/// Particles that follow each other.
struct Consecutive {
  std::size_t first;
  std::size_t count;

  [[nodiscard]] std::size_t size() const { return count; }
  std::size_t operator[](std::size_t i) const { return first + i; }

  template <class Base>
  [[nodiscard]] bool is_valid(const Base& base, std::size_t from, std::size_t length) const {
    return holds(base, first + from, length);
  }
};

/// Particle i is particle map[i] of another store, with whatever members that one has.
template <class Argument, class Map>
class Selection {
  using Base = typename Held<Argument>::Type;
  static constexpr bool consecutive = std::same_as<Map, Consecutive>;

public:
  using VelocityScalar = ScalarOf<Base>;

  Selection(Argument&& base, const Map& map) : base_(std::forward<Argument>(base)), map_(map) {}

  [[nodiscard]] std::size_t size() const { return map_.size(); }

  [[nodiscard]] VelocityOf<Base> velocity(std::size_t i) const {
    return (*base_).velocity(map_[i]);
  }

  void set_velocity(std::size_t i, const VelocityOf<Base>& velocity) const requires Store<Base> {
    (*base_).set_velocity(map_[i], velocity);
  }

  [[nodiscard]] double weight(std::size_t i) const requires WeightedStore<Base> {
    return (*base_).weight(map_[i]);
  }

  [[nodiscard]] auto position(std::size_t i) const requires PositionedStore<Base> {
    return (*base_).position(map_[i]).eval();
  }

  [[nodiscard]] bool has_valid_indices(std::size_t first, std::size_t count) const {
    return map_.is_valid(*base_, first, count);
  }

  KINCOL_PER_ISA void prefetch_velocity(std::size_t i) const { prefetch_one(*base_, map_[i]); }

  [[nodiscard]] auto velocity_view() const
      requires(consecutive && (LaidOutAs<Base, SoaView> || LaidOutAs<Base, AosView>)) {
    const auto whole = (*base_).velocity_view();
    if constexpr (LaidOutAs<Base, SoaView>) {
      const auto [vx, vy, vz] = whole.components();
      return SoaView{vx + map_.first, vy + map_.first, vz + map_.first, size()};
    } else {
      return AosView{reinterpret_cast<VelocityScalar*>(whole.address(map_.first)), size(),
                     whole.stride_in_bytes()};
    }
  }

private:
  Held<Argument> base_;
  Map map_;
};

template <class Argument, class Map>
struct SelectionView : Selection<Argument, Map> {
  using IsView = std::conditional_t<Held<Argument>::owns, void, SelectionView>;
  using Selection<Argument, Map>::Selection;
};

} // namespace kincol::detail
