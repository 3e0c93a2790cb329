#pragma once

#include <kincol/detail/physics/atoms/resampling_law.hpp>
#include <kincol/detail/schemes/ellipsoidal.hpp>

namespace kincol::detail::inline KINCOL_ISA {

struct Resampling : ResamplingLaw {
  static constexpr bool needs_uniforms = true;

  template <class Number>
  using Coefficients = Update<Number>;

  template <class Vector>
  KINCOL_INLINE static Triple<Vector> advance(const Update<Vector>& step, const Triple<Vector>& c,
                                              const Draws<Vector>& draws) {
    const Triple<Vector> fresh = lower_product(step.noise, draws.normals);
    const Triple<Vector> kept = symmetric_product(step.carry, c);
    return select(draws.uniform <= step.probability, fresh, kept);
  }
};

template <OfFamily<Family::resampling> Op>
struct SchemeFor<Op> {
  using Loop = Resampling;
  template <class Shape>
  using Scheme = Ellipsoidal<Loop, Shape>;
};

} // namespace kincol::detail::inline KINCOL_ISA
