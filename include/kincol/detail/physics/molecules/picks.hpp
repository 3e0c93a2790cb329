#pragma once

// How many molecules must share their energy with the cell in a step, for it to relax at the gas's
// rate. The bath has the heat capacity C, and the molecules that share have c̄.

#include <kincol/detail/physics/corrections/own_heat_capacity.hpp>
#include <kincol/detail/physics/corrections/steep_rates.hpp>
#include <kincol/detail/physics/molecules/cell_rates.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (M5). Rotors draw all at once. Picking the share P then multiplies T − T_rot by
/// 1 − P(C + c̄)/(C + P·c̄). `ratio` is c̄/C, and `loss` what T − T_rot is to lose.
template <class Number>
Number rotor_share(const Number& loss, const Number& ratio) {
  return loss / (1.0 + ratio * (1.0 - loss));
}

/// Eq. (M6). Oscillators draw one after the other, which multiplies T − T_vib by
/// 1 − (1 + C/c̄)(1 − e^(−P·c̄/C)).
template <class Number>
Number oscillator_share(const Number& loss, const Number& ratio) {
  const Number first_order = loss / (1.0 + ratio);
  const Number u = clamp(first_order * ratio, 1e-6, 1 - 1e-9);
  return first_order * -logarithm(1.0 - u) / u;
}

/// For one kind of energy.
template <class Layout>
struct Picks {
  /// P of each species, and η = d ln P/d ln T
  Each<Layout> shares;
  Each<Layout> steepness;
  /// The integrator asked for more than picking all can give.
  Condition<typename Layout::Number> limited;
};

/// Sets the shares for these rates, and returns whether one was limited.
template <class Layout, class Model, class Number = typename Layout::Number>
Condition<Number> shares_to_pick(Each<Layout>& shares, std::size_t kind,
                                 const Each<Layout, ExchangeRate<Number>>& exchange,
                                 const Number& exposure, const Number& bath,
                                 const Census<Layout>& census, GasCell<Number>& cell,
                                 const Model& model) {
  const Number per_bath = 1.0 / bath;
  Number ratio(0.0);
  for (std::size_t s = 0; s < census.size(); ++s) {
    const Number held = choose(exchange[s].rate > Number(0.0), exchange[s].heat_capacity, 0.0);
    ratio = multiply_add(census.populations[s].weight * per_bath, held, ratio);
  }
  Condition<Number> limited(false);
  for (std::size_t s = 0; s < census.size(); ++s) {
    shares[s] = 0.0;
    if (!census.present.has(kind, s)) {
      continue;
    }
    // Vibration is slow enough for a flow to resolve its course, so it must not overshoot.
    const Number z = exposure * exchange[s].rate * (1.0 + ratio);
    const Number wanted = kind == vibrational && overshoots(model.integrator)
                              ? exponential_loss(z)
                              : loss_over(z, cell, model);
    const Number loss = at_most(wanted, 1.0);
    shares[s] = make_up_for_own_capacity(
        kind == rotational ? rotor_share(loss, ratio) : oscillator_share(loss, ratio),
        exchange[s].heat_capacity * census.populations[s].particle_weight * per_bath);
    limited = either(limited, both(census.fractions[s] > Number(0.0), wanted > Number(1.0)));
  }
  return limited;
}

/// Finds the shares at two temperatures, and from them the steepness. `bath` is C, and hosts_rate
/// is that of exchange_of.
template <class Layout, class Model, class Number = typename Layout::Number>
void find_picks(Picks<Layout>& picks, std::size_t kind, const Number& bath,
                const Census<Layout>& census, const CellRates<Layout>& rates, GasCell<Number>& cell,
                const Model& model, const auto& hosts_rate) {
  constexpr double warmer = 1.01;
  const Number shape = 1.5 * census.freedom / census.particle_weight;
  Each<Layout, ExchangeRate<Number>> now;
  Each<Layout, ExchangeRate<Number>> if_warmer;
  for (std::size_t s = 0; s < census.size(); ++s) {
    now[s] = {rates.transport[s].heat_capacity[kind], rates.transport[s].exchange_rate[kind]};
    if_warmer[s] =
        exchange_of(rates.encounters, s, kind, census.temperatures[0], warmer, hosts_rate);
    if (model.corrects_small_cells && census.present.has(kind, s)) {
      const Number factor =
          make_up_for_steepness(steepness_of(now[s].rate, if_warmer[s].rate, warmer, shape), shape);
      now[s].rate *= factor;
      if_warmer[s].rate *= factor;
    }
  }
  Each<Layout> warmer_shares;
  picks.limited =
      shares_to_pick(picks.shares, kind, now, rates.exposure, bath, census, cell, model);
  shares_to_pick(warmer_shares, kind, if_warmer, rates.exposure, bath, census, cell, model);
  for (std::size_t s = 0; s < census.size(); ++s) {
    picks.steepness[s] = steepness_of(picks.shares[s], warmer_shares[s], warmer, shape);
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
