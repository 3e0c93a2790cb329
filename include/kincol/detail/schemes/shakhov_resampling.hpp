#pragma once

#include <kincol/detail/physics/atoms/shakhov_law.hpp>
#include <kincol/detail/schemes/moment_matching.hpp>

namespace kincol::detail::inline KINCOL_ISA {

struct ShakhovResampling : ShakhovLaw {
  static constexpr bool needs_uniforms = true;

  /// φ is odd, so turning ξ into −ξ with the probability −φ samples 1 + φ without rejection. The
  /// one uniform number decides all: below `skewed`, then up to the turned share, then up to
  /// `probability`.
  template <class Vector>
  KINCOL_INLINE static Triple<Vector> advance(const ShakhovUpdate<Vector>& step,
                                              const Triple<Vector>& c, const Draws<Vector>& draws) {
    using Scalar = decltype(step.speed.get(0));
    const Vector one(Scalar{1});
    const Vector along = dot(step.direction, draws.normals);
    const Vector turned =
        step.amplitude * along * (Vector(Scalar{5}) - squared_norm(draws.normals));
    const auto skews = draws.uniform <= step.skewed;
    const Vector sign = simd::select(draws.uniform - step.skewed < turned, -one, one);
    const Vector skew = (along * along - one) * Vector(std::numbers::sqrt2_v<Scalar> / 2) - along;
    const Triple<Vector> fresh =
        select(skews, add_scaled(draws.normals, skew, step.direction), scaled(sign, draws.normals));
    return select(draws.uniform <= step.probability, scaled(step.speed, fresh), c);
  }
};

template <OfFamily<Family::resampling> Op>
requires std::derived_from<Op, Shakhov>
struct SchemeFor<Op> {
  template <class Shape>
  using Scheme = MomentMatching<ShakhovResampling, Shape>;
};

} // namespace kincol::detail::inline KINCOL_ISA
