// The fluxes of heat and of internal energy, which relax at rates of their own.
#pragma once

#include <kincol/detail/relaxation/finite_n/mixtures.hpp>
#include <kincol/detail/relaxation/mixture/cell_rates.hpp>
#include <kincol/detail/relaxation/mixture/regression.hpp>
#include <kincol/detail/relaxation/scaled_cell.hpp>
#include <kincol/detail/relaxation/variance_reduction/targets.hpp>

namespace kincol::detail::inline KINCOL_ISA {

// The flux of each kind of internal energy, as the slope of the velocity on that energy.

/// For φ = (e − ē)/m of each kind of internal energy.
template <class Number, class Layout>
struct FluxSums {
  /// Σ W φ c, the flux
  std::array<Triple<Number>, Layout::kinds> fluxes;
  /// Σ W φ and Σ W φ y
  std::array<Projection<Number, Layout::dims>, Layout::kinds> columns;
  /// Σ W φ², Σ w W φ², and Σ W φ_rot φ_vib
  std::array<Number, Layout::kinds> squares;
  std::array<Number, Layout::kinds> weighted_squares;
  Number product;

  static auto fields(auto& s) {
    return tied(s.fluxes, s.columns, s.squares, field_if<Layout::weighted>(s.weighted_squares),
                field_if<Layout::kinds == 2>(s.product));
  }
};

template <class Layout>
struct EnergyFluxes {
  using Number = typename Layout::Number;
  using Vectors = std::array<Triple<Number>, Layout::kinds>;

  Regression<Number, Layout::dims, Layout::kinds> regression;
  /// β of each kind, and the same scaled to have the variance θ in equilibrium.
  Vectors slopes;
  Vectors amplitudes;
  /// The weight of each one's degree of freedom.
  std::array<Number, Layout::kinds> weights;

  /// `rounding` is what energies that are all alike leave of Σ W φ².
  void set(const FluxSums<Number, Layout>& sums, const std::array<Number, Layout::kinds>& rounding,
           const OrthonormalFit<Number, Layout::dims>& fit) {
    zip([](Number& slope, Number& amplitude, const Number& flux) { slope = amplitude = flux; },
        slopes, amplitudes, sums.fluxes);
    regression.set(
        Layout::kinds, fit, [&](std::size_t k) { return sums.columns[k]; },
        [&](std::size_t k, std::size_t l) { return k == l ? sums.squares[k] : sums.product; },
        [&](std::size_t k) { return rounding[k]; });
    regression.solve(slopes);
    regression.factors().forward(amplitudes, Layout::kinds);
    for (std::size_t k = 0; k < Layout::kinds; ++k) {
      weights[k] =
          Layout::weighted
              ? select(exists(k), max(sums.weighted_squares[k] / sums.squares[k], tiny), 1.0)
              : Number(1.0);
      amplitudes[k] = scaled(sqrt(regression.factors().per_pivot(k) / weights[k]), amplitudes[k]);
    }
  }

  [[nodiscard]] Condition<Number> exists(std::size_t kind) const {
    return regression.factors().keeps(kind);
  }

