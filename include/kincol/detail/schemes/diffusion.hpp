#pragma once

#include <kincol/detail/physics/atoms/diffusion_law.hpp>
#include <kincol/detail/schemes/ellipsoidal.hpp>

namespace kincol::detail::inline KINCOL_ISA {

struct Diffusion : DiffusionLaw {
  static constexpr bool needs_uniforms = false;

  template <class Number>
  using Coefficients = Update<Number>;

  template <class Vector>
  KINCOL_INLINE static Triple<Vector> advance(const Update<Vector>& step, const Triple<Vector>& c,
                                              const Draws<Vector>& draws) {
    const Triple<Vector> fresh = lower_product(step.noise, draws.normals);
    const Triple<Vector> kept = symmetric_product(step.carry, c);
    // Opaque, because fusing the two products would make one long chain of them.
    return {kept[0] + opaque(fresh[0]), kept[1] + opaque(fresh[1]), kept[2] + opaque(fresh[2])};
  }
};

template <OfFamily<Family::diffusion> Op>
struct SchemeFor<Op> {
  using Loop = Diffusion;
  template <class Shape>
  using Scheme = Ellipsoidal<Loop, Shape>;
};

} // namespace kincol::detail::inline KINCOL_ISA
