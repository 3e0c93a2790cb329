// The view that wraps another store: it picks particles, and may attach one more field.
#pragma once

#include <kincol/detail/particles/field_source.hpp>
#include <kincol/detail/particles/fields.hpp>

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

/// False if a view was given const numbers for a field.
KINCOL_INLINE bool is_writable([[maybe_unused]] const auto& store, [[maybe_unused]] auto field) {
  if constexpr (requires { store.can_write(field); }) {
    return store.can_write(field);
  } else {
    return true;
  }
}

/// Where particle i of a view is in the store beneath all views.
KINCOL_INLINE std::size_t host_index([[maybe_unused]] const auto& store, std::size_t i) {
  if constexpr (requires { store.index_in_host(i); }) {
    return store.index_in_host(i);
  } else {
    return i;
  }
}

/// Whether a store has an internal energy, and keeps it in single precision.
template <class T, class Field>
consteval bool keeps_as_float() {
  if constexpr (requires { T::template is_float<Field>(); }) {
    return T::template is_float<Field>();
  } else {
    return requires(T & store) {
      requires sizeof(Field::stored(store)) == sizeof(float);
    };
  }
}

/// Particles that follow each other.
struct Consecutive {
  std::size_t first;
  std::size_t count;

  [[nodiscard]] std::size_t size() const { return count; }
  std::size_t operator[](std::size_t i) const { return first + i; }

  template <class Base>
  [[nodiscard]] KINCOL_PER_ISA bool is_valid(const Base& base, std::size_t from,
                                             std::size_t length) const {
    return holds(base, first + from, length);
  }
};

/// All particles. With Consecutive, a loop through a stack of views would add up their zero offsets
/// and run out of registers.
struct Whole {
  static constexpr std::size_t first = 0;
  std::size_t count;

  [[nodiscard]] std::size_t size() const { return count; }
  std::size_t operator[](std::size_t i) const { return i; }

  template <class Base>
  [[nodiscard]] KINCOL_PER_ISA bool is_valid(const Base& base, std::size_t from,
                                             std::size_t length) const {
    return holds(base, from, length);
  }
};

/// A field that a view adds to its store, or replaces. Source has get(i), and set(i, component,
/// value) if it can be written.
template <class Field, class Source>
struct Attached {
  using Declaration = Field;
  Source source;
};

struct NothingAttached {
  using Declaration = void;
};

template <class Field>
struct NoMembers {};

template <class View, class Base, class Extra, class List>
struct FieldMembers;

template <class View, class Base, class Extra, class... Fields>
struct FieldMembers<View, Base, Extra, FieldList<Fields...>>
    : std::conditional_t<Reads<Base, Fields> || Writes<Base, Fields> ||
                             std::same_as<typename Extra::Declaration, Fields>,
                         typename Fields::template Members<View>, NoMembers<Fields>>... {};

template <class Extra>
concept WritableSource = requires(const Extra& extra) {
  extra.source.set(0, 0, 0.0);
};

/// Particle i is particle map[i] of another store, with whatever fields that one has.
template <class Argument, class Map, class Extra = NothingAttached>
class Selection : public FieldMembers<Selection<Argument, Map, Extra>,
                                      typename Held<Argument>::Type, Extra, AllFields> {
  using Base = typename Held<Argument>::Type;
  static constexpr bool consecutive = std::same_as<Map, Consecutive> || std::same_as<Map, Whole>;
  template <class Field>
  static constexpr bool attaches = std::same_as<typename Extra::Declaration, Field>;

public:
  using VelocityScalar = ScalarOf<Base>;
  using IsView = std::conditional_t<Held<Argument>::owns, void, Selection>;

  KINCOL_INLINE Selection(Argument&& base, const Map& map, Extra extra = {})
      : base_(std::forward<Argument>(base)), map_(map), extra_(std::move(extra)) {}

  [[nodiscard]] KINCOL_INLINE std::size_t size() const { return map_.size(); }

  [[nodiscard]] KINCOL_INLINE VelocityOf<Base> velocity(std::size_t i) const {
    return (*base_).velocity(map_[i]);
  }

  KINCOL_INLINE void set_velocity(std::size_t i,
                                  const VelocityOf<Base>& velocity) const requires Store<Base> {
    (*base_).set_velocity(map_[i], velocity);
  }

  template <class Field>
  [[nodiscard]] KINCOL_INLINE auto get(Field /*field*/, std::size_t i) const {
    if constexpr (attaches<Field>) {
      return extra_.source.get(i);
    } else {
      return Field::get(*base_, map_[i]);
    }
  }

  template <class Field>
  static consteval bool is_float() {
    if constexpr (attaches<Field>) {
      return sizeof(std::declval<Extra>().source.get(0)) == sizeof(float);
    } else {
      return keeps_as_float<Base, Field>();
    }
  }

  template <class Field>
  static constexpr bool can_set = attaches<Field> ? WritableSource<Extra> : Writes<Base, Field>;

  template <class Field>
  KINCOL_INLINE void set(Field /*field*/, std::size_t i, std::size_t component,
                         double value) const {
    if constexpr (attaches<Field>) {
      extra_.source.set(i, component, value);
    } else {
      Field::set(*base_, map_[i], component, value);
    }
  }

  template <class Field>
  [[nodiscard]] KINCOL_INLINE std::size_t components(Field /*field*/) const {
    if constexpr (attaches<Field>) {
      return extra_.source.components();
    } else {
      return Field::components(*base_);
    }
  }

  template <class Field>
  KINCOL_INLINE void prefetch_field(Field field, [[maybe_unused]] std::size_t i) const {
    if constexpr (attaches<Field>) {
      extra_.source.prefetch(i);
    } else {
      prefetch_field_of(*base_, field, map_[i]);
    }
  }

  template <class Field>
  [[nodiscard]] KINCOL_INLINE bool can_write(Field field) const {
    if constexpr (!attaches<Field>) {
      return is_writable(*base_, field);
    } else if constexpr (requires { extra_.source.is_writable; }) {
      return extra_.source.is_writable;
    } else {
      return true;
    }
  }

  [[nodiscard]] KINCOL_INLINE std::size_t index_in_host(std::size_t i) const {
    return host_index(*base_, map_[i]);
  }

  /// The field as one array, or null.
  template <class Field>
  [[nodiscard]] KINCOL_INLINE const auto* column(Field field,
                                                 [[maybe_unused]] std::size_t component) const {
    if constexpr (attaches<Field>) {
      return extra_.source.column(component);
    } else if constexpr (consecutive) {
      const auto* whole = column_of(*base_, field, component);
      return whole == nullptr ? nullptr : whole + map_.first;
    } else {
      return static_cast<const double*>(nullptr);
    }
  }

  [[nodiscard]] KINCOL_PER_ISA bool has_valid_indices(std::size_t first, std::size_t count) const {
    return map_.is_valid(*base_, first, count);
  }

  static constexpr bool prefetches = can_prefetch<Base>();
  KINCOL_INLINE void prefetch_velocity(std::size_t i) const { prefetch_one(*base_, map_[i]); }

  [[nodiscard]] KINCOL_PER_ISA auto velocity_view() const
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
  [[no_unique_address]] Extra extra_;
};

/// All of a store, with one more field.
template <class Field, class Particles, class Source>
KINCOL_PER_ISA auto attach(Particles&& particles, const Source& source) {
  const Whole all{detail::size_of(particles)};
  return Selection<Particles, Whole, Attached<Field, Source>>(std::forward<Particles>(particles),
                                                              all, {source});
}

} // namespace kincol::detail
