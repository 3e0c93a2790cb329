#pragma once

#include <kincol/detail/base/require.hpp>

#include <concepts>
#include <cstddef>
#include <cstring>
#include <string>
#include <type_traits>
#include <utility>

namespace kincol {

namespace detail {

template <std::integral Stride>
KINCOL_PER_ISA std::size_t checked_stride(Stride stride_in_bytes, std::size_t least) {
  if (std::cmp_less(stride_in_bytes, least)) {
    fail("the stride is " + std::to_string(stride_in_bytes) +
         ", but it counts bytes and must be at least " + std::to_string(least));
  }
  return static_cast<std::size_t>(stride_in_bytes);
}

/// Records may be packed, so their fields may be misaligned.
template <class T>
KINCOL_INLINE T read_bytes(const std::byte* from) {
  T value;
  std::memcpy(&value, from, sizeof(T));
  return value;
}

} // namespace detail

/// One number in each of the host's records, such as a weight, a coordinate or an energy.
template <class T>
requires std::is_arithmetic_v<T> || std::is_enum_v<T>
class Strided {
public:
  /// From the first record's number, and the bytes to the next.
  template <std::integral Stride>
  KINCOL_PER_ISA Strided(const T* first, Stride stride_in_bytes)
      : first_(reinterpret_cast<const std::byte*>(first)),
        stride_(detail::checked_stride(stride_in_bytes, sizeof(T))) {}

  /// Only one that is made from a pointer to non-const can be written through.
  template <std::integral Stride, std::same_as<T> Writable>
  KINCOL_PER_ISA Strided(Writable* first, Stride stride_in_bytes)
      : Strided(static_cast<const T*>(first), stride_in_bytes) {
    writable_ = true;
  }

  /// Number i, as a double.
  KINCOL_INLINE double operator[](std::size_t i) const { return static_cast<double>(get(i)); }

  /// Number i.
  [[nodiscard]] KINCOL_INLINE T get(std::size_t i) const {
    return detail::read_bytes<T>(first_ + i * stride_);
  }

  /// Where the first number is.
  [[nodiscard]] const void* data() const { return first_; }
  /// From one record to the next.
  [[nodiscard]] std::size_t stride_in_bytes() const { return stride_; }
  /// Whether it was made from a pointer to non-const.
  [[nodiscard]] bool is_writable() const { return writable_; }

private:
  const std::byte* first_;
  std::size_t stride_;
  bool writable_ = false;
};

} // namespace kincol
