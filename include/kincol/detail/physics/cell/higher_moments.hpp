#pragma once

#include <kincol/detail/simd/algebra.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Σ w |c|² c
template <class Number>
struct HeatFluxMoments {
  Triple<Number> third;

  static auto fields(auto& m) { return tied(m.third); }

  KINCOL_INLINE void add(const Triple<Number>& weighed, const Triple<Number>& c) {
    third = add_scaled(third, squared_norm(c), weighed);
  }
};

template <class Number>
struct HigherMoments {
  /// The ten different ⟨cᵢ cⱼ cₖ⟩: those with x, then yyy, yyz and yzz, and zzz.
  Triangle<Number> times_x;
  Triple<Number> rest_y;
  Number zzz;
  /// ⟨c² c cᵀ⟩ and ⟨c⁴ c⟩
  Triangle<Number> fourth;
  Triple<Number> fifth;

  static auto fields(auto& m) { return tied(m.times_x, m.rest_y, m.zzz, m.fourth, m.fifth); }

  KINCOL_INLINE void add(const Triple<Number>& weighed, const Triple<Number>& c) {
    const Number square = squared_norm(c);
    const Triple<Number> second{weighed[1] * c[1], weighed[1] * c[2], weighed[2] * c[2]};
    const Triple<Number> third = scaled(square, weighed);
    times_x = add_product(times_x, scaled(c[0], weighed), c);
    rest_y = add_scaled(rest_y, c[1], second);
    zzz = multiply_add(second[2], c[2], zzz);
    fourth = add_product(fourth, third, c);
    fifth = add_scaled(fifth, square, third);
  }

  [[nodiscard]] Triple<Triangle<Number>> third() const {
    const Triangle<Number>& x = times_x;
    const auto& [yyy, yyz, yzz] = rest_y;
    return {x, Triangle<Number>{x.yx, x.yy, yyy, x.zy, yyz, yzz},
            Triangle<Number>{x.zx, x.zy, yyz, x.zz, yzz, zzz}};
  }
};

} // namespace kincol::detail::inline KINCOL_ISA
