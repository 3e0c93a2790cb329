// The loop that gives each particle its new velocity.
#pragma once

#include <kincol/detail/relaxation/coefficients.hpp>
#include <kincol/detail/relaxation/finite_n/weights.hpp>
#include <kincol/detail/relaxation/mixture/energy_fluxes.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// What a particle's update takes from its cell and its species, besides the coefficients of its
/// law.
template <class Number, class Layout>
struct Surroundings {
  /// Eq. (F2): the variance of the random term at y, over its mean in the cell.
  Affine<Number, Layout::dims> profile;
  /// Its per_total is for each unit of w.
  WeightGain<Number> gain;
  /// The fluxes that are taken out first, with their slopes turned. For each, r and the quietness
  /// over ΣWφ² of Eq. (Q6).
  FluxColumns<Number, Layout> fluxes;
  PerKind<Number, Layout::kinds> flux_factors;
  PerKind<Number, Layout::kinds> quiet_gains;
  /// The mean factor on a velocity.
  Number memory;
  /// In a mixture: what the species relaxes to, and its Skew times the probability of a jump.
  Triple<Number> centre;
  Triple<Number> skew;

  static auto fields(auto& s) {
    constexpr bool leveraged = Layout::weighted && Layout::kinds > 0;
    return tied(field_if<Layout::dims != 0>(s.profile), field_if<Layout::weighted>(s.gain),
                s.fluxes, field_if<leveraged>(s.flux_factors), s.quiet_gains,
                field_if<leveraged>(s.memory), field_if<Layout::mixed>(s.centre),
                field_if<Layout::mixed>(s.skew));
  }

  /// The factor on a particle's normals.
  [[nodiscard]] KINCOL_INLINE Number random_scale(const auto& p, const Draws<Number>& draws) const {
    Number variance(1.0F);
    unrolled<Layout::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      const Number phi = p.e[kind] - fluxes.kinds[kind].mean_energy;
      variance = multiply_add(quiet_gains[kind] * p.w, phi * phi, variance);
    });
    if constexpr (Layout::dims > 0) {
      variance *= temperature_at(profile, p.y);
    }
    if (fluxes.any_uneven()) {
      variance = select(fluxes.are_uneven(), variance * gain.at(p.w), variance);
    }
    const Number size =
        Layout::dims + Layout::kinds > 0 || Layout::weighted ? sqrt(variance) : variance;
    if constexpr (Layout::mixed) {
      const Number turned = dot(skew, draws.normals) * (Number(5.0F) - squared_norm(draws.normals));
      return select(draws.uniform < turned, -size, size);
    } else {
      return size;
    }
  }

  /// With unequal weights: thins a light particle's tail, and slows it by what the fluxes will add.
  [[nodiscard]] KINCOL_INLINE Triple<Number> evened(const Triple<Number>& c, const auto& p) const {
    Number heating(0.0F);
    unrolled<Layout::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      heating += heating_by_leverage(fluxes.kinds[kind].excess(p.e[kind], p.w), flux_factors[kind],
                                     memory);
    });
    const Triple<Number> thinned = gain.thinned(c, p.w);
    return Layout::kinds == 0
               ? thinned
               : scaled(sqrt(clamp(Number(1.0F) - heating, Number(0.1F), Number(2.0F))), thinned);
  }
};

/// In a mixture under Fokker-Planck, the species that have a probability jump.
struct DiffusionOrJumps {
  template <class Number>
  KINCOL_INLINE static Triple<Number> advance(const Update<Number>& step, const Triple<Number>& c,
                                              const Draws<Number>& draws) {
    const Triple<Number> fresh = lower_product(step.cholesky_factor, draws.normals);
    const Triple<Number> kept = symmetric_product(step.drift, c);
    const auto may_jump = step.probability > Number(0.0F);
    return select_each(both(may_jump, draws.uniform <= step.probability), fresh,
                       add_scaled(kept, select(may_jump, Number(0.0F), Number(1.0F)), fresh));
  }
};

/// Eq. (A5), or another Law::advance, on what is left of each velocity beside the fluxes and about
/// the species' centre.
template <class Law, ScaledParticles Particles, class Number, class Layout>
void update(Particles& particles, std::size_t s, const auto& coefficients,
            const Surroundings<Number, Layout>& around) {
  particles.update(s, Joined{coefficients, around},
                   []<class V>(auto& p, const auto& k, const Draws<V>& draws) KINCOL_INLINE_LAMBDA {
                     const auto& [step, here] = k;
                     Triple<V> c = here.fluxes.added_to(p.c, p);
                     if constexpr (Layout::mixed) {
                       c = add_scaled(c, V(-1.0F), here.centre);
                     }
                     c = Law::advance(step, c,
                                      Draws<V>{scaled(here.random_scale(p, draws), draws.normals),
                                               draws.uniform});
                     if (here.fluxes.any_uneven()) {
                       c = select_each(here.fluxes.are_uneven(), here.evened(c, p), c);
                     }
                     if constexpr (Layout::mixed) {
                       c = add_scaled(c, V(1.0F), here.centre);
                     }
                     p.c = c;
                   });
}

/// Those of one atomic gas, whose velocities have these losses.
template <class Law, ScaledParticles Particles, class Number, std::size_t Dims,
          class Layout = typename Particles::Layout>
Surroundings<Number, Layout>
atomic_surroundings(const Particles& particles, const ScaledCell<Number, Dims>& cell,
                    const Affine<Number, Dims>& profile, const Number& memory_loss,
                    const Number& stress_loss, Corrections corrections) {
  Surroundings<Number, Layout> around;
  around.profile = profile;
  if constexpr (Layout::weighted) {
    const Number total = cell.fit.mass / particles.weight_unit(0);
    around.gain = weight_gain<Law>(memory_loss, stress_loss, Number(1.0), total,
                                   total * total / cell.effective_count, 1.0 + cell.fit.dimensions,
                                   corrections);
    around.fluxes.weights_differ = select(cell.weights_differ(cell.effective_count), 1.0, 0.0);
  }
  return around;
}

} // namespace kincol::detail::inline KINCOL_ISA
