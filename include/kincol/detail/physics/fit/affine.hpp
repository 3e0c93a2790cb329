#pragma once

// Functions that are linear in the position y within a cell. With Dims = 0 they are constants, so
// the uniform cell is the simplest case of the fitted one and needs no code of its own.

#include <kincol/detail/simd/algebra.hpp>

#include <array>

namespace kincol::detail::inline KINCOL_ISA {

/// std::array<Number, 0> would take room, and keep the records below out of registers.
template <class Number, std::size_t Dims>
using Coordinates = std::conditional_t<Dims == 0, Nothing, std::array<Number, Dims>>;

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

/// Σ w y, and the lower triangle of Σ w y yᵀ
template <class Number, std::size_t Dims>
using PositionSums = Coordinates<Projection<Number, Dims>, Dims>;

/// Adds one particle to those.
template <std::size_t Dims, class Number>
KINCOL_INLINE void add_positions(PositionSums<Number, Dims>& sums, const Number& w,
                                 const Coordinates<Number, Dims>& y) {
  unrolled<Dims>([&](auto d) KINCOL_INLINE_LAMBDA {
    const Number wy = w * y[d];
    sums[d].total += wy;
    unrolled<d + 1>([&](auto e) KINCOL_INLINE_LAMBDA {
      sums[d].moment[e] = multiply_add(wy, y[e], sums[d].moment[e]);
    });
  });
}

/// Σ w f g, for a line f.
template <class Number, std::size_t Dims>
KINCOL_INLINE Number explained(const Affine<Number, Dims>& f, const Projection<Number, Dims>& g) {
  Number sum = f.constant * g.total;
  unrolled<Dims>([&](auto d) { sum = multiply_add(f.slope[d], g.moment[d], sum); });
  return sum;
}

/// Of a line, over particles with this Σ w and these positions.
template <class Number, std::size_t Dims>
Projection<Number, Dims> projection_of(const Affine<Number, Dims>& f, const Number& weight,
                                       const PositionSums<Number, Dims>& sums) {
  Projection<Number, Dims> result{f.constant * weight, {}};
  unrolled<Dims>([&](auto d) {
    result.total = multiply_add(f.slope[d], sums[d].total, result.total);
    result.moment[d] = f.constant * sums[d].total;
    unrolled<Dims>([&](auto e) {
      result.moment[d] = multiply_add(
          f.slope[e], sums[std::max<std::size_t>(d, e)].moment[std::min<std::size_t>(d, e)],
          result.moment[d]);
    });
  });
  return result;
}

template <class Number, std::size_t Dims>
KINCOL_INLINE Triple<Number> value_at(const VelocityField<Number, Dims>& field,
                                      const Coordinates<Number, Dims>& y) {
  return {field[0].at(y), field[1].at(y), field[2].at(y)};
}

} // namespace kincol::detail::inline KINCOL_ISA
