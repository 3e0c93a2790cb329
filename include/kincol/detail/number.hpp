#pragma once

// Physics is written once, for a Number: either a double (one cell) or Lanes (one cell a lane).
// These are the operations that both have.

#include <kincol/detail/simd.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>

namespace kincol::detail {
inline namespace KINCOL_ISA {

// NOLINTBEGIN(misc-unused-using-decls): they serve the headers that include this one
using std::abs;
using std::sqrt;
// NOLINTEND(misc-unused-using-decls)

KINCOL_INLINE Lanes abs(const Lanes& x) {
  return xsimd::abs(x);
}
KINCOL_INLINE Lanes sqrt(const Lanes& x) {
  return xsimd::sqrt(x);
}

KINCOL_INLINE double at_least(double x, double floor) {
  return std::max(x, floor);
}
KINCOL_INLINE Lanes at_least(const Lanes& x, const Lanes& floor) {
  return xsimd::max(x, floor);
}

KINCOL_INLINE double at_most(double x, double cap) {
  return std::min(x, cap);
}
KINCOL_INLINE Lanes at_most(const Lanes& x, const Lanes& cap) {
  return xsimd::min(x, cap);
}

KINCOL_INLINE double choose(std::same_as<bool> auto condition, double yes, double no) {
  return condition ? yes : no;
}
KINCOL_INLINE Lanes choose(const LaneMask& condition, const Lanes& yes, const Lanes& no) {
  return xsimd::select(condition, yes, no);
}

KINCOL_INLINE bool anywhere(bool condition) {
  return condition;
}
KINCOL_INLINE bool anywhere(const LaneMask& condition) {
  return xsimd::any(condition);
}

KINCOL_INLINE double multiply_add(double a, double b, double c) {
  return a * b + c;
}
template <class T>
KINCOL_INLINE Batch<T> multiply_add(const Batch<T>& a, const Batch<T>& b, const Batch<T>& c) {
  return xsimd::fma(a, b, c);
}

/// Keeps a divisor off zero without changing any value that matters.
inline constexpr double tiny = 1e-300;

inline constexpr std::uint64_t exponent_bits = 0x7FF0'0000'0000'0000;
inline constexpr int mantissa_width = 52;

/// By the bits, because -ffast-math folds std::isfinite to true.
KINCOL_INLINE bool is_finite(double x) {
  auto bits = std::bit_cast<std::uint64_t>(x);
  asm("" : "+r"(bits));
  return (bits & exponent_bits) != exponent_bits;
}

/// Whether low ≤ x ≤ high. False for NaN, under -ffast-math too.
KINCOL_INLINE LaneMask is_within(const Lanes& x, double low, double high) {
  // Doubles from +0 up are ordered like their bits, and all others (NaN, negative) lie above.
  const Words bits = opaque(reinterpret<std::uint64_t>(x));
  const Words outside = (bits | (bits - Words(std::bit_cast<std::uint64_t>(low))) |
                         (Words(std::bit_cast<std::uint64_t>(high)) - bits)) >>
                        63;
  return reinterpret<double>(outside << 62) == Lanes(0.0);
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
