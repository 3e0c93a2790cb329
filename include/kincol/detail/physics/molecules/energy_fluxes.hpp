#pragma once

// The flux of each kind of internal energy, as the slope of the velocity on that energy.

#include <kincol/detail/physics/molecules/census.hpp>
#include <kincol/detail/physics/molecules/regression.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (M7): r times an amplitude, plus the noise that keeps equilibrium.
template <class Number>
Triple<Number> relaxed(const Triple<Number>& amplitude, const Number& r, const Number& theta,
                       const Triple<Number>& normals) {
  return add_scaled(scaled(r, amplitude), sqrt(at_least(1.0 - r * r, 0.0) * theta), normals);
}

template <class Layout>
class EnergyFluxes {
public:
  using Number = typename Layout::Number;
  using Vectors = std::array<Triple<Number>, Layout::kinds>;

  Regression<Number, Layout::dims, Layout::kinds> regression;
  /// β of each kind.
  Vectors slopes;
  /// The weight of each one's degree of freedom.
  std::array<Number, Layout::kinds> weights;

  void find(const FluxSums<Layout>& sums, const Census<Layout>& census,
            const LeastSquares<Number, Layout::dims>& geometry) {
    regression.set(
        Layout::kinds, geometry, [&](std::size_t k) { return sums.columns[k]; },
        [&](std::size_t k, std::size_t l) { return k == l ? sums.squares[k] : sums.product; },
        [&](std::size_t k) { return rounding_of(census, k); });
    amplitudes_ = slopes = sums.fluxes;
    regression.solve(slopes);
    regression.factors().forward(amplitudes_, Layout::kinds);
    for (std::size_t k = 0; k < Layout::kinds; ++k) {

      weights[k] = Layout::weighted
                       ? choose(exists(k), sums.weighted_squares[k] / sums.squares[k], 1.0)
                       : Number(1.0);
      amplitudes_[k] = scaled(sqrt(regression.factors().per_pivot(k) / weights[k]), amplitudes_[k]);
    }
  }

  [[nodiscard]] Condition<Number> exists(std::size_t kind) const {
    return regression.factors().keeps(kind);
  }

  /// The flux, scaled to have the variance θ in equilibrium.
  [[nodiscard]] const Triple<Number>& amplitude(std::size_t kind) const {
    return amplitudes_[kind];
  }

  void set_amplitude(std::size_t kind, const Triple<Number>& value) { amplitudes_[kind] = value; }

  /// The β that must be added to velocities with these sums, for them to have the amplitudes.
  [[nodiscard]] Vectors shortfall(Vectors fluxes,
                                  const Triple<Projection<Number, Layout::dims>>& velocity) const {
    regression.remove_fit(fluxes, velocity);
    regression.factors().forward(fluxes, Layout::kinds);
    for (std::size_t k = 0; k < Layout::kinds; ++k) {
      fluxes[k] =
          add_scaled(scaled(sqrt(regression.factors().pivot(k) * weights[k]), amplitudes_[k]),
                     Number(-1.0), fluxes[k]);
    }
    regression.factors().backward(fluxes, Layout::kinds);
    return fluxes;
  }

private:
  /// Energies that are all alike leave this much of Σ W φ².
  static Number rounding_of(const Census<Layout>& census, std::size_t kind) {
    Number floor(1e-200);
    for (std::size_t s = 0; s < census.size(); ++s) {
      const Population<Number>& own = census.populations[s];
      floor = multiply_add(1e-9 * census.present.per_mass(s) * own.weight,
                           own.mean_energy[kind] * own.mean_energy[kind], floor);
    }
    return floor;
  }

  Vectors amplitudes_;
};

} // namespace kincol::detail::inline KINCOL_ISA
