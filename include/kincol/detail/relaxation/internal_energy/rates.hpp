// Which share of the molecules exchanges internal energy in a step.
#pragma once

#include <kincol/detail/gas/exchange_rates.hpp>
#include <kincol/detail/moments/least_squares.hpp>
#include <kincol/detail/relaxation/decay.hpp>
#include <kincol/detail/relaxation/finite_n/mixtures.hpp>
#include <kincol/detail/relaxation/mixture/cell_rates.hpp>
#include <kincol/detail/relaxation/mixture/species_moments.hpp>
#include <kincol/detail/simd/per_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// 1/(nτ) of species s by a host's own law, which is asked only about sound cells that hold it.
template <class Layout, class Number>
[[gnu::noinline]] Number ask_host(const RelaxationFunction& law, std::size_t s,
                                  const Number& temperature, const SpeciesMoments<Layout>& moments,
                                  GasCell<Number>& cells) {
  std::array<double, cells_in<Number>> answers;
  answers.fill(1e300);
  for (std::size_t cell = 0; cell < answers.size(); ++cell) {
    if (lane_of(cells.status.code, cell) != 0 || lane_of(moments.fractions[s], cell) == 0) {
      continue;
    }
    std::array<double, Layout::slots> fractions{};
    for (std::size_t t = 0; t < moments.size(); ++t) {
      fractions[moments.present.ids[t]] = lane_of(moments.fractions[t], cell);
    }
    answers[cell] =
        law({lane_of(cells.number_density, cell), lane_of(temperature, cell),
             lane_of(moments.temperatures[1], cell), lane_of(moments.temperatures[2], cell),
             std::span(fractions).first(moments.present.table->size())});
  }
  const auto times = from_lanes<Number>(answers);
  constexpr auto infinity = std::bit_cast<double>(std::uint64_t{0x7FF} << mantissa_width);
  cells.status.require(is_within(times, tiny, infinity), Status::invalid_relaxation_time);
  return select(is_within(times, tiny, 1e299), min(1.0 / (times * cells.number_density), 1e100),
                0.0);
}

// How many molecules must share their energy with the cell in a step, for it to relax at the gas's
// rate. The bath has the heat capacity C, and the molecules that share have c̄.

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

/// Sets the shares for these rates, and returns whether one was limited.
template <class Layout, class Number = typename Layout::Number>
Condition<Number> shares_to_pick(Each<Layout>& shares, std::size_t kind,
                                 const Each<Layout, ExchangeRate<Number>>& exchange,
                                 const Number& exposure, const Number& bath,
                                 const SpeciesMoments<Layout>& moments, GasCell<Number>& cell,
                                 const Model<Number>& model) {
  const Number per_bath = 1.0 / bath;
  Number ratio(0.0);
  for (std::size_t s = 0; s < moments.size(); ++s) {
    const Number held = select(exchange[s].rate > Number(0.0), exchange[s].heat_capacity, 0.0);
    ratio = multiply_add(moments.populations[s].weight * per_bath, held, ratio);
  }
  Condition<Number> limited(false);
  for (std::size_t s = 0; s < moments.size(); ++s) {
    shares[s] = 0.0;
    if (!moments.present.has(kind, s)) {
      continue;
    }
    // Vibration is slow enough for a flow to resolve its course, so it must not overshoot.
    const Number z = exposure * exchange[s].rate * (1.0 + ratio);
    const Number wanted =
        kind == vibrational && model.overshoots ? exponential_loss(z) : loss_over(z, cell, model);
    const Number loss = min(wanted, 1.0);
    shares[s] = kind == rotational ? rotor_share(loss, ratio) : oscillator_share(loss, ratio);
    if (moments.corrections.has(Correction::own_heat_capacity)) {
      shares[s] = correct_for_own_capacity(shares[s], exchange[s].heat_capacity *
                                                          moments.populations[s].particle_weight *
                                                          per_bath * cell.small.parameters);
    }
    shares[s] = min(shares[s], 1.0);
    limited = either(limited, both(moments.fractions[s] > Number(0.0), wanted > Number(1.0)));
  }
  return limited;
}

/// Finds the shares at two temperatures, and from them the steepness. `bath` is C, and hosts_rate
/// is that of exchange_of. Returns whether the integrator asked for more than picking all can give.
template <class Layout, class Number = typename Layout::Number>
Condition<Number> find_exchange_shares(ExchangeShares<Layout>& exchange_shares, std::size_t kind,
                                       const Number& bath, const SpeciesMoments<Layout>& moments,
                                       const CellRates<Layout>& rates, GasCell<Number>& cell,
                                       const Model<Number>& model, const auto& hosts_rate) {
  constexpr double warmer = 1.01;
  const bool corrects = moments.corrections.has(Correction::steep_rates);
  const Number shape = 1.5 * moments.freedom / moments.particle_weight;
  Each<Layout, ExchangeRate<Number>> now;
  Each<Layout, ExchangeRate<Number>> if_warmer;
  for (std::size_t s = 0; s < moments.size(); ++s) {
    now[s] = {rates.transport[s].heat_capacity[kind], rates.transport[s].exchange_rate[kind]};
    if_warmer[s] =
        follows_collisions(moments.present, s, kind)
            ? ExchangeRate<Number>{now[s].heat_capacity,
                                   now[s].rate *
                                       more_collisions(moments.present.species(s), warmer)}
            : exchange_of(rates.encounters, s, kind, moments.temperatures[0], warmer, hosts_rate);
    if (corrects && moments.present.has(kind, s)) {
      const Number factor =
          correct_for_steepness(steepness_of(now[s].rate, if_warmer[s].rate, warmer, shape), shape);
      now[s].rate *= factor;
      if_warmer[s].rate *= factor;
    }
  }
  Each<Layout> warmer_shares;
  const auto limited =
      shares_to_pick(exchange_shares.shares, kind, now, rates.exposure, bath, moments, cell, model);
  shares_to_pick(warmer_shares, kind, if_warmer, rates.exposure, bath, moments, cell, model);
  for (std::size_t s = 0; s < moments.size(); ++s) {
    exchange_shares.steepness[s] =
        corrects && moments.present.has(kind, s)
            ? steepness_of(exchange_shares.shares[s], warmer_shares[s], warmer, shape)
            : Number(0.0);
  }
  return limited;
}

