// How fast each thing relaxes in a cell of molecules or of a mixture, and what the integrator makes
// of that in one step.
#pragma once

#include <kincol/detail/relaxation/finite_n/losses.hpp>
#include <kincol/detail/relaxation/finite_n/mixtures.hpp>
#include <kincol/detail/relaxation/mixture/species_moments.hpp>
#include <kincol/detail/relaxation/policies.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// For one kind of energy.
template <class Layout>
struct ExchangeShares {
  /// P of each species, and η = d ln P/d ln T
  Each<Layout> shares;
  Each<Layout> steepness;
};

template <class Layout, class Number = typename Layout::Number>
struct CellRates {
  /// The cell is not refused, and its step is not zero.
  Condition<Number> changes;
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
  std::array<ExchangeShares<Layout>, Layout::kinds> exchange_shares;
};

/// h for one of several rates. Only the cell's own h must be within the integrator's limit.
template <class Number>
Number bounded_step(const Number& h, const Model<Number>& model) {
  return min(h, model.step_limit < no_step_limit ? 1.0 : 1e100);
}

/// What the integrator makes of z = rate × Δt.
template <class Number>
Number loss_over(const Number& z, GasCell<Number>& cell, const Model<Number>& model) {
  return heat_flux_loss_over(bounded_step(z * (1 / heat_flux_rate(model.family)), model), cell,
                             model);
}

/// Who collides with whom. A particle's partners are the others in its cell.
template <class Layout, class Number = typename Layout::Number>
void find_encounters(CellRates<Layout>& rates, const SpeciesMoments<Layout>& moments,
                     const GasCell<Number>& cell, const Model<Number>& model) {
  auto& encounters = rates.encounters;
  encounters.present = moments.present;
  rates.exposure = min(cell.dt * cell.number_density, 1e200) * share_of_partners(cell, model);
  const Number self(moments.corrections.has(Correction::partners) ? 1.0 : 0.0);
  const Number per_partners = 1.0 / (moments.weight - self * moments.particle_weight);
  Each<Layout> theta;
  for (std::size_t s = 0; s < moments.size(); ++s) {
    const Population<Number>& own = moments.populations[s];
    encounters.others[s] = own.weight * per_partners;
    encounters.alike[s] = Layout::mixed
                              ? max(own.weight - self * own.particle_weight, 0.0) * per_partners
                              : Number(1.0);
    theta[s] = moments.shrunk_theta(s) * cell.unit_rt;
  }
  encounters.set_temperatures(theta);
  for (const std::size_t kind : {rotational, vibrational}) {
    encounters.internal_temperatures[kind] =
        min(moments.temperatures[1 + kind] / moments.temperatures[0], 1e6);
    encounters.lags[kind] = 0.0;
  }
  // Only the rate of vibration follows the lags.
  for (std::size_t kind = 0; Layout::kinds > vibrational && kind < Layout::kinds; ++kind) {
    const Number temperature = max(moments.temperatures[0], tiny);
    const Number held = excitation(moments.present, moments.fractions, kind, temperature).energy;
    const Number lag = 1.0 - encounters.internal_temperatures[kind];
    encounters.lags[kind] = moments.corrections.has(Correction::lag_noise)
                                ? lag_beyond_noise(lag, cell.small.count * held / temperature)
                                : lag;
  }
}

/// The operator runs at each species' viscosity. Its heat flux is off the species' own by as much
/// as its Prandtl number is off 2/3.
template <class Layout, class Number = typename Layout::Number>
Diagnostics<Number, Layout::dims>
find_species_decays(CellRates<Layout>& rates, const SpeciesMoments<Layout>& moments,
                    GasCell<Number>& cell, const Model<Number>& model) {
  const double rate = model.equilibrium_stress_rate();
  const double prandtl_error = 1.5 * heat_flux_rate(model.family) / rate;
  Number stress_time(0.0);
  Number conduction(0.0);
  Number heat_capacity(2.5);
  for (std::size_t s = 0; s < moments.size(); ++s) {
    SpeciesTransport<Number>& own = rates.transport[s];
    const Number& x = moments.fractions[s];
    own.heat_flux_time *= 1 / prandtl_error;
    stress_time = multiply_add(x, own.stress_time, stress_time);
    conduction = multiply_add(x * moments.present.per_mass(s), own.conduction(), conduction);
    heat_capacity = multiply_add(x, own.heat_capacity[0] + own.heat_capacity[1], heat_capacity);
  }
  const Number h = step_size(cell, rate * stress_time / cell.number_density, model);
  check_target(cell, model);

  Number nu(-1e300);
  Number means(0.0);
  for (std::size_t s = 0; s < moments.size(); ++s) {
    const SpeciesTransport<Number>& own = rates.transport[s];
    BasicDecay<Number>& decay = rates.decays[s];
    decay = decay_over(bounded_step(rates.exposure / (rate * own.stress_time), model), cell, model);
    decay.heat_flux_loss = loss_over(rates.exposure / own.heat_flux_time, cell, model);
    nu = select(moments.fractions[s] > Number(0.0), max(nu, decay.nu), nu);
    means += select(moments.populations[s].is_scarce, 0.0,
                    select(moments.fractions[s] > Number(0.0), 1.0, 0.0));
  }
  return {.status = cell.status,
          .dt_over_tau = h,
          .stress_rate = rate,
          .nu = nu,
          .prandtl = heat_capacity * stress_time * rate * moments.weight /
                     (stress_rate(model.family, nu) * conduction * moments.mass),
          .nu_limited = nu > Number(model.equilibrium_nu),
          .count = cell.small.count,
          .has_scarce = moments.has_scarce(),
          .means = means,
          .temperatures = moments.temperatures,
          // RT is kT over the mean mass.
          .theta_divisor = moments.freedom * moments.mass / moments.weight};
}

