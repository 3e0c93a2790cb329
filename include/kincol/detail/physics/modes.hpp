#pragma once

// A cell's modes: the mean velocity of each species, and the slopes of the velocity on the internal
// energies. They are found by regression on the columns φ = 1 within one species, and
// φ = (e − ē)/m, and each then relaxes at a rate of its own.

#include <kincol/detail/physics/census.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Layout>
class Modes {
public:
  using Number = typename Layout::Number;
  static constexpr std::size_t dims = Layout::dims;
  static constexpr std::size_t capacity = (Layout::mixed ? Layout::capacity : 0) + Layout::kinds;
  using Vectors = std::array<Triple<Number>, capacity>;

  /// The columns of the species come first, and those of the energies from here on.
  [[nodiscard]] std::size_t first_energy() const { return Layout::mixed ? species_ : 0; }
  [[nodiscard]] std::size_t size() const { return first_energy() + Layout::kinds; }
  [[nodiscard]] const Factors<Number, capacity>& factors() const { return factors_; }

  /// L⁻¹·Σ W φ c: each mode, orthogonal to the fit and to those before it.
  Vectors amplitudes;
  /// The weight of each mode's degree of freedom. Zero for one that is left out.
  std::array<Number, capacity> units;

  void find(const Census<Layout>& census, const LeastSquares<Number, dims>& geometry) {
    species_ = census.roster.size();
    for (std::size_t s = 0; s < first_energy(); ++s) {
      add_species_column(census, s);
    }
    unrolled<Layout::kinds>([&](auto kind) { add_energy_column(census, kind); });
    for (std::size_t k = 0; k < size(); ++k) {
      fits_[k] = geometry.fit(projections_[k]);
    }
    factors_.factor(
        size(), [&](std::size_t k, std::size_t l) { return gram(k, l); },
        [&](std::size_t k, const Number& pivot) {
          return pivot > independence * norms_[k] + rounding_[k];
        });
    factors_.forward(amplitudes, size());
    for (std::size_t k = 0; k < size(); ++k) {
      units[k] = choose(factors_.keeps(k), units[k], 0.0);
    }
  }

  /// Σ W φₖ φₗ for l ≤ k, less what the fit accounts for.
  [[nodiscard]] Number gram(std::size_t k, std::size_t l) const {
    const bool both_energies = Layout::kinds == 2 && l >= first_energy();
    const Number unlike = both_energies ? energy_product_ : Number(0.0);
    return (k == l ? norms_[k] : unlike) -
           LeastSquares<Number, dims>::explained(fits_[k], projections_[l]);
  }

  /// The share of an energy's mode that lies in one species.
  [[nodiscard]] Number share_in(std::size_t kind, std::size_t s) const {
    const std::size_t k = first_energy() + kind;
    return choose(factors_.keeps(k), at_least(spreads_[kind][s], 0.0) / norms_[k], 0.0);
  }

  /// Their part of Σ W c cᵀ.
  [[nodiscard]] Triangle<Number> products() const {
    Triangle<Number> sum{0.0, 0.0, 0.0, 0.0, 0.0, 0.0};
    for (std::size_t k = 0; k < size(); ++k) {
      sum = add_product(sum, scaled(factors_.per_pivot(k), amplitudes[k]), amplitudes[k]);
    }
    return sum;
  }

  /// The cell's velocities are field(y) + Σ βₖφₖ + the rest. Sets β, and returns the field.
  VelocityField<Number, dims> regress(Vectors& beta, VelocityField<Number, dims> mean) const {
    std::copy_n(amplitudes.begin(), size(), beta.begin());
    factors_.backward(beta, size());
    for (std::size_t k = 0; k < size(); ++k) {
      unrolled<3>([&](auto i) { mean[i] = add_scaled(mean[i], Number(-beta[k][i]), fits_[k]); });
    }
    return mean;
  }

  /// Turns Σ W φ c′ of updated velocities into the β that gives them `amplitudes`.
  void shortfall(Vectors& sums, const Triple<Projection<Number, dims>>& velocity) const {
    for (std::size_t k = 0; k < size(); ++k) {
      unrolled<3>([&](auto i) {
        sums[k][i] -= LeastSquares<Number, dims>::explained(fits_[k], velocity[i]);
      });
    }
    factors_.forward(sums, size());
    for (std::size_t k = 0; k < size(); ++k) {
      sums[k] = add_scaled(amplitudes[k], Number(-1.0), sums[k]);
    }
    factors_.backward(sums, size());
  }

private:
  /// The least share of a column's sum of squares that must be its own.
  static constexpr double independence = 1e-4;

  void add_species_column(const Census<Layout>& census, std::size_t s) {
    const Number mass(census.roster.mass(s));
    projections_[s] = census.sums[s].weight;
    zip([&](Number& sum) { sum *= mass; }, projections_[s]);
    norms_[s] = projections_[s].total;
    rounding_[s] = 0.0;
    amplitudes[s] = scaled(mass, census.sums[s].velocity);
    units[s] = census.populations[s].unit;
  }

  void add_energy_column(const Census<Layout>& census, std::size_t kind) {
    const std::size_t k = first_energy() + kind;
    zip([](Number& sum) { sum = 0.0; }, projections_[k]);
    amplitudes[k].fill(0.0);
    norms_[k] = units[k] = energy_product_ = 0.0;
    rounding_[k] = 1e-200;
    for (std::size_t s = 0; s < census.roster.size(); ++s) {
      const auto& sums = census.sums[s];
      const auto& own = sums.internal[kind];
      const Number less_mean = -census.populations[s].mean_energy[kind];
      const Number per_mass(census.roster.per_mass(s));
      const Number spread = multiply_add(less_mean, own.energy.total, own.squares) * per_mass;
      projections_[k] =
          add_scaled(projections_[k], Number(1.0), add_scaled(own.energy, less_mean, sums.weight));
      amplitudes[k] =
          add_scaled(amplitudes[k], Number(1.0), add_scaled(own.flux, less_mean, sums.velocity));
      spreads_[kind][s] = spread;
      norms_[k] += spread;
      units[k] = multiply_add(spread, census.populations[s].unit, units[k]);
      rounding_[k] = multiply_add(1e-9 * per_mass, own.squares, rounding_[k]);
      if (kind == vibrational) {
        const Number product =
            multiply_add(less_mean, sums.internal[rotational].energy.total, sums.product);
        energy_product_ = multiply_add(product, per_mass, energy_product_);
      }
    }
    const Number per_norm = 1.0 / at_least(norms_[k], tiny);
    units[k] *= per_norm;
    // A slope that heavy particles of little spread set would throw the light ones far off.
    for (std::size_t s = 0; Layout::weighted && Layout::mixed && s < census.roster.size(); ++s) {
      const Population<Number>& own = census.populations[s];
      const Number reach = spreads_[kind][s] * per_norm * (units[k] - own.unit) * own.per_weight;
      rounding_[k] = choose(reach > Number(0.2), 1e300, rounding_[k]);
    }
  }

  std::size_t species_;
  /// Σ W φ and Σ W φ y, their fit, Σ W φ², and how much of that may be rounding.
  std::array<Projection<Number, dims>, capacity> projections_;
  std::array<Affine<Number, dims>, capacity> fits_;
  std::array<Number, capacity> norms_;
  std::array<Number, capacity> rounding_;
  Number energy_product_;
  /// Each species' part of an energy's Σ W φ².
  std::array<PerSpecies<Number, Layout::capacity>, Layout::kinds> spreads_;
  Factors<Number, capacity> factors_;
};

} // namespace kincol::detail::inline KINCOL_ISA
