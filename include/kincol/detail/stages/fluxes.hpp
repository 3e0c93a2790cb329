#pragma once

// The fluxes of internal energy: measured before the update, and put back after it. In the loops φ
// is e − ē, and the coefficients hold the 1/m.

#include <kincol/detail/physics/corrections/leverage.hpp>
#include <kincol/detail/physics/molecules/energy_fluxes.hpp>
#include <kincol/detail/stages/particles.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Layout>
bool has_internal_energy(const Census<Layout>& census, std::size_t s) {
  return census.present.has(rotational, s) || census.present.has(vibrational, s);
}

template <ScaledParticles Particles, class Layout, class Number = typename Layout::Number>
KINCOL_STAGE EnergyFluxes<Layout> measure_fluxes(Particles& particles, const Census<Layout>& census,
                                                 const MeanEnergies<Layout>& means,
                                                 const OrthonormalFit<Number, Layout::dims>& fit) {
  auto all = zeroed<FluxSums<Number, Layout>>();
  std::array<Number, Layout::kinds> rounding;
  rounding.fill(0.0);
  for (std::size_t s = 0; s < census.size(); ++s) {
    if (!has_internal_energy(census, s)) {
      continue;
    }
    auto own = particles.template sum<FluxSums<Number, Layout>>(
        s, means[s], [](const auto& p, const auto& mean, auto& sums) KINCOL_INLINE_LAMBDA {
          unrolled<Layout::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
            const auto phi = p.e[kind] - mean[kind];
            const auto weighed = p.w * phi;
            sums.fluxes[kind] = add_scaled(sums.fluxes[kind], weighed, p.c);
            sums.columns[kind].add(weighed, p.y);
            sums.squares[kind] = multiply_add(weighed, phi, sums.squares[kind]);
            if constexpr (Layout::weighted) {
              sums.weighted_squares[kind] =
                  multiply_add(weighed, weighed, sums.weighted_squares[kind]);
            }
            if constexpr (kind == vibrational) {
              sums.product =
                  multiply_add(weighed, p.e[rotational] - mean[rotational], sums.product);
            }
          });
        });
    const Number per_mass(census.present.per_mass(s));
    own.squares = times(per_mass, own.squares);
    own.weighted_squares = times(per_mass * particles.weight_unit(s), own.weighted_squares);
    own.product *= per_mass;
    all = add_scaled(all, Number(1.0), own);
    unrolled<Layout::kinds>([&](auto kind) {
      rounding[kind] += per_mass * census.populations[s].weight *
                        (1e-9 * means[s][kind] * means[s][kind] + 1e-24);
    });
  }
  return {all, rounding, fit};
}

/// The column of one kind of energy, for one species.
template <class Number, class Layout>
struct FluxColumn {
  Number mean_energy;
  /// β/m
  Triple<Number> slope;
  /// Eq. (C16): the excess leverage of a particle without weight over its φ², and its weight over
  /// the column's for each unit of w.
  Number leverage;
  Number weight;

  static auto fields(auto& c) {
    return tied(c.mean_energy, c.slope, field_if<Layout::weighted>(c.leverage),
                field_if<Layout::weighted>(c.weight));
  }

  [[nodiscard]] KINCOL_INLINE Number excess(const Number& energy, const Number& w) const {
    return excess_leverage((energy - mean_energy) * (energy - mean_energy), w * weight,
                           Number(1.0F), leverage);
  }

  [[nodiscard]] KINCOL_INLINE Number phi(const Number& energy, const Number& w,
                                         bool weights_differ) const {
    return Layout::weighted && weights_differ
               ? (energy - mean_energy) * limit_of_leverage(excess(energy, w))
               : energy - mean_energy;
  }
};

template <class Number, class Layout>
struct FluxColumns {
  PerKind<FluxColumn<Number, Layout>, Layout::kinds> kinds;
  Number weights_differ;

  static auto fields(auto& c) {
    return tied(c.kinds, field_if<Layout::weighted>(c.weights_differ));
  }

  [[nodiscard]] KINCOL_INLINE bool are_uneven() const {
    if constexpr (Layout::weighted) {
      return is_set(weights_differ);
    } else {
      return false;
    }
  }

  /// c + Σ βφ
  [[nodiscard]] KINCOL_INLINE Triple<Number> added_to(Triple<Number> c, const auto& p) const {
    unrolled<Layout::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      c = add_scaled(c, kinds[kind].phi(p.e[kind], p.w, are_uneven()), kinds[kind].slope);
    });
    return c;
  }
};

/// Of species s, with these slopes β.
template <class Layout, class Number = typename Layout::Number>
FluxColumns<Number, Layout>
flux_columns(std::size_t s, const typename EnergyFluxes<Layout>::Vectors& slopes,
             const EnergyFluxes<Layout>& fluxes, const MeanEnergies<Layout>& means,
             const Census<Layout>& census, const Number& weight_unit,
             const Condition<Number>& weights_differ) {
  FluxColumns<Number, Layout> columns{{}, choose(weights_differ, 1.0, 0.0)};
  const Number per_mass(census.present.per_mass(s));
  unrolled<Layout::kinds>([&](auto kind) {
    const Number per_norm = census.corrections.has(Correction::leverage)
                                ? fluxes.regression.factors().per_pivot(kind)
                                : Number(0.0);
    columns.kinds[kind] = {means[s][kind], scaled(per_mass, slopes[kind]),
                           at_most(per_mass * per_norm * fluxes.weights[kind], 1e30),
                           at_most(weight_unit / fluxes.weights[kind], 1e20)};
  });
  return columns;
}

/// Gives the updated velocities the fluxes with the amplitudes `due`, in place of what they have.
template <ScaledParticles Particles, class Layout, class Number = typename Layout::Number>
KINCOL_STAGE void
put_fluxes_back(Particles& particles, const typename EnergyFluxes<Layout>::Vectors& due,
                const EnergyFluxes<Layout>& fluxes, const MeanEnergies<Layout>& means,
                const Census<Layout>& census, const Condition<Number>& weights_differ) {
  using Sums =
      Joined<typename EnergyFluxes<Layout>::Vectors, Triple<Projection<Number, Layout::dims>>>;
  const auto columns = [&](std::size_t s, const auto& slopes) {
    return flux_columns(s, slopes, fluxes, means, census, particles.weight_unit(s), weights_differ);
  };
  Sums left = zeroed<Sums>();
  for (std::size_t s = 0; s < census.size(); ++s) {
    const Sums own = particles.template sum<Sums>(
        s, columns(s, fluxes.slopes),
        [](const auto& p, const auto& k, auto& sums) KINCOL_INLINE_LAMBDA {
          const auto wc = scaled(p.w, p.c);
          unrolled<Layout::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
            sums.first[kind] =
                add_scaled(sums.first[kind], k.kinds[kind].phi(p.e[kind], p.w, k.are_uneven()), wc);
          });
          unrolled<3>([&](auto i) KINCOL_INLINE_LAMBDA { sums.second[i].add(wc[i], p.y); });
        });
    left = {add_scaled(left.first, Number(1.0), own.first),
            add_scaled(left.second, Number(census.present.mass(s)), own.second)};
  }
  const auto shortfall = fluxes.shortfall(due, left.first, left.second);
  for (std::size_t s = 0; s < census.size(); ++s) {
    if (has_internal_energy(census, s)) {
      particles.map(s, columns(s, shortfall),
                    [](auto& p, const auto& k, Nothing /*sums*/)
                        KINCOL_INLINE_LAMBDA { p.c = k.added_to(p.c, p); });
    }
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
