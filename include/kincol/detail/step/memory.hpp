#pragma once

#include <kincol/detail/functions.hpp>
#include <kincol/operators/concept.hpp>

namespace kincol::detail {
inline namespace KINCOL_ISA {

/// How much of its velocity a particle remembers: a in c′ = a·c + Lξ, or the chance s to keep c.
template <Family Kind>
struct Memory {
  /// 1 − a, or 1 − s
  Lanes loss;

  /// The heat flux shrinks by this power of the factor.
  static constexpr double heat_flux_power = heat_flux_rate(Kind);

  KINCOL_INLINE static Memory for_heat_flux_loss(const Lanes& heat_flux_loss) {
    if constexpr (Kind == Family::diffusion) {
      const Lanes a = cube_root(1.0 - heat_flux_loss);
      return {heat_flux_loss / (1.0 + a + a * a)};
    } else {
      return {at_most(heat_flux_loss, 1.0)};
    }
  }

  [[nodiscard]] KINCOL_INLINE Lanes factor() const { return 1.0 - loss; }

  /// 1 − k, where the share k of Θ is remembered: k = a², or k = s.
  [[nodiscard]] KINCOL_INLINE Lanes renewed() const {
    // Rounding may take a just below −1.
    return Kind == Family::diffusion ? at_least(loss * (2.0 - loss), 0.0) : loss;
  }
};

} // namespace KINCOL_ISA
} // namespace kincol::detail
