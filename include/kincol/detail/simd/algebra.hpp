// 3×3 algebra on any Number, without branches.
#pragma once

#include <kincol/detail/simd/functions.hpp>
#include <kincol/detail/simd/records.hpp>

#include <array>

namespace kincol::detail::inline KINCOL_ISA {

template <class Number>
using Triple = std::array<Number, 3>;

/// The lower triangle of a symmetric tensor, or a lower triangular matrix.
template <class Number>
struct Triangle {
  Number xx, yx, yy, zx, zy, zz;

  KINCOL_INLINE static auto fields(auto& t) { return tied(t.xx, t.yx, t.yy, t.zx, t.zy, t.zz); }
};

/// The symmetric tensor with the entries at(row, column).
template <class Entry>
KINCOL_INLINE auto triangle_of(const Entry& at) {
  return Triangle<decltype(at(0U, 0U))>{at(0U, 0U), at(1U, 0U), at(1U, 1U),
                                        at(2U, 0U), at(2U, 1U), at(2U, 2U)};
}

template <class Number>
KINCOL_INLINE Number entry(const Triangle<Number>& t, unsigned row, unsigned column) {
  return Triple<Triple<Number>>{
      {{t.xx, t.yx, t.zx}, {t.yx, t.yy, t.zy}, {t.zx, t.zy, t.zz}}}[row][column];
}

template <class Number>
KINCOL_INLINE Number trace(const Triangle<Number>& t) {
  return t.xx + t.yy + t.zz;
}

/// scale·t + shift·I
template <class Number>
KINCOL_INLINE Triangle<Number> scale_and_shift(const Triangle<Number>& t, const Number& scale,
                                               const Number& shift) {
  return {scale * t.xx + shift, scale * t.yx, scale * t.yy + shift,
          scale * t.zx,         scale * t.zy, scale * t.zz + shift};
}

template <class Number>
KINCOL_INLINE Triple<Number> symmetric_product(const Triangle<Number>& t, const Triple<Number>& v) {
  return {multiply_add(t.zx, v[2], multiply_add(t.yx, v[1], t.xx * v[0])),
          multiply_add(t.zy, v[2], multiply_add(t.yy, v[1], t.yx * v[0])),
          multiply_add(t.zz, v[2], multiply_add(t.zy, v[1], t.zx * v[0]))};
}

/// L·v, for a lower triangular L.
template <class Number>
KINCOL_INLINE Triple<Number> lower_product(const Triangle<Number>& l, const Triple<Number>& v) {
  return {l.xx * v[0], multiply_add(l.yy, v[1], l.yx * v[0]),
          multiply_add(l.zz, v[2], multiply_add(l.zy, v[1], l.zx * v[0]))};
}

template <class Number>
KINCOL_INLINE Number dot(const Triple<Number>& a, const Triple<Number>& b) {
  return multiply_add(a[2], b[2], multiply_add(a[1], b[1], a[0] * b[0]));
}

template <class Number>
KINCOL_INLINE Triple<Number> scaled(const Number& scale, const Triple<Number>& v) {
  return {scale * v[0], scale * v[1], scale * v[2]};
}

/// The same as choose, for any record of Numbers.
template <class Record>
KINCOL_INLINE Record select_each(const auto& condition, const Record& yes, const Record& no) {
  return record_of<Record>([&](auto& leaf, const auto& first, const auto& second)
                               KINCOL_INLINE_LAMBDA { leaf = select(condition, first, second); },
                           yes, no);
}

/// scale·record
template <class Record, class Number>
KINCOL_INLINE Record times(const Number& scale, const Record& record) {
  return record_of<Record>([&](Number& leaf, const Number& value)
                               KINCOL_INLINE_LAMBDA { leaf = scale * value; },
                           record);
}

/// sum + a bᵀ, where that is symmetric.
template <class Number>
KINCOL_INLINE Triangle<Number> add_product(const Triangle<Number>& sum, const Triple<Number>& a,
                                           const Triple<Number>& b) {
  return {multiply_add(a[0], b[0], sum.xx), multiply_add(a[1], b[0], sum.yx),
          multiply_add(a[1], b[1], sum.yy), multiply_add(a[2], b[0], sum.zx),
          multiply_add(a[2], b[1], sum.zy), multiply_add(a[2], b[2], sum.zz)};
}

/// sum += scale·term, in place, for large records, which GCC would copy with memcpy.
template <class Record, class Number>
KINCOL_INLINE void accumulate(Record& sum, const Number& scale, const Record& term) {
  zip([&](Number& leaf, const Number& value)
          KINCOL_INLINE_LAMBDA { leaf = multiply_add(scale, value, leaf); },
      sum, term);
}

/// a + scale·b, for vectors, tensors and any other record of Numbers.
template <class Record, class Number>
KINCOL_INLINE Record add_scaled(const Record& a, const Number& scale, const Record& b) {
  return record_of<Record>([&](Number& leaf, const Number& sum, const Number& term)
                               KINCOL_INLINE_LAMBDA { leaf = multiply_add(scale, term, sum); },
                           a, b);
}

template <class Number>
KINCOL_INLINE Number determinant(const Triangle<Number>& t) {
  return t.xx * (t.yy * t.zz - t.zy * t.zy) - t.yx * (t.yx * t.zz - t.zy * t.zx) +
         t.zx * (t.yx * t.zy - t.yy * t.zx);
}

template <class Number>
KINCOL_INLINE Number squared_norm(const Triple<Number>& v) {
  return dot(v, v);
}

/// a:b
template <class Number>
KINCOL_INLINE Number contract(const Triangle<Number>& a, const Triangle<Number>& b) {
  return a.xx * b.xx + a.yy * b.yy + a.zz * b.zz + 2.0 * (a.yx * b.yx + a.zx * b.zx + a.zy * b.zy);
}

/// cos(⅓ arccos t) for t in [−1, 1]: the largest root of 4y³ − 3y = t.
template <class Number>
KINCOL_INLINE Number trisect(const Number& t) {
  // With y = ½ + w·g and w = √(1 + t), g is a simple root of g²(6 + 4wg) = 1 even where y is a
  // double one. A fit good to 1e-8 and one Newton step give g in full.
  constexpr std::array fit{0.408248278,   -0.0555544422,  0.0188825294,   -0.00811872914,
                           0.00368656238, -0.00147540215, 0.000412121105, -5.5504483e-05};
  const Number w = sqrt(min(max(1.0 + t, 0.0), 2.0));
  const Number g = polynomial(w, fit);
  const Number wg = w * g;
  return 0.5 + wg - w * (g * g * (6.0 + 4.0 * wg) - 1.0) / (12.0 * g * (1.0 + wg));
}

/// Cardano's formula for a traceless tensor with entries of order one. Where the two largest
/// eigenvalues coincide, half of the digits are lost.
template <class Number>
KINCOL_INLINE Number largest_eigenvalue_traceless(const Triangle<Number>& d) {
  const Number radius_squared = (d.xx * d.xx + d.yy * d.yy + d.zz * d.zz) * (1.0 / 6) +
                                (d.yx * d.yx + d.zx * d.zx + d.zy * d.zy) * (1.0 / 3);
  const Number radius = sqrt(radius_squared);
  return 2.0 * radius * trisect(determinant(d) / max(2.0 * radius * radius_squared, tiny));
}

/// L with LLᵀ = t + ε·tr(t)·I, for a semidefinite t of any rank. The shift ε = 2⁻⁴⁶ makes t
/// definite beyond rounding, where Cholesky's method is stable without pivoting. For any other
/// symmetric t, no row of L is longer than the root of t's diagonal entry, or of that shift.
template <class Number>
KINCOL_INLINE Triangle<Number> cholesky(const Triangle<Number>& t) {
  const Number shift = max(trace(t), abs(t.yx) + abs(t.zx) + abs(t.zy)) * 0x1p-46;
  const auto pivot = [&](const Number& entry)
                         KINCOL_INLINE_LAMBDA { return max(entry, 0.0) + shift; };

  // LDLᵀ first, so that no square root waits for another.
  const Number dx = pivot(t.xx);
  const Number inverse_dx = 1.0 / max(dx, tiny);
  const Number yx = t.yx * inverse_dx;
  const Number zx = t.zx * inverse_dx;
  const Number dy = pivot(t.yy - yx * t.yx);
  const Number reduced_zy = t.zy - zx * t.yx;
  const Number zy = reduced_zy / max(dy, tiny);
  const Number left_of_zz = t.zz - zx * t.zx;
  const Number dz = pivot(left_of_zz - zy * reduced_zy);

  const Number root_x = sqrt(dx);
  const Number root_y = sqrt(dy);
  const auto within = [&](const Number& entry, const Number& square) KINCOL_INLINE_LAMBDA {
    const Number most = sqrt(pivot(square));
    return clamp(entry, -most, most);
  };
  return {root_x,
          within(yx * root_x, t.yy),
          root_y,
          within(zx * root_x, t.zz),
          within(zy * root_y, left_of_zz),
          sqrt(dz)};
}

} // namespace kincol::detail::inline KINCOL_ISA
