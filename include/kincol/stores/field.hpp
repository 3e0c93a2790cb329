#pragma once

#include <kincol/stores/layout.hpp>
#include <kincol/stores/strided.hpp>

#include <cstdint>
#include <ranges>
#include <string>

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

/// A Field, as a view reads it.
template <class T>
struct ReadSource {
  Strided<T> values;

  [[nodiscard]] KINCOL_INLINE T get(std::size_t i) const { return values.get(i); }

  KINCOL_INLINE void prefetch(std::size_t i) const {
    prefetch_line(static_cast<const std::byte*>(values.data()) + i * values.stride_in_bytes());
  }

  [[nodiscard]] KINCOL_INLINE const T* column(std::size_t /*component*/) const {
    const bool is_plain = values.stride_in_bytes() == sizeof(T);
    return is_plain ? static_cast<const T*>(values.data()) : nullptr;
  }
};

template <Field Argument>
KINCOL_PER_ISA ReadSource<ValueOf<Argument>> read_source(Argument&& field, const auto& particles,
                                                         const char* name) {
  return {checked_field(std::forward<Argument>(field), static_cast<std::size_t>(particles.size()),
                        name)};
}

} // namespace detail

} // namespace kincol
