// Physics is written once, for a Number: either a double (one cell) or Lanes (one cell a lane).
// These are the operations that both have. The particle loops use them on Floats too.
#pragma once

#include <kincol/detail/base/require.hpp>
#include <kincol/detail/simd/batch.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>

namespace kincol::detail::inline KINCOL_ISA {

// NOLINTBEGIN(misc-unused-using-decls): they serve the headers that include this one
using std::abs;
using std::sqrt;
// NOLINTEND(misc-unused-using-decls)

KINCOL_INLINE Lanes abs(const Lanes& x) {
  return simd::abs(x);
}
KINCOL_INLINE Lanes sqrt(const Lanes& x) {
  return simd::sqrt(x);
}
KINCOL_INLINE Floats sqrt(const Floats& x) {
  return simd::sqrt(x);
}

KINCOL_INLINE double max(double x, double floor) {
  return std::max(x, floor);
}
KINCOL_INLINE Lanes max(const Lanes& x, const Lanes& floor) {
  return simd::max(x, floor);
}

KINCOL_INLINE Floats max(const Floats& x, const Floats& floor) {
  return simd::max(x, floor);
}

KINCOL_INLINE double min(double x, double cap) {
  return std::min(x, cap);
}
KINCOL_INLINE Lanes min(const Lanes& x, const Lanes& cap) {
  return simd::min(x, cap);
}

KINCOL_INLINE Floats min(const Floats& x, const Floats& cap) {
  return simd::min(x, cap);
}

KINCOL_INLINE double select(std::same_as<bool> auto condition, double yes, double no) {
  return condition ? yes : no;
}
KINCOL_INLINE Lanes select(const LaneMask& condition, const Lanes& yes, const Lanes& no) {
  return simd::select(condition, yes, no);
}

KINCOL_INLINE Floats select(const Floats::batch_bool_type& condition, const Floats& yes,
                            const Floats& no) {
  return simd::select(condition, yes, no);
}

/// What comparing two Numbers gives.
template <class Number>
using Condition = std::conditional_t<std::same_as<Number, double>, bool, LaneMask>;

template <class Truth>
KINCOL_INLINE Truth both(const Truth& a, const Truth& b) {
  return a & b;
}
template <class Truth>
KINCOL_INLINE Truth either(const Truth& a, const Truth& b) {
  return a | b;
}

KINCOL_INLINE bool any(bool condition) {
  return condition;
}
KINCOL_INLINE bool any(const LaneMask& condition) {
  return simd::any(condition);
}

KINCOL_INLINE bool any(const Floats::batch_bool_type& condition) {
  return simd::any(condition);
}

KINCOL_INLINE double multiply_add(double a, double b, double c) {
  return a * b + c;
}
template <class T>
KINCOL_INLINE Batch<T> multiply_add(const Batch<T>& a, const Batch<T>& b, const Batch<T>& c) {
  return simd::fma(a, b, c);
}

KINCOL_INLINE double opaque(double value) {
  return value;
}

/// Keeps a divisor off zero without changing any value that matters.
inline constexpr double tiny = 1e-300;

inline constexpr int mantissa_width = 52;

/// Whether low ≤ x ≤ high, for low ≥ +0. False for NaN, under -ffast-math too.
KINCOL_INLINE bool is_within(double x, double low, double high) {
  return bits_of(x) >= bits_of(low) && bits_of(x) <= bits_of(high);
}
KINCOL_INLINE LaneMask is_within(const Lanes& x, double low, double high) {
  // Doubles from +0 up are ordered like their bits, and all others (NaN, negative) lie above.
  const Words bits = opaque(reinterpret<std::uint64_t>(x));
  const Words outside = (bits | (bits - Words(std::bit_cast<std::uint64_t>(low))) |
                         (Words(std::bit_cast<std::uint64_t>(high)) - bits)) >>
                        63;
  return reinterpret<double>(outside << 62) == Lanes(0.0);
}

template <class Number>
KINCOL_INLINE Condition<Number> is_positive(const Number& x) {
  return is_within(x, std::numeric_limits<double>::min(), std::numeric_limits<double>::max());
}

/// Also true for −0.
template <class Number>
KINCOL_INLINE Condition<Number> is_zero_or_positive(const Number& x) {
  return both(is_within(abs(x), 0.0, std::numeric_limits<double>::max()), x >= Number(0.0));
}

template <class Number>
KINCOL_INLINE Number clamp(const Number& x, const std::type_identity_t<Number>& low,
                           const std::type_identity_t<Number>& high) {
  return min(max(x, low), high);
}

} // namespace kincol::detail::inline KINCOL_ISA