/// Each species carries a part of an internal energy's flux in proportion to x·c/m.
template <class Layout, class Number = typename Layout::Number>
void find_flux_factor(CellRates<Layout>& rates, std::size_t kind,
                      const SpeciesMoments<Layout>& moments, GasCell<Number>& cell,
                      const Model<Number>& model) {
  Each<Layout>& shares = rates.flux_shares[kind];
  Number carriers(tiny);
  Number time(tiny);
  for (std::size_t s = 0; s < moments.size(); ++s) {
    const SpeciesTransport<Number>& own = rates.transport[s];
    shares[s] = moments.fractions[s] * own.heat_capacity[kind] * moments.present.per_mass(s);
    carriers += shares[s];
    time = multiply_add(shares[s], own.flux_time[kind], time);
  }
  const Number per_carriers = 1.0 / carriers;
  for (std::size_t s = 0; s < moments.size(); ++s) {
    shares[s] *= per_carriers;
  }
  const Number loss = loss_over(rates.exposure * (carriers / time), cell, model);
  rates.flux_factors[kind] = 1.0 - correct_flux_for_mean(loss, cell.small);
}

template <class Layout, class Number = typename Layout::Number>
void find_pair_losses(CellRates<Layout>& rates, std::size_t s, std::size_t t,
                      const SpeciesMoments<Layout>& moments, GasCell<Number>& cell,
                      const Model<Number>& model) {
  const auto& present = moments.present;
  const Population<Number>& first = moments.populations[s];
  const Population<Number>& second = moments.populations[t];
  // Eq. (C1). A density that is not counted is shared among the others: all but the particle of
  // whichever species moves more.
  const Number self = (first.particle_weight * second.mass + second.particle_weight * first.mass) /
                      max(first.mass + second.mass, tiny);
  const Number partners = moments.corrections.has(Correction::partners)
                              ? select(cell.density_is_counted, moments.weight,
                                       max(moments.weight - self, 0.25 * moments.weight))
                              : moments.weight;
  const Number friction =
      min(cell.dt * cell.number_density, 1e200) * rates.encounters.friction(s, t) / partners;

  const Number z = friction * moments.mass * (present.per_mass(s) * present.per_mass(t));
  Number loss = loss_over(z, cell, model);
  if (moments.corrections.has(Correction::pair_mass)) {
    const Number of_both =
        first.particle_weight * present.mass(s) + second.particle_weight * present.mass(t);
    const Number others =
        select(cell.density_is_counted,
               mass_of_others(of_both, moments.particle_mass, moments.mass, loss), 1.0);
    loss = min(loss_over(z * others, cell, model) / others, cell.small.most_loss(loss));
  }
  rates.velocity_losses(s, t) = loss;

  const double per_mean_mass = 2 / (present.mass(s) + present.mass(t));
  // In the pool, the jumps of a scarce species are its exchange.
  const auto by_jumps =
      both(both(first.is_pooled, second.is_pooled), either(first.is_scarce, second.is_scarce));
  const Number exchanges =
      select(by_jumps, 0.0, friction * (first.weight + second.weight) * per_mean_mass);
  rates.temperature_losses(s, t) =
      any(exchanges > Number(0.0))
          ? select(exchanges > Number(0.0), min(loss_over(exchanges, cell, model), 1.0), 0.0)
          : Number(0.0);
}

} // namespace kincol::detail::inline KINCOL_ISA
