#pragma once

// How fast each thing relaxes in a cell of molecules or of a mixture, and what the integrator makes
// of that in one step.

#include <kincol/detail/physics/corrections/conserved_mean.hpp>
#include <kincol/detail/physics/corrections/pair_mass.hpp>
#include <kincol/detail/physics/molecules/census.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// For one kind of energy.
template <class Layout>
struct Picks {
  /// P of each species, and η = d ln P/d ln T
  Each<Layout> shares;
  Each<Layout> steepness;
};

template <class Layout, class Number = typename Layout::Number>
struct CellRates {
  Findings<Number, Layout::dims> findings;
  Encounters<Number, Layout::slots> encounters;
  Each<Layout, SpeciesTransport<Number>> transport;
  /// Δt times the density of a particle's partners.
  Number exposure;
  /// Of each species' stress and heat flux.
  Each<Layout, BasicDecay<Number>> decays;
  /// What each pair's difference of velocity loses, and of temperature.
  PackedTriangle<Number, Layout::slots> velocity_losses;
  PackedTriangle<Number, Layout::slots> temperature_losses;
  /// For each kind of internal energy: r of its flux, and the share that each species carries.
  std::array<Number, Layout::kinds> flux_factors;
  std::array<Each<Layout>, Layout::kinds> flux_shares;
  /// Which molecules exchange each kind.
  std::array<Picks<Layout>, Layout::kinds> picks;
};

/// h for one of several rates. Only the cell's own h must be within the integrator's limit.
template <class Number, class Model>
Number bounded_step(const Number& h, const Model& model) {
  return at_most(h, step_limit(model.integrator) < no_step_limit ? 1.0 : 1e100);
}

/// What the integrator makes of z = rate × Δt.
template <class Number, class Model>
Number loss_over(const Number& z, GasCell<Number>& cell, const Model& model) {
  return heat_flux_loss_over(bounded_step(z * (1 / heat_flux_rate(model.op.family)), model), cell,
                             model);
}

/// Who collides with whom. A particle's partners are the others in its cell.
template <class Layout, class Model, class Number = typename Layout::Number>
void find_encounters(CellRates<Layout>& rates, const Census<Layout>& census,
                     const GasCell<Number>& cell, const Model& model) {
  auto& encounters = rates.encounters;
  encounters.present = census.present;
  rates.exposure = at_most(cell.dt * cell.number_density, 1e200) * share_of_partners(cell, model);
  const Number self(census.corrections.has(Correction::partners) ? 1.0 : 0.0);
  const Number per_partners = 1.0 / (census.weight - self * census.particle_weight);
  Each<Layout> theta;
  for (std::size_t s = 0; s < census.size(); ++s) {
    const Population<Number>& own = census.populations[s];
    encounters.others[s] = own.weight * per_partners;
    encounters.alike[s] =
        Layout::mixed ? at_least(own.weight - self * own.particle_weight, 0.0) * per_partners
                      : Number(1.0);
    theta[s] = census.shrunk_theta(s) * cell.unit_rt;
  }
  encounters.set_temperatures(theta);
  for (const std::size_t kind : {rotational, vibrational}) {
    encounters.internal_temperatures[kind] =
        at_most(census.temperatures[1 + kind] / census.temperatures[0], 1e6);
    encounters.lags[kind] = 0.0;
  }
  // Only the rate of vibration follows the lags.
  for (std::size_t kind = 0; Layout::kinds > vibrational && kind < Layout::kinds; ++kind) {
    const Number temperature = at_least(census.temperatures[0], tiny);
    const Number held = excitation(census.present, census.fractions, kind, temperature).energy;
    const Number lag = 1.0 - encounters.internal_temperatures[kind];
    encounters.lags[kind] = census.corrections.has(Correction::lag_noise)
                                ? lag_beyond_noise(lag, cell.small.count * held / temperature)
                                : lag;
  }
}