/// Step 2. After it, no check but that of the result can refuse the cell.
template <class Layout, class Number = typename Layout::Number>
KINCOL_STAGE Diagnostics<Number, Layout::dims>
find_rates(CellRates<Layout>& rates, const SpeciesMoments<Layout>& moments, GasCell<Number>& cell,
           const Model<Number>& model) {
  const auto hosts_rate = [&](std::size_t s, const RelaxationFunction& law, const Number& at) {
    return ask_host(law, s, at, moments, cell);
  };
  check_host_input(cell, true);
  find_encounters(rates, moments, cell, model);
  find_transport(rates.transport, rates.encounters, moments.temperatures[0], hosts_rate);
  Diagnostics<Number, Layout::dims> diagnostics = find_species_decays(rates, moments, cell, model);
  for (std::size_t s = 1; s < moments.size(); ++s) {
    for (std::size_t t = 0; t < s; ++t) {
      find_pair_losses(rates, s, t, moments, cell, model);
    }
  }
  // The rotors that are picked are part of the oscillators' bath.
  Number bath = 1.5 * moments.freedom;
  Condition<Number> limited(false);
  for (std::size_t kind = 0; kind < Layout::kinds; ++kind) {
    find_flux_factor(rates, kind, moments, cell, model);
    limited = either(limited, find_exchange_shares(rates.exchange_shares[kind], kind, bath, moments,
                                                   rates, cell, model, hosts_rate));
    for (std::size_t s = 0; s < moments.size(); ++s) {
      bath += rates.exchange_shares[kind].shares[s] * moments.populations[s].weight *
              rates.transport[s].heat_capacity[kind];
    }
  }
  diagnostics.factors_limited = both(limited, Condition<Number>(cell.small.may_overshoot));
  diagnostics.status = cell.status;
  rates.changes = diagnostics.changes();
  return diagnostics;
}

/// What Σ W |c|² gains from the picks on average.
template <class Layout, class Number = typename Layout::Number>
Number mean_exchange(const SpeciesMoments<Layout>& moments, const CellRates<Layout>& rates) {
  const Number translation = 1.5 * moments.freedom;
  Number bath = translation;
  Number gain(0.0);
  unrolled<Layout::kinds>([&](auto kind) {
    for (std::size_t s = 0; s < moments.size(); ++s) {
      const auto there = excitation(moments.present.species(s), kind, moments.temperatures[0]);
      const Number& share = rates.exchange_shares[kind].shares[s];
      gain += share * (moments.sums[s].energies[kind] -
                       moments.populations[s].weight * there.energy / moments.kelvin);
      bath += share * moments.populations[s].weight * there.heat_capacity;
    }
  });
  return 2.0 * gain * translation / bath;
}

/// The temperature that translation and the picks share at each place, over its mean.
template <class Layout, class Number = typename Layout::Number>
KINCOL_STAGE Affine<Number, Layout::dims>
shared_profile(const SpeciesMoments<Layout>& moments, const CellRates<Layout>& rates,
               const MeanEnergies<Layout>& means, const OrthonormalFit<Number, Layout::dims>& fit) {
  constexpr std::size_t dims = Layout::dims;
  if constexpr (dims == 0) {
    return {1.0, {}};
  } else {
    Projection<Number, dims> shared{};
    PositionSums<Number, dims> positions{};
    Number energy(0.0);
    Number internal(0.0);
    for (std::size_t s = 0; s < moments.size(); ++s) {
      const SpeciesSums<Layout>& sums = moments.sums[s];
      shared = add_scaled(shared, Number(moments.present.mass(s)), sums.squares);
      energy = multiply_add(Number(moments.present.mass(s)), sums.squares.total, energy);
      positions = add_scaled(positions, Number(1.0), sums.places.positions);
      unrolled<Layout::kinds>([&](auto kind) {
        const Number share = 2.0 * rates.exchange_shares[kind].shares[s];
        const Projection<Number, dims> held{sums.energies[kind], sums.places.energies[kind]};
        shared = add_scaled(shared, share,
                            add_scaled(held, Number(-means[s][kind]), sums.placed_weight()));
        internal += share * sums.weight * rates.transport[s].heat_capacity[kind] *
                    moments.temperatures[1 + kind];
      });
    }
    const Number per_bath = 1.0 / (energy + internal / moments.kelvin);
    // A temperature is fitted by the particles' number, where the velocity is by their mass.
    auto profile = times(
        moments.weight * per_bath,
        Layout::mixed
            ? LeastSquares<Number, dims>(moments.weight, positions, {}, fit.dimensions).fit(shared)
            : fit(shared));
    profile.constant += 1.0 - energy * per_bath;
    return profile;
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
