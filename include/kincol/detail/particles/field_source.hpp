// How a host's field lies in memory, and the one way to read and write it.
#pragma once

#include <kincol/detail/base/isa.hpp>
#include <kincol/detail/base/memory.hpp>
#include <kincol/stores/aos.hpp>
#include <kincol/stores/soa.hpp>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <ranges>
#include <string>

namespace kincol::detail {

// What the library can learn of where a store's velocities lie.

template <class T, template <class> class Layout>
concept LaidOutAs = requires(T& store) {
  { store.velocity_view() } -> std::convertible_to<Layout<ScalarOf<T>>>;
};

/// A field of a store, or one of its components, as one array. Null if it is not known to be one.
template <class T, class Field>
KINCOL_INLINE const auto* column_of(T& store, Field field,
                                    [[maybe_unused]] std::size_t component = 0) {
  if constexpr (requires {
                  store.column(field, component);
                  typename T::IsView;
                }) {
    return store.column(field, component);
  } else {
    return static_cast<const double*>(nullptr);
  }
}

/// A loop's own copy of a view stays in registers, where any write could alias the original.
template <class T>
using LoopCopy = std::conditional_t<View<T>, T, T&>;

inline namespace KINCOL_ISA {

KINCOL_INLINE void prefetch_line(const void* address) {
  __builtin_prefetch(address);
  asm volatile(""); // or GCC finds that the caller has no effect, and drops it
}

/// Whether the store says where its particles are.
template <class T>
consteval bool can_prefetch() {
  if constexpr (requires { T::prefetches; }) {
    return T::prefetches;
  } else {
    return LaidOutAs<T, SoaView> || LaidOutAs<T, AosView> || StoreWithAddresses<T>;
  }
}

/// Asks the cache for the velocity of particle i, if the store says where that is.
template <class T>
KINCOL_INLINE void prefetch_one(T& store, std::size_t i) {
  if constexpr (requires { T::prefetches; }) {
    store.prefetch_velocity(i);
  } else if constexpr (LaidOutAs<T, SoaView>) {
    const auto [vx, vy, vz] = store.velocity_view().components();
    prefetch_line(vx + i);
    prefetch_line(vy + i);
    prefetch_line(vz + i);
  } else if constexpr (LaidOutAs<T, AosView>) {
    const std::byte* vx = store.velocity_view().address(i);
    prefetch_line(vx);
    prefetch_line(vx + 3 * sizeof(ScalarOf<T>) - 1);
  } else if constexpr (StoreWithAddresses<T>) {
    const auto* address = store.prefetch_address(i);
    constexpr std::size_t bytes =
        std::clamp(sizeof(*address), 3 * sizeof(ScalarOf<T>), 4 * cache_line);
    for (std::size_t byte = 0; byte < bytes + cache_line - 1; byte += cache_line) {
      prefetch_line(reinterpret_cast<const std::byte*>(address) + std::min(byte, bytes - 1));
    }
  }
}

template <class T, class Field>
KINCOL_INLINE void prefetch_field_of([[maybe_unused]] T& store, [[maybe_unused]] Field field,
                                     [[maybe_unused]] std::size_t i) {
  if constexpr (requires { store.prefetch_field(field, i); }) {
    store.prefetch_field(field, i);
  }
}

} // namespace KINCOL_ISA

} // namespace kincol::detail

namespace kincol {

namespace detail {
inline namespace KINCOL_ISA {

template <class T>
Strided<T> to_strided(const Strided<T>& field) {
  return field;
}

template <class T>
Strided<std::remove_const_t<T>> to_strided(T* first) {
  return {first, sizeof(T)};
}

template <std::ranges::contiguous_range Range>
requires std::ranges::borrowed_range<Range> &&
    (!std::is_array_v<std::remove_reference_t<Range>>)auto to_strided(Range&& range) {
  return to_strided(std::ranges::data(range));
}

} // namespace KINCOL_ISA
} // namespace detail

/// One number a particle, in the host's memory: a pointer, a contiguous range or a Strided.
template <class T>
concept Field = requires(T&& field) {
  detail::to_strided(std::forward<T>(field));
};

namespace detail {

/// The type of a Field's numbers.
template <Field Argument>
using ValueOf = decltype(to_strided(std::declval<Argument>()).get(0));

template <Field Argument>
KINCOL_PER_ISA auto checked_field(Argument&& field, std::size_t particles, const char* name,
                                  const char* of = "particles") {
  if constexpr (std::ranges::sized_range<Argument>) {
    if (std::ranges::size(field) < particles) {
      fail(std::to_string(std::ranges::size(field)) + " " + name + " for " +
           std::to_string(particles) + " " + of);
    }
  }
  const auto strided = to_strided(field);
  if (particles > 0 && strided.data() == nullptr) {
    fail({"the pointer to the ", name, " is null"});
  }
  return strided;
}

/// Fortran's reversed sections have strides that wrap around to negative ones.
KINCOL_INLINE std::byte* address_in(const void* first, std::size_t offset) {
  return static_cast<std::byte*>(const_cast<void*>(first)) + static_cast<std::ptrdiff_t>(offset);
}

/// A Field as a view keeps it, with `count` numbers side by side for each particle.
template <class T, bool Writable = false>
struct FieldSource {
  const void* first;
  std::size_t stride;
  std::size_t count = 1;
  /// A Strided's type does not tell.
  bool is_writable = Writable;

  [[nodiscard]] KINCOL_INLINE T get(std::size_t i) const {
    return read_bytes<T>(address_in(first, i * stride));
  }
  [[nodiscard]] KINCOL_INLINE std::size_t components() const { return count; }
  KINCOL_INLINE void prefetch(std::size_t i) const { prefetch_line(address_in(first, i * stride)); }

  /// An integer beyond the type's range stays at the largest that it holds.
  KINCOL_INLINE void set(std::size_t i, std::size_t component,
                         double value) const requires Writable {
    if constexpr (std::integral<T>) {
      value = std::min(value, static_cast<double>(std::numeric_limits<T>::max()));
    }
    const auto kept =
        static_cast<T>(static_cast<std::conditional_t<std::is_enum_v<T>, int, double>>(value));
    std::memcpy(address_in(first, i * stride + component * sizeof(T)), &kept, sizeof(T));
  }

  /// The numbers as one array, or null.
  [[nodiscard]] KINCOL_INLINE const T* column(std::size_t /*component*/) const {
    return stride == sizeof(T) ? static_cast<const T*>(first) : nullptr;
  }
};

/// Whether the type itself says that the numbers are const.
template <class Argument>
concept ConstField = std::is_const_v<std::remove_pointer_t<std::decay_t<Argument>>> ||
    requires(Argument&& field) {
  requires std::is_const_v<std::remove_pointer_t<decltype(std::ranges::data(field))>>;
};

template <bool Writable = false, Field Argument>
KINCOL_PER_ISA FieldSource<ValueOf<Argument>, Writable>
source_of(Argument&& field, std::size_t size, const char* name) {
  const auto values = checked_field(std::forward<Argument>(field), size, name);
  return {values.data(), values.stride_in_bytes(), 1, values.is_writable()};
}

} // namespace detail

} // namespace kincol
