#pragma once

#include <kincol/detail/physics/cell/scaled_particle.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The Fokker-Planck law c′ = a·c + Lξ. Its memory loss is 1 − a.
struct DiffusionLaw {
  /// Whether a step changes only some particles, and those altogether.
  static constexpr bool jumps = false;

  template <class Number>
  static Number memory_loss(const Number& heat_flux_loss) {
    const Number a = cube_root(1.0 - heat_flux_loss);
    return heat_flux_loss / (1.0 + a + a * a);
  }

  /// 1 − k, where the share k = a² of Θ is remembered.
  template <class Number>
  static Number renewed(const Number& memory_loss) {
    return memory_loss * (2.0 - memory_loss);
  }

  /// The factor on a velocity that is remembered.
  template <class Number>
  static Number carried(const Number& memory_loss) {
    return 1.0 - memory_loss;
  }

  /// The variance of the noise, if it is to add `variance` to the gas.
  template <class Number>
  static Number noise_for(const Number& variance, const Number& /*memory_loss*/) {
    return variance;
  }

  template <class Number>
  KINCOL_INLINE static Triple<Number> advance(const auto& step, const Triple<Number>& c,
                                              const Draws<Number>& draws) {
    const Triple<Number> fresh = lower_product(step.noise, draws.normals);
    const Triple<Number> kept = symmetric_product(step.carry, c);
    // Opaque, because fusing the two products would make one long chain of them.
    return {kept[0] + opaque(fresh[0]), kept[1] + opaque(fresh[1]), kept[2] + opaque(fresh[2])};
  }

  // Its part in the small-cell corrections.

  static constexpr double heat_flux_coupling = 3;

  /// The part of κ that makes up for the weighted mean: it takes 2(1 − a)·w/Σw of a particle's
  /// energy, and the noise has the variance 1 − a².
  template <class Number>
  static Number mean_coupling(const Number& memory_loss) {
    return 2.0 / (2.0 - memory_loss);
  }
  static constexpr double fitted_growth = 1.8;
  static constexpr double fitted_steepness = 11;
};

} // namespace kincol::detail::inline KINCOL_ISA
