#pragma once

// The flux of each kind of internal energy, as the slope of the velocity on that energy.

#include <kincol/detail/physics/molecules/cell_rates.hpp>
#include <kincol/detail/physics/molecules/regression.hpp>
#include <kincol/detail/physics/quiet/quiet_targets.hpp>

namespace kincol::detail::inline KINCOL_ISA {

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

  EnergyFluxes() = default;

  /// `rounding` is what energies that are all alike leave of Σ W φ².
  EnergyFluxes(const FluxSums<Number, Layout>& sums,
               const std::array<Number, Layout::kinds>& rounding,
               const OrthonormalFit<Number, Layout::dims>& fit)
      : slopes(sums.fluxes), amplitudes(sums.fluxes) {
    regression.set(
        Layout::kinds, fit, [&](std::size_t k) { return sums.columns[k]; },
        [&](std::size_t k, std::size_t l) { return k == l ? sums.squares[k] : sums.product; },
        [&](std::size_t k) { return rounding[k]; });
    regression.solve(slopes);
    regression.factors().forward(amplitudes, Layout::kinds);
    for (std::size_t k = 0; k < Layout::kinds; ++k) {
      weights[k] =
          Layout::weighted
              ? choose(exists(k), at_least(sums.weighted_squares[k] / sums.squares[k], tiny), 1.0)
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
  return anywhere(needed);
}

/// Eq. (M7). `earlier` is from before the exchange where that is needed, and normals(kind) gives a
/// triple.
template <class Layout, class Number = typename Layout::Number>
KINCOL_STAGE RelaxedFluxes<Layout>
relax_fluxes(const EnergyFluxes<Layout>& fluxes, const EnergyFluxes<Layout>& earlier,
             const Census<Layout>& census, const CellRates<Layout>& rates, const Number& quiet,
             const auto& normals) {
  RelaxedFluxes<Layout> relaxed;
  for (std::size_t kind = 0; kind < Layout::kinds; ++kind) {
    const Number& factor = rates.flux_factors[kind];
    Number unexchanged(1.0);
    for (std::size_t s = 0; s < census.size(); ++s) {
      unexchanged -= rates.flux_shares[kind][s] * rates.picks[kind].shares[s];
    }
    const auto reverses = factor < Number(0.0);
    const Number r = choose(reverses, choose(earlier.exists(kind), factor, 0.0),
                            at_most(factor / at_least(unexchanged, 1e-9), 1.0));
    const Triple<Number> mean =
        scaled(r, choose_each(reverses, earlier.amplitudes[kind], fluxes.amplitudes[kind]));
    const Triple<Number> plain =
        add_scaled(mean, sqrt(at_least(1.0 - r * r, 0.0) * census.theta), normals(kind));
    relaxed.amplitudes[kind] =
        add_scaled(scaled(1.0 - quiet, plain), quiet * factor, earlier.amplitudes[kind]);
    relaxed.factors[kind] = r;
    relaxed.exist[kind] = fluxes.exists(kind);
    relaxed.kept_stress = add_product(
        relaxed.kept_stress, scaled(choose(reverses, earlier.weights[kind], 0.0), mean), mean);
  }
  return relaxed;
}

} // namespace kincol::detail::inline KINCOL_ISA