  /// The β that must be added to velocities with these sums, for them to have the amplitudes `due`.
  [[nodiscard]] Vectors shortfall(const Vectors& due, Vectors fluxes,
                                  const Triple<Projection<Number, Layout::dims>>& velocity) const {
    regression.remove_fit(fluxes, velocity);
    regression.factors().forward(fluxes, Layout::kinds);
    for (std::size_t k = 0; k < Layout::kinds; ++k) {
      fluxes[k] = add_scaled(scaled(sqrt(regression.factors().pivot(k) * weights[k]), due[k]),
                             Number(-1.0), fluxes[k]);
    }
    regression.factors().backward(fluxes, Layout::kinds);
    return fluxes;
  }
};

/// What becomes of the fluxes in a step.
template <class Layout, class Number = typename Layout::Number>
struct RelaxedFluxes {
  std::array<Triple<Number>, Layout::kinds> amplitudes;
  /// r of each, and whether there is one
  std::array<Number, Layout::kinds> factors;
  std::array<Condition<Number>, Layout::kinds> exist;
  /// The part of Σ W c cᵀ that they keep where they are reversed.
  Triangle<Number> kept_stress{0.0, 0.0, 0.0, 0.0, 0.0, 0.0};
};

/// The exchange scatters a flux, and at a large step wipes it out. So a flux that is to change its
/// sign, or to be quiet, must be measured before it too.
template <class Layout, class Number = typename Layout::Number>
bool needs_earlier_fluxes(const CellRates<Layout>& rates, const Number& quiet) {
  Condition<Number> needed = quiet > Number(0.0);
  for (const Number& factor : rates.flux_factors) {
    needed = either(needed, factor < Number(0.0));
  }
  return any(needed);
}

/// Eq. (M7). `earlier` is from before the exchange where that is needed, and normals(kind) gives a
/// triple.
template <class Layout, class Number = typename Layout::Number>
KINCOL_STAGE void
relax_fluxes(RelaxedFluxes<Layout>& relaxed, const EnergyFluxes<Layout>& fluxes,
             const EnergyFluxes<Layout>& earlier, const SpeciesMoments<Layout>& moments,
             const CellRates<Layout>& rates, const Number& quiet, const auto& normals) {
  for (std::size_t kind = 0; kind < Layout::kinds; ++kind) {
    const Number& factor = rates.flux_factors[kind];
    Number unexchanged(1.0);
    for (std::size_t s = 0; s < moments.size(); ++s) {
      unexchanged -= rates.flux_shares[kind][s] * rates.exchange_shares[kind].shares[s];
    }
    const auto reverses = factor < Number(0.0);
    const Number r = select(reverses, select(earlier.exists(kind), factor, 0.0),
                            min(factor / max(unexchanged, 1e-9), 1.0));
    const Triple<Number> mean =
        scaled(r, select_each(reverses, earlier.amplitudes[kind], fluxes.amplitudes[kind]));
    const Triple<Number> plain =
        add_scaled(mean, sqrt(max(1.0 - r * r, 0.0) * moments.theta), normals(kind));
    relaxed.amplitudes[kind] =
        add_scaled(scaled(1.0 - quiet, plain), quiet * factor, earlier.amplitudes[kind]);
    relaxed.factors[kind] = r;
    relaxed.exist[kind] = fluxes.exists(kind);
    relaxed.kept_stress = add_product(
        relaxed.kept_stress, scaled(select(reverses, earlier.weights[kind], 0.0), mean), mean);
  }
}

// The fluxes of internal energy: measured before the update, and put back after it. In the loops φ
// is e − ē, and the coefficients hold the 1/m.

template <class Layout>
bool has_internal_energy(const SpeciesMoments<Layout>& moments, std::size_t s) {
  return moments.present.has(rotational, s) || moments.present.has(vibrational, s);
}

template <ScaledParticles Particles, class Layout, class Number = typename Layout::Number>
KINCOL_STAGE void measure_fluxes(EnergyFluxes<Layout>& fluxes, Particles& particles,
                                 const SpeciesMoments<Layout>& moments,
                                 const MeanEnergies<Layout>& means,
                                 const OrthonormalFit<Number, Layout::dims>& fit) {
  auto all = zeroed<FluxSums<Number, Layout>>();
  std::array<Number, Layout::kinds> rounding;
  rounding.fill(0.0);
  for (std::size_t s = 0; s < moments.size(); ++s) {
    if (!has_internal_energy(moments, s)) {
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
    const Number per_mass(moments.present.per_mass(s));
    own.squares = times(per_mass, own.squares);
    own.weighted_squares = times(per_mass * particles.weight_unit(s), own.weighted_squares);
    own.product *= per_mass;
    accumulate(all, Number(1.0), own);
    unrolled<Layout::kinds>([&](auto kind) {
      rounding[kind] += per_mass * moments.populations[s].weight *
                        (1e-9 * means[s][kind] * means[s][kind] + 1e-24);
    });
  }
  fluxes.set(all, rounding, fit);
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
};

template <class Number, class Layout>
struct FluxColumns {
  PerKind<FluxColumn<Number, Layout>, Layout::kinds> kinds;
  Number weights_differ;

  static auto fields(auto& c) {
    return tied(c.kinds, field_if<Layout::weighted>(c.weights_differ));
  }

  /// For species s, with these slopes β.
  void set(std::size_t s, const typename EnergyFluxes<Layout>::Vectors& slopes,
           const EnergyFluxes<Layout>& fluxes, const MeanEnergies<Layout>& means,
           const SpeciesMoments<Layout>& moments, const Number& weight_unit, const auto& uneven) {
    weights_differ = select(uneven, 1.0, 0.0);
    const Number per_mass(moments.present.per_mass(s));
    unrolled<Layout::kinds>([&](auto kind) {
      FluxColumn<Number, Layout>& column = kinds[kind];
      column.mean_energy = means[s][kind];
      column.slope = scaled(per_mass, slopes[kind]);
      if constexpr (Layout::weighted) {
        const Number per_norm = moments.corrections.has(Correction::leverage)
                                    ? fluxes.regression.factors().per_pivot(kind)
                                    : Number(0.0);
        column.leverage = min(per_mass * per_norm * fluxes.weights[kind], 1e30);
        column.weight = min(weight_unit / fluxes.weights[kind], 1e20);
      }
    });
  }

  [[nodiscard]] KINCOL_INLINE auto are_uneven() const { return weights_differ > Number(0.0F); }

  [[nodiscard]] KINCOL_INLINE bool any_uneven() const {
    if constexpr (Layout::weighted) {
      return any(are_uneven());
    } else {
      return false;
    }
  }

  [[nodiscard]] KINCOL_INLINE Number phi(std::size_t kind, const auto& p) const {
    Number value = p.e[kind] - kinds[kind].mean_energy;
    if (any_uneven()) {
      value = select(are_uneven(), value * limit_of_leverage(kinds[kind].excess(p.e[kind], p.w)),
                     value);
    }
    return value;
  }

  /// c + Σ βφ
  [[nodiscard]] KINCOL_INLINE Triple<Number> added_to(Triple<Number> c, const auto& p) const {
    unrolled<Layout::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      c = add_scaled(c, phi(kind, p), kinds[kind].slope);
    });
    return c;
  }
};

