#pragma once

// The share of each species that exchanges one kind of internal energy in a step.

#include <kincol/detail/physics/cell_rates.hpp>
#include <kincol/detail/physics/exchange.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// For each kind of energy.
template <class Number>
struct Picks {
  std::array<Number, 2> share;
  /// η = d ln(share)/d ln T
  std::array<Number, 2> steepness;
};

/// The share of each species that must be picked. A flux that is to be multiplied by a negative
/// `flux_factor` needs molecules that keep their energy.
template <class Layout, class Model, class Number = typename Layout::Number>
PerSpecies<Number, Layout::capacity>
shares_to_pick(CellRates<Layout>& cell, std::size_t kind,
               const std::array<ExchangeRate<Number>, Layout::capacity>& rates,
               const Number& flux_factor, const Model& model) {
  const Census<Layout>& census = cell.census;
  const Number per_bath = 1.0 / (1.5 * census.freedom);
  Number ratio(0.0);
  for (std::size_t s = 0; s < cell.size(); ++s) {
    const Number held = choose(rates[s].rate > Number(0.0), rates[s].capacity, 0.0);
    ratio = multiply_add(census.populations[s].weight * per_bath, held, ratio);
  }
  PerSpecies<Number, Layout::capacity> shares;
  for (std::size_t s = 0; s < cell.size(); ++s) {
    shares[s] = 0.0;
    if (census.roster.has(kind, s)) {
      const Number wanted = cell.loss_over(cell.exposure * rates[s].rate * (1.0 + ratio), model);
      const Number loss = at_most(wanted, 1.0);
      const Number share = make_up_for_own_capacity(
          kind == rotational ? rotor_share(loss, ratio) : oscillator_share(loss, ratio),
          rates[s].capacity * census.populations[s].unit * per_bath);
      shares[s] = at_most(share, 1.0 + at_most(flux_factor, 0.0));
      const auto limited = either(wanted > Number(1.0), share > shares[s]);
      cell.findings.factors_limited =
          either(cell.findings.factors_limited, both(census.fractions[s] > Number(0.0), limited));
    }
  }
  return shares;
}

/// Sets each species' share and its steepness, from the shares at two temperatures. The energy's
/// flux decays by `flux_step` = rate × Δt, and so by `flux_factor`.
template <class Layout, class Model, class HostsRate, class Number = typename Layout::Number>
void find_picks(std::array<Picks<Number>, Layout::capacity>& picks, CellRates<Layout>& cell,
                std::size_t kind, const Number& flux_step, const Number& flux_factor,
                const Model& model, const HostsRate& hosts_rate) {
  constexpr double warmer = 1.01;
  const Census<Layout>& census = cell.census;
  const Number shape = 1.5 * census.freedom / census.unit;
  std::array<ExchangeRate<Number>, Layout::capacity> rates;
  std::array<ExchangeRate<Number>, Layout::capacity> warmer_rates;
  Number more_collisions(1.0);
  Number rotors(0.0);
  for (std::size_t s = 0; s < cell.size(); ++s) {
    const SpeciesTransport<Number>& own = cell.transport[s];
    rates[s] = {own.capacity[kind], own.exchange_rate[kind]};
    warmer_rates[s] = exchange_of(cell.gas, s, kind, census.temperatures[0], warmer, hosts_rate);
    if (model.corrects_small_cells && census.roster.has(kind, s)) {
      const Number factor = make_up_for_steepness(
          steepness_of(rates[s].rate, warmer_rates[s].rate, warmer, shape), shape);
      rates[s].rate *= factor;
      warmer_rates[s].rate *= factor;
    }
    const Number& x = census.fractions[s];
    more_collisions += x * ((1 - census.roster.species(s).omega) * (warmer - 1));
    rotors += x * own.capacity[rotational] * picks[s].share[rotational];
  }
  const Number warmer_factor = overshoots(model.integrator)
                                   ? 1.0 - cell.loss_over(flux_step * more_collisions, model)
                                   : flux_factor;
  const auto shares = shares_to_pick(cell, kind, rates, flux_factor, model);
  const auto warmer_shares = shares_to_pick(cell, kind, warmer_rates, warmer_factor, model);

  // Rotors go first, and so take away some of the noise of T that set the oscillators' share.
  const Number noise_left = 1.0 / (1.0 + rotors * census.weight / (1.5 * census.freedom));
  for (std::size_t s = 0; s < cell.size(); ++s) {
    picks[s].share[kind] = shares[s];
    picks[s].steepness[kind] =
        steepness_of(shares[s], warmer_shares[s], warmer, shape) * noise_left;
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
