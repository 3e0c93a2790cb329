#pragma once

// The momentum and the thermal energy that each species of a mixture is to have after a step.

#include <kincol/detail/physics/molecules/picks.hpp>
#include <kincol/detail/physics/molecules/scarce_species.hpp>
#include <kincol/detail/physics/molecules/species_heat.hpp>
#include <kincol/detail/physics/quiet/quiet_targets.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Layout, class Number = typename Layout::Number>
struct SpeciesTargets {
  /// Σ W c, and Σ W |c|² about the species' own mean
  Each<Layout, Triple<Number>> momenta;
  Each<Layout> thermal_energies;
  /// All zero for a species that is not scarce.
  Each<Layout, ScarceDiffusion<Number>> scarce;
};

/// Their jumps are their noise, so the others take back the impulses that were meant for them.
template <class Layout, class Number = typename Layout::Number>
void diffuse_scarce(SpeciesTargets<Layout>& due, const Census<Layout>& census,
                    const CellRates<Layout>& rates, const SmallCell<Number>& small) {
  const Triple<Number> heat_flux = shared_heat_flux(census, rates);
  Triple<Number> excess{0.0, 0.0, 0.0};
  Number others(tiny);
  for (std::size_t s = 0; s < census.size(); ++s) {
    const Population<Number>& own = census.populations[s];
    due.scarce[s] = anywhere(own.is_scarce)
                        ? scarce_diffusion(s, census, rates, heat_flux, small)
                        : ScarceDiffusion<Number>{0.0, {0.0, 0.0, 0.0}, {0.0, 0.0, 0.0}};
    const Triple<Number> momentum =
        choose_each(own.is_scarce, due.scarce[s].momentum, due.momenta[s]);
    excess = add_scaled(excess, Number(1.0), add_scaled(due.momenta[s], Number(-1.0), momentum));
    due.momenta[s] = momentum;
    others += choose(own.is_scarce, 0.0, own.mass);
  }
  excess = scaled(1.0 / others, excess);
  for (std::size_t s = 0; s < census.size(); ++s) {
    const Population<Number>& own = census.populations[s];
    due.momenta[s] = add_scaled(due.momenta[s], choose(own.is_scarce, 0.0, own.mass), excess);
  }
}

/// Eqs. (C15) and (C18), for species whose memory has the loss of Law.
template <class Law, class Layout, class Number = typename Layout::Number>
void pay_for_frame_heating(Each<Layout>& energies, const DiffusionVelocities<Layout>& diffusion,
                           const Census<Layout>& census, const CellRates<Layout>& rates,
                           const Number& slopes) {
  Number total(0.0);
  for (std::size_t s = 0; s < census.size(); ++s) {
    total += energies[s];
    const Number memory_loss = Law::memory_loss(at_most(rates.decays[s].heat_flux_loss, 1.0));
    const Number gain = frame_heating(s, slopes, memory_loss, census, diffusion, rates);
    energies[s] -= clamp(3.0 * census.theta * gain, -energies[s], 0.75 * energies[s]);
  }
  scale_to(energies, census.size(), total);
}

/// Eqs. (M8) and (M9). `energy` is Σ W |c|² after the exchange, and normals(s, t) gives four
/// numbers for a pair.
template <class Law, class Layout, class Number = typename Layout::Number>
KINCOL_STAGE SpeciesTargets<Layout>
relax_species(const DiffusionVelocities<Layout>& diffusion, const Census<Layout>& census,
              const CellRates<Layout>& rates, const SmallCell<Number>& small, const Number& energy,
              bool is_quiet, const Condition<Number>& weights_differ, const auto& normals) {
  SpeciesTargets<Layout> due;
  if constexpr (!Layout::mixed) {
    return due;
  }
  PackedTriangle<Number, Layout::slots> fourth;
  const Number friction =
      relax_by_friction(due.momenta, diffusion, census, rates, [&](std::size_t s, std::size_t t) {
        const std::array<Number, 4> numbers = normals(s, t);
        fourth(s, t) = numbers[3];
        const Number noise = is_quiet
                                 ? 1.0 - quietness(at_most(census.count_of(s), census.count_of(t)))
                                 : Number(1.0);
        return scaled(noise, {numbers[0], numbers[1], numbers[2]});
      });
  Number thermal = energy;
  for (std::size_t s = 0; s < census.size(); ++s) {
    const Population<Number>& own = census.populations[s];
    thermal -= choose(own.is_scarce, 0.0,
                      squared_norm(due.momenta[s]) * own.per_weight * census.present.per_mass(s));
  }
  thermal = at_least(thermal, 1e-3 * energy);
  diffuse_scarce(due, census, rates, small);

  const bool any_differ = Layout::weighted && anywhere(weights_differ);
  const Number exchange =
      any_differ ? choose(weights_differ, mean_exchange(census, rates), 0.0) : Number(0.0);
  Each<Layout>& energies = due.thermal_energies;
  share_gains(energies, {friction, exchange, thermal}, census);
  for (std::size_t s = 1; s < census.size(); ++s) {
    for (std::size_t t = 0; t < s; ++t) {
      if (const Number& loss = rates.temperature_losses(s, t); anywhere(loss > Number(0.0))) {
        exchange_heat(energies[s], energies[t], census.populations[s], census.populations[t], loss,
                      fourth(s, t), census.corrections);
      }
    }
  }
  scale_to(energies, census.size(), thermal);
  if (any_differ && census.corrections.has(Correction::frame_heating)) {
    Each<Layout> paid;
    std::copy_n(energies.begin(), census.size(), paid.begin());
    pay_for_frame_heating<Law>(paid, diffusion, census, rates, small.parameters - 1.0);
    for (std::size_t s = 0; s < census.size(); ++s) {
      energies[s] = choose(weights_differ, paid[s], energies[s]);
    }
  }
  return due;
}

} // namespace kincol::detail::inline KINCOL_ISA
