#pragma once

#include <kincol/detail/physics/atoms/cubic_law.hpp>
#include <kincol/detail/schemes/moment_matching.hpp>

namespace kincol::detail::inline KINCOL_ISA {

struct Cubic : CubicLaw {
  static constexpr bool needs_uniforms = false;

  template <class Vector>
  KINCOL_INLINE static Triple<Vector> advance(const CubicUpdate<Vector>& step,
                                              const Triple<Vector>& c, const Draws<Vector>& draws) {
    const Vector square = squared_norm(scaled(step.per_speed, c));
    const Triple<Vector> linear = symmetric_product(step.linear, c);
    Triple<Vector> next;
    unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA {
      next[k] = multiply_add(multiply_add(step.cubic, c[k], step.quadratic[k]), square, linear[k]) +
                multiply_add(step.noise, draws.normals[k], step.constant[k]);
    });
    return next;
  }
};

template <OfFamily<Family::diffusion> Op>
requires std::derived_from<Op, CubicFp>
struct SchemeFor<Op> {
  template <class Shape>
  using Scheme = MomentMatching<Cubic, Shape>;
};

} // namespace kincol::detail::inline KINCOL_ISA
