#pragma once

#include <concepts>
#include <cstddef>
#include <cstring>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

namespace kincol {

namespace detail {

template <std::integral Stride>
std::size_t checked_stride(Stride stride_in_bytes, std::size_t least) {
  if (std::cmp_less(stride_in_bytes, least)) {
    throw std::invalid_argument("kincol: the stride is " + std::to_string(stride_in_bytes) +
                                ", but it counts bytes and must be at least " +
                                std::to_string(least));
  }
  return static_cast<std::size_t>(stride_in_bytes);
}

/// Records may be packed, so their fields may be misaligned.
template <class T>
T read_bytes(const std::byte* from) {
  T value;
  std::memcpy(&value, from, sizeof(T));
  return value;
}

} // namespace detail

/// One number in each of the host's records, such as a weight or a coordinate.
template <class T>
requires std::is_arithmetic_v<T>
class Strided {
public:
  template <std::integral Stride>
  Strided(const T* first, Stride stride_in_bytes)
      : first_(reinterpret_cast<const std::byte*>(first)),
        stride_(detail::checked_stride(stride_in_bytes, sizeof(T))) {}

  double operator[](std::size_t i) const {
    return static_cast<double>(detail::read_bytes<T>(first_ + i * stride_));
  }

  [[nodiscard]] const void* data() const { return first_; }

private:
  const std::byte* first_;
  std::size_t stride_;
};

} // namespace kincol