/// Gives the updated velocities the fluxes with the amplitudes `due`, in place of what they have.
template <ScaledParticles Particles, class Layout, class Number = typename Layout::Number>
KINCOL_STAGE void
put_fluxes_back(Particles& particles, const typename EnergyFluxes<Layout>::Vectors& due,
                const EnergyFluxes<Layout>& fluxes, const MeanEnergies<Layout>& means,
                const SpeciesMoments<Layout>& moments, const Condition<Number>& weights_differ) {
  using Sums =
      Joined<typename EnergyFluxes<Layout>::Vectors, Triple<Projection<Number, Layout::dims>>>;
  const auto columns = [&](std::size_t s, const auto& slopes) {
    FluxColumns<Number, Layout> own;
    own.set(s, slopes, fluxes, means, moments, particles.weight_unit(s), weights_differ);
    return own;
  };
  Sums left = zeroed<Sums>();
  for (std::size_t s = 0; s < moments.size(); ++s) {
    const Sums own = particles.template sum<Sums>(
        s, columns(s, fluxes.slopes),
        [](const auto& p, const auto& k, auto& sums) KINCOL_INLINE_LAMBDA {
          const auto wc = scaled(p.w, p.c);
          unrolled<Layout::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
            sums.first[kind] = add_scaled(sums.first[kind], k.phi(kind, p), wc);
          });
          unrolled<3>([&](auto i) KINCOL_INLINE_LAMBDA { sums.second[i].add(wc[i], p.y); });
        });
    left = {add_scaled(left.first, Number(1.0), own.first),
            add_scaled(left.second, Number(moments.present.mass(s)), own.second)};
  }
  const auto shortfall = fluxes.shortfall(due, left.first, left.second);
  for (std::size_t s = 0; s < moments.size(); ++s) {
    if (has_internal_energy(moments, s)) {
      particles.map(s, columns(s, shortfall),
                    [](auto& p, const auto& k, Nothing /*sums*/)
                        KINCOL_INLINE_LAMBDA { p.c = k.added_to(p.c, p); });
    }
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
