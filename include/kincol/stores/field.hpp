#pragma once

#include <kincol/stores/strided.hpp>

#include <ranges>
#include <stdexcept>
#include <string>

namespace kincol {

namespace detail {

template <class T>
Strided<T> to_strided(const Strided<T>& field) {
  return field;
}

template <class T>
Strided<T> to_strided(const T* first) {
  return {first, sizeof(T)};
}

template <std::ranges::contiguous_range Range>
requires std::ranges::borrowed_range<Range> &&
    (!std::is_array_v<std::remove_reference_t<Range>>)auto to_strided(Range&& range) {
  return to_strided(std::ranges::data(range));
}

} // namespace detail

/// One number a particle, in the host's memory: a pointer, a contiguous range or a Strided.
template <class T>
concept Field = requires(T&& field) {
  detail::to_strided(std::forward<T>(field));
};

namespace detail {

template <Field Argument>
auto checked_field(Argument&& field, std::size_t particles, const char* name) {
  if constexpr (std::ranges::sized_range<Argument>) {
    if (std::ranges::size(field) < particles) {
      throw std::invalid_argument("kincol: " + std::to_string(std::ranges::size(field)) + " " +
                                  name + " for " + std::to_string(particles) + " particles");
    }
  }
  const auto strided = to_strided(field);
  if (particles > 0 && strided.data() == nullptr) {
    throw std::invalid_argument(std::string("kincol: the pointer to the ") + name + " is null");
  }
  return strided;
}

} // namespace detail

} // namespace kincol