/// The operator runs at each species' viscosity. Its heat flux is off the species' own by as much
/// as its Prandtl number is off 2/3.
template <class Layout, class Model, class Number = typename Layout::Number>
Findings<Number, Layout::dims> find_species_decays(CellRates<Layout>& rates,
                                                   const Census<Layout>& census,
                                                   GasCell<Number>& cell, const Model& model) {
  const double rate = equilibrium_stress_rate(model.op);
  const double prandtl_error = 1.5 * heat_flux_rate(model.op.family) / rate;
  Number stress_time(0.0);
  Number conduction(0.0);
  Number heat_capacity(2.5);
  for (std::size_t s = 0; s < census.size(); ++s) {
    SpeciesTransport<Number>& own = rates.transport[s];
    const Number& x = census.fractions[s];
    own.heat_flux_time *= 1 / prandtl_error;
    stress_time = multiply_add(x, own.stress_time, stress_time);
    conduction = multiply_add(x * census.present.per_mass(s), own.conduction(), conduction);
    heat_capacity = multiply_add(x, own.heat_capacity[0] + own.heat_capacity[1], heat_capacity);
  }
  const Number h = step_size(cell, rate * stress_time / cell.number_density, model.integrator);
  check_target(cell, model.op);

  Number nu(-1e300);
  Number means(0.0);
  for (std::size_t s = 0; s < census.size(); ++s) {
    const SpeciesTransport<Number>& own = rates.transport[s];
    BasicDecay<Number>& decay = rates.decays[s];
    decay = decay_over(bounded_step(rates.exposure / (rate * own.stress_time), model), cell, model);
    decay.heat_flux_loss = loss_over(rates.exposure / own.heat_flux_time, cell, model);
    nu = choose(census.fractions[s] > Number(0.0), at_least(nu, decay.nu), nu);
    means += choose(census.populations[s].is_scarce, 0.0,
                    choose(census.fractions[s] > Number(0.0), 1.0, 0.0));
  }
  return {.verdict = cell.verdict,
          .dt_over_tau = h,
          .stress_rate = rate,
          .nu = nu,
          .prandtl = heat_capacity * stress_time * rate * census.weight /
                     (stress_rate(model.op.family, nu) * conduction * census.mass),
          .nu_limited = nu > Number(model.op.equilibrium_nu()),
          .count = cell.small.count,
          .has_scarce = census.has_scarce(),
          .means = means,
          .temperatures = census.temperatures,
          // RT is kT over the mean mass.
          .theta_divisor = census.freedom * census.mass / census.weight};
}

/// Each species carries a part of an internal energy's flux in proportion to x·c/m.
template <class Layout, class Model, class Number = typename Layout::Number>
void find_flux_factor(CellRates<Layout>& rates, std::size_t kind, const Census<Layout>& census,
                      GasCell<Number>& cell, const Model& model) {
  Each<Layout>& shares = rates.flux_shares[kind];
  Number carriers(tiny);
  Number time(tiny);
  for (std::size_t s = 0; s < census.size(); ++s) {
    const SpeciesTransport<Number>& own = rates.transport[s];
    shares[s] = census.fractions[s] * own.heat_capacity[kind] * census.present.per_mass(s);
    carriers += shares[s];
    time = multiply_add(shares[s], own.flux_time[kind], time);
  }
  const Number per_carriers = 1.0 / carriers;
  for (std::size_t s = 0; s < census.size(); ++s) {
    shares[s] *= per_carriers;
  }
  const Number loss = loss_over(rates.exposure * (carriers / time), cell, model);
  rates.flux_factors[kind] = 1.0 - correct_flux_for_mean(loss, cell.small);
}

template <class Layout, class Model, class Number = typename Layout::Number>
void find_pair_losses(CellRates<Layout>& rates, std::size_t s, std::size_t t,
                      const Census<Layout>& census, GasCell<Number>& cell, const Model& model) {
  const auto& present = census.present;
  const Population<Number>& first = census.populations[s];
  const Population<Number>& second = census.populations[t];
  // Eq. (C1). A density that is not counted is shared among the others: all but the particle of
  // whichever species moves more.
  const Number self = (first.particle_weight * second.mass + second.particle_weight * first.mass) /
                      at_least(first.mass + second.mass, tiny);
  const Number partners = census.corrections.has(Correction::partners)
                              ? choose(cell.density_is_counted, census.weight,
                                       at_least(census.weight - self, 0.25 * census.weight))
                              : census.weight;
  const Number friction =
      at_most(cell.dt * cell.number_density, 1e200) * rates.encounters.friction(s, t) / partners;

  const Number z = friction * census.mass * (present.per_mass(s) * present.per_mass(t));
  Number loss = loss_over(z, cell, model);
  if (census.corrections.has(Correction::pair_mass)) {
    const Number of_both =
        first.particle_weight * present.mass(s) + second.particle_weight * present.mass(t);
    const Number others =
        choose(cell.density_is_counted,
               mass_of_others(of_both, census.particle_mass, census.mass, loss), 1.0);
    loss = at_most(loss_over(z * others, cell, model) / others, cell.small.most_loss(loss));
  }
  rates.velocity_losses(s, t) = loss;

  const double per_mean_mass = 2 / (present.mass(s) + present.mass(t));
  // In the pool, the jumps of a scarce species are its exchange.
  const auto by_jumps =
      both(both(first.is_pooled, second.is_pooled), either(first.is_scarce, second.is_scarce));
  const Number exchanges =
      choose(by_jumps, 0.0, friction * (first.weight + second.weight) * per_mean_mass);
  rates.temperature_losses(s, t) =
      anywhere(exchanges > Number(0.0))
          ? choose(exchanges > Number(0.0), at_most(loss_over(exchanges, cell, model), 1.0), 0.0)
          : Number(0.0);
}

} // namespace kincol::detail::inline KINCOL_ISA
