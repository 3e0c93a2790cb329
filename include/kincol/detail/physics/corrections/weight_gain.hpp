#pragma once

// Restoring the weighted momentum and energy takes back more of a heavy particle's noise than of a
// light one's. So each gets noise to match, by Eq. (C8).

#include <kincol/detail/physics/corrections/corrections.hpp>
#include <kincol/detail/physics/corrections/thin_tails.hpp>
#include <kincol/detail/simd/algebra.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The variance of a particle's noise, over the mean in its cell. With its share σ = w/Σw, that is
/// 1 + κ(σ − Σσ²)/(1 − linear·σ − cubic·σ³). The divisor matters only where one particle has a
/// large share.
template <class Number>
struct WeightGain {
  Number per_total;
  Number mean_share;
  Number kappa;
  Number linear;
  Number cubic;
  /// For Eq. (C20): ε·n, RT, k, and n times the variance that a light particle has beyond RT about
  /// the noisy fit.
  Number thinning;
  Number rt;
  Number memory;
  Number spread;

  static auto fields(auto& g) {
    return tied(g.per_total, g.mean_share, g.kappa, g.linear, g.cubic, g.thinning, g.rt, g.memory,
                g.spread);
  }

  [[nodiscard]] KINCOL_INLINE Triple<Number> thinned(const Triple<Number>& c,
                                                     const Number& weight) const {
    const Number one(1.0F);
    const Number lightness = at_least(mean_share - weight * per_total, Number(0.0F));
    const Number variance = memory * (one + spread * lightness) + (one - memory) * at(weight);
    return scaled(thinning_factor(at_most(thinning * lightness, Number(most_thinning)),
                                  squared_norm(c) / at_least(rt * variance, Number(1e-30F))),
                  c);
  }

  [[nodiscard]] KINCOL_INLINE Number at(const Number& weight) const {
    const Number one(1.0F);
    const Number share = weight * per_total;
    return at_least(one +
                        kappa * (share - mean_share) /
                            at_least(one - share * (linear + cubic * share * share), Number(0.25F)),
                    Number(0.05F));
  }
};

/// κ, for a mean with this many parameters. The rescaling takes (2/3)(1 − k²)·σ of a particle's
/// energy, and each parameter what the law says.
template <class Law, class Number>
Number weight_coupling(const Number& memory_loss, const Number& parameters) {
  return parameters * Law::mean_coupling(memory_loss) +
         (2.0 / 3) * (2.0 - Law::renewed(memory_loss));
}

/// But for the 2σ at k = 0, the terms of higher order are fitted: to the temperature of the light
/// particles in a uniform gas with two weights.
template <class Law, class Number>
WeightGain<Number> weight_gain(const Number& memory_loss, const Number& stress_loss,
                               const Number& rt, const Number& total, const Number& squares,
                               const Number& parameters, Corrections corrections = {}) {
  const Number k = 1.0 - Law::renewed(memory_loss);
  const Number per_total = 1.0 / total;
  const Number mean_share = squares * per_total * per_total;
  const Number kappa = corrections.has(Correction::weight_gain)
                           ? weight_coupling<Law>(memory_loss, parameters)
                           : Number(0.0);
  return {per_total,
          mean_share,
          kappa * (1.0 + Law::fitted_growth * k * k * mean_share),
          (2.0 + 0.6 * k) * (1.0 - k),
          1.0 + Law::fitted_steepness * k,
          corrections.has(Correction::thin_tails)
              ? thinning_of_light<Law>(memory_loss, stress_loss, parameters)
              : Number(0.0),
          rt,
          k,
          parameters + 4.0 / 3};
}

} // namespace kincol::detail::inline KINCOL_ISA
