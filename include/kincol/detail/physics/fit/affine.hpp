#pragma once

// Functions that are linear in the position y within a cell. With Dims = 0 they are constants, so
// the uniform cell is the simplest case of the fitted one and needs no code of its own.

#include <kincol/detail/simd/algebra.hpp>

#include <array>

namespace kincol::detail::inline KINCOL_ISA {

/// std::array<Number, 0> takes room, and keeps the records below out of registers.
struct NoCoordinates {
  KINCOL_INLINE static auto fields(auto& /*none*/) { return tied(); }
};

template <class Number, std::size_t Dims>
using Coordinates = std::conditional_t<Dims == 0, NoCoordinates, std::array<Number, Dims>>;

/// f(y) = constant + slope·y
template <class Number, std::size_t Dims>
struct Affine {
  Number constant;
  [[no_unique_address]] Coordinates<Number, Dims> slope;

  KINCOL_INLINE static auto fields(auto& f) { return tied(f.constant, f.slope); }

  [[nodiscard]] KINCOL_INLINE Number at(const Coordinates<Number, Dims>& y) const {
    Number value = constant;
    unrolled<Dims>([&](auto d) { value = multiply_add(slope[d], y[d], value); });
    return value;
  }
};

template <class Number, std::size_t Dims>
using VelocityField = Triple<Affine<Number, Dims>>;

/// Σ w f and Σ w f y: all that a least-squares fit needs to know of f.
template <class Number, std::size_t Dims>
struct Projection {
  Number total;
  [[no_unique_address]] Coordinates<Number, Dims> moment;

  KINCOL_INLINE static auto fields(auto& p) { return tied(p.total, p.moment); }

  KINCOL_INLINE void add(const Number& weighted_f, const Coordinates<Number, Dims>& y) {
    total += weighted_f;
    unrolled<Dims>([&](auto d) { moment[d] = multiply_add(weighted_f, y[d], moment[d]); });
  }
};

} // namespace kincol::detail::inline KINCOL_ISA
