#pragma once

// A column of the regression that several species share: an internal energy, or a coordinate. If
// they remember unlike parts of their velocities, putting it back moves energy between them. That
// is of order 1/N, but unlike masses even out their temperatures very slowly.

#include <kincol/detail/simd/number.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Number>
class SharedColumn {
public:
  /// A species holds this share σ of the column, has the weight ω, and remembers a.
  void add(const Number& share, const Number& unit, const Number& a) {
    unit_ = multiply_add(share, unit, unit_);
    memory_ = multiply_add(share, a, memory_);
    weighted_memory_ = multiply_add(share * unit, a, weighted_memory_);
  }

  /// The energy that a species gains over σ·kT, beyond what it would if all had its a. The column's
  /// amplitude has the factor r. With equal weights it is −(ā − a)².
  [[nodiscard]] Number gain(const Number& unit, const Number& a, const Number& r) const {
    const Number d = memory_ - a;
    return d * (2.0 * a * (unit - unit_) + unit_ * (2.0 * r + d)) -
           2.0 * (r + d) * (weighted_memory_ - unit_ * a);
  }

private:
  /// Σσω, ā = Σσa, and Σσωa
  Number unit_ = 0.0;
  Number memory_ = 0.0;
  Number weighted_memory_ = 0.0;
};

} // namespace kincol::detail::inline KINCOL_ISA
