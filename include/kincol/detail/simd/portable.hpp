// The part of xsimd's interface that kincol uses, for processors that xsimd 8.1 does not know. The
// compiler turns its generic vectors into whatever the processor has.
#pragma once

#include <kincol/detail/base/isa.hpp>

#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

namespace kincol::detail::inline KINCOL_ISA::generic {

template <class T>
struct Register {
  using Type [[gnu::vector_size(16)]] = T;
};

// NOLINTBEGIN(readability-identifier-naming): these names are xsimd's

template <class T>
struct Mask {
  using Integer = std::conditional_t<sizeof(T) == 4, std::int32_t, std::int64_t>;
  using Data = typename Register<Integer>::Type;
  Data data;

  Mask() = default;
  explicit Mask(const Data& lanes) : data(lanes) {}
  explicit Mask(bool value) : data(Data{} - Integer{value}) {}

  Mask operator&(const Mask& other) const { return Mask(data & other.data); }
  Mask operator|(const Mask& other) const { return Mask(data | other.data); }
  Mask operator!() const { return Mask(~data); }
};

template <class T>
struct Batch {
  using register_type = typename Register<T>::Type;
  using batch_bool_type = Mask<T>;
  static constexpr std::size_t size = 16 / sizeof(T);
  register_type data;

  Batch() = default;
  Batch(const register_type& lanes) : data(lanes) {}
  Batch(T value) : data(value - register_type{}) {}

  static Batch load_unaligned(const T* from) {
    Batch batch;
    std::memcpy(&batch.data, from, sizeof(data));
    return batch;
  }
  static Batch load_aligned(const T* from) { return load_unaligned(from); }
  void store_unaligned(T* to) const { std::memcpy(to, &data, sizeof(data)); }
  void store_aligned(T* to) const { store_unaligned(to); }
  [[nodiscard]] T get(std::size_t lane) const { return data[lane]; }

  Batch operator-() const { return -data; }
  Batch operator<<(int bits) const { return data << bits; }
  Batch operator>>(int bits) const { return data >> bits; }
  friend Batch operator+(const Batch& a, const Batch& b) { return a.data + b.data; }
  friend Batch operator-(const Batch& a, const Batch& b) { return a.data - b.data; }
  friend Batch operator*(const Batch& a, const Batch& b) { return a.data * b.data; }
  friend Batch operator/(const Batch& a, const Batch& b) { return a.data / b.data; }
  Batch operator&(const Batch& other) const { return data & other.data; }
  Batch operator|(const Batch& other) const { return data | other.data; }
  Batch operator^(const Batch& other) const { return data ^ other.data; }
  Batch& operator+=(const Batch& other) { return *this = *this + other; }
  Batch& operator-=(const Batch& other) { return *this = *this - other; }
  Batch& operator*=(const Batch& other) { return *this = *this * other; }
  Batch& operator/=(const Batch& other) { return *this = *this / other; }
  Mask<T> operator==(const Batch& other) const { return Mask<T>(data == other.data); }
  Mask<T> operator!=(const Batch& other) const { return Mask<T>(data != other.data); }
  Mask<T> operator<(const Batch& other) const { return Mask<T>(data < other.data); }
  Mask<T> operator<=(const Batch& other) const { return Mask<T>(data <= other.data); }
  Mask<T> operator>(const Batch& other) const { return other < *this; }
  Mask<T> operator>=(const Batch& other) const { return other <= *this; }
};

// NOLINTEND(readability-identifier-naming)

template <class T, class Lane>
Batch<T> each_lane(const Lane& lane) {
  Batch<T> result(T{0});
  for (std::size_t i = 0; i < Batch<T>::size; ++i) {
    result.data[i] = lane(i);
  }
  return result;
}

template <class T>
Batch<T> select(const Mask<T>& mask, const Batch<T>& yes, const Batch<T>& no) {
  return each_lane<T>([&](std::size_t i) { return mask.data[i] != 0 ? yes.get(i) : no.get(i); });
}

template <class T>
bool any(const Mask<T>& mask) {
  const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(mask.data);
  return (halves[0] | halves[1]) != 0;
}

template <class T>
Batch<T> max(const Batch<T>& a, const Batch<T>& b) {
  return select(a > b, a, b);
}

template <class T>
Batch<T> min(const Batch<T>& a, const Batch<T>& b) {
  return select(a < b, a, b);
}

template <class T>
Batch<T> abs(const Batch<T>& x) {
  return each_lane<T>([&](std::size_t i) { return std::abs(x.get(i)); });
}

template <class T>
Batch<T> sqrt(const Batch<T>& x) {
  return each_lane<T>([&](std::size_t i) { return std::sqrt(x.get(i)); });
}

template <class T>
Batch<T> fma(const Batch<T>& a, const Batch<T>& b, const Batch<T>& c) {
  return a * b + c;
}

inline Batch<float> to_float(const Batch<std::int32_t>& x) {
  return each_lane<float>([&](std::size_t i) { return static_cast<float>(x.get(i)); });
}

inline Batch<double> haddp(const Batch<double>* rows) {
  return each_lane<double>([&](std::size_t i) { return rows[i].get(0) + rows[i].get(1); });
}

} // namespace kincol::detail::inline KINCOL_ISA::generic
