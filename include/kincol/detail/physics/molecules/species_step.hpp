#pragma once

// What the particle loop must do to each species.

#include <kincol/detail/physics/atoms/realise.hpp>

#include <kincol/detail/physics/molecules/cell_rates.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Number>
struct SpeciesStep {
  Losses<Number> losses;
  Stress<Number> stress;
  /// Of a scarce species: the heat flux of its new velocities, in units of p√RT.
  Triple<Number> new_heat_flux;
};

/// Eq. (M10). A species' own Θ is too noisy, so all share the cell's deviator, in proportion to
/// their times of relaxation. `mean_time` is Σ x/(1 − r).
template <class Layout, class Number = typename Layout::Number>
Stress<Number> stress_of_species(std::size_t s, const Stress<Number>& pooled,
                                 const Number& mean_time, const Census<Layout>& census,
                                 const CellRates<Layout>& rates) {
  const Number share = census.theta / (census.shrunk_theta(s) * mean_time *
                                       at_least(rates.decays[s].stress_loss, 1e-100));
  return {pooled.rt * census.populations[s].relative_temperature * census.present.per_mass(s),
          scale_and_shift(pooled.deviator, share, Number(0.0)), pooled.largest * share, share,
          true};
}

/// Eq. (M11). The heat from other species comes as a factor on a species' velocities, which would
/// scale its stress and heat flux too. So these lose that much more.
template <class Layout, class Number = typename Layout::Number>
BasicDecay<Number> decay_beside_heating(const BasicDecay<Number>& decay, std::size_t s,
                                        const Census<Layout>& census,
                                        const CellRates<Layout>& rates) {
  Number gain(0.0);
  Number shares(0.0);
  for (std::size_t t = 0; t < census.size(); ++t) {
    if (t != s) {
      const Number& other = census.populations[t].freedom;
      const Number share = rates.temperature_losses(s, t) * other /
                           at_least(other + census.populations[s].freedom, tiny);
      gain = multiply_add(share, census.shrunk_theta(t) - census.shrunk_theta(s), gain);
      shares += share;
    }
  }
  // However many partners there are, they take it no further than to their own temperature.
  gain /= at_least(shares, 1.0);
  const Number per_growth = 1.0 / at_least(1.0 + gain / census.shrunk_theta(s), 0.5);
  const auto loss = [](const Number& plain, const Number& factor) {
    return at_least(1.0 - (1.0 - plain) * factor, 0.25 * plain);
  };

  return {loss(decay.stress_loss, per_growth),
          loss(decay.heat_flux_loss, per_growth * sqrt(per_growth)), decay.nu};
}

/// The cell, as the corrections of one species see it. The species holds its own part of the mean,
/// and in a mixture it conserves its own energy.
template <class Layout, class Number = typename Layout::Number>
SmallCell<Number> small_cell_of_species(std::size_t s, SmallCell<Number> small,
                                        const Census<Layout>& census) {
  if constexpr (Layout::mixed) {
    const Population<Number>& own = census.populations[s];
    small.share_in_mean =
        at_most(small.parameters * own.particle_weight * census.present.mass(s) / census.mass,
                most_in_mean);
    small.rescalings = choose(own.is_scarce, small.rescalings,
                              at_most(own.particle_weight / at_least(own.freedom, tiny) +
                                          (small.parameters - 1.0) * small.per_freedom,
                                      most_rescalings));
  }
  return small;
}

} // namespace kincol::detail::inline KINCOL_ISA
