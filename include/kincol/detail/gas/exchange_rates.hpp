// From the laws of relaxation to 1/(nτ) of each kind of internal energy.
#pragma once

#include <kincol/detail/gas/internal_energy.hpp>
#include <kincol/detail/simd/functions.hpp>
#include <kincol/detail/simd/per_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// One kind of a species' energy at a temperature.
template <class Number>
struct ExchangingModes {
  Excitation<Number> held;
  /// φ of Eq. (M12): the share of a pair's excess of relative energy that one exchange takes.
  Number share;
};

/// Eq. (M12), for pairs with the heat capacity b. Modes exchange one after the other. Each has the
/// heat capacity c, but holds its own energy back as if it had r, which is fitted to the sum over
/// its levels.
template <class Number>
ExchangingModes<Number> exchanging_modes(const GasTable& table, std::size_t id, std::size_t kind,
                                         const Number& temperature, const Number& b) {
  const std::vector<double>& rising = table.rising_quanta[id];
  if (kind == rotational || rising.empty()) {
    const Excitation<Number> held = classical_excitation(table.species[id], kind, temperature);
    return {held, held.heat_capacity / (b + held.heat_capacity)};
  }

  ExchangingModes<Number> all{{0.0, 0.0}, 0.0};
  Number left(1.0);
  const Number coldness = 1.0 / temperature;
  for (const double quantum : rising) {
    const Number x = clamp(quantum * coldness, 1e-100, 600.0);
    const Number s = 8.0 + (23.0 - 10.0 * b) * x;
    const Number per_pool = 1.0 / (b + max(s, 0.0) / (abs(s) + x * x));
    const auto mode = oscillator(x);
    all = {{all.held.energy + quantum * mode.energy, all.held.heat_capacity + mode.heat_capacity},
           all.share + left * mode.heat_capacity * per_pool};
    // Even a frozen mode takes its part of the few pairs that could excite the next. The numbers
    // are fitted to pairwise collisions in CO₂ and CH₄.
    left *= 1.0 - max((0.7 * mode.heat_capacity + 0.3 * x * mode.energy) * per_pool, 0.26);
  }
  return all;
}

/// P̄, where the internal energy is at `ratio` times the temperature.
template <class Number>
KINCOL_STAGE Number mean_probability_at(const MeanProbability& table, const Number& temperature,
                                        const Number& ratio) {
  const Number sum = 1.0 + ratio;
  return exponential(lane_by_lane(
      [&](double log_of_sum, double share) { return interpolate(table, log_of_sum, share); },
      logarithm(temperature * sum), ratio / sum));
}

/// P or P̄ in each collision, or zero for a law that has none.
template <class Number, std::size_t Slots>
Number probability_of(const Encounters<Number, Slots>& gas, std::size_t s, std::size_t kind,
                      const Number& temperature) {
  const MeanProbability& table = gas.present.table->mean_probabilities[gas.present.ids[s]][kind];
  if (table.logarithms.empty()) {
    const Species& species = gas.present.species(s);
    return kind == rotational ? species.rotation.probability : species.vibration.probability;
  }
  return mean_probability_at(table, temperature, gas.internal_temperatures[kind]);
}

/// How steeply the energy that vibration gains rises with the pair's, as a power. `lag` is 1 −
/// T_vib/T.
template <class Number>
Number steepness_of_gain(const Species& species, const Number& temperature,
                         const Excitation<Number>& held, const Number& lag) {
  Number excess = held.heat_capacity * temperature / max(held.energy, tiny) - 1.0;
  if (species.vibration.bird) {
    excess += species.omega + species.vibration.bird->c2 / (3.0 * cube_root(2.0 * temperature));
  }
  return 1.0 + max(excess, 0.0) * max(lag, 0.0);
}

template <class Number>
struct ExchangeRate {
  /// c and 1/(nτ)
  Number heat_capacity;
  Number rate;
};

/// Eq. (M13): the rate of Larsen-Borgnakke collisions. A molecule exchanges with what is left by
/// its partner, which goes first half of the time, and by rotation, which goes before vibration.
template <class Number, std::size_t Slots>
KINCOL_STAGE ExchangeRate<Number> larsen_borgnakke_rate(const Encounters<Number, Slots>& gas,
                                                        std::size_t s, std::size_t kind,
                                                        const Number& temperature) {
  const Collisions<Number>& collisions = gas.collisions[s];
  const Number& b = collisions.heat_capacity;
  const Number& molecules = collisions.molecules[kind];
  const Species& species = gas.present.species(s);
  const auto modes_of = [&](std::size_t one) {
    return exchanging_modes(*gas.present.table, gas.present.ids[s], one, temperature, b);
  };
  const Number probability = probability_of(gas, s, kind, temperature);
  const auto [held, share] = modes_of(kind);
  Number left = 1.0 - 0.5 * molecules * probability * share;
  if (kind == vibrational) {
    const Number& lag = gas.lags[vibrational];
    const Number steepness = steepness_of_gain(species, temperature, held, lag);
    const auto lost_to = [&](const Number& taken) {
      return steepness * taken / (1.0 + (steepness - 1.0) * taken);
    };
    // The rotors' lag over that of vibration, which means nothing where both vanish.
    const Number rotor_lag = clamp(gas.lags[rotational] * lag / (lag * lag + 0.01), -1.0, 1.5);
    // Under Bird's law, the pairs that give most have about twice the mean probability.
    const Number of_partner = min((species.vibration.bird ? 2.0 : 1.0) * probability, 1.0);
    left = (1.0 - 0.5 * molecules * of_partner * lost_to(share)) *
           (1.0 - (1.0 + 0.5 * molecules) * rotor_lag *
                      probability_of(gas, s, rotational, temperature) *
                      lost_to(modes_of(rotational).share));
  }
  return {held.heat_capacity, collisions.frequency * b * probability * share * max(left, 0.25) /
                                  max(held.heat_capacity, tiny)};
}

template <class Number, std::size_t Slots>
KINCOL_STAGE Number millikan_white_rate(const Encounters<Number, Slots>& gas, std::size_t s,
                                        const MillikanWhite& law, const Number& temperature) {
  const Number per_cube_root = 1.0 / cube_root(temperature);
  Number rate(0.0);
  for (std::size_t t = 0; t < gas.present.size(); ++t) {
    const PairLaw& pair = gas.present.pair(s, t);
    const Number exponent = pair.millikan_a * (per_cube_root - pair.millikan_b) - 18.42;
    rate = multiply_add(gas.partners(s, t), exponential(-min(exponent, 500.0)), rate);
  }
  const Number time = (atmosphere / boltzmann_constant_si) / (rate * temperature);
  if (law.park_cross_section == 0) {
    return 1.0 / time;
  }
  const double sigma_g =
      law.park_cross_section * 50'000.0 * 50'000.0 * gas.present.pair(s, s).mean_speed;
  return 1.0 / (time + temperature * sqrt(temperature) / sigma_g);
}

/// How many times as often a species collides in a gas that is `warmer` times as hot.
inline double more_collisions(const Species& species, double warmer) {
  return 1 + (1 - species.omega) * (warmer - 1);
}

/// Whether the rate depends on the temperature through that alone.
template <std::size_t Slots>
bool follows_collisions(const SpeciesList<Slots>& present, std::size_t s, std::size_t kind) {
  const Rotation& rotation = present.species(s).rotation;
  return kind == rotational && !rotation.relaxation_time && !rotation.parker;
}

/// For one kind of energy of species s, if the gas were `warmer` times as hot as it is, which must
/// be close to 1. hosts_rate(s, function, temperature) gives 1/(nτ) by a host's own law.
template <class Number, std::size_t Slots, class HostsRate>
ExchangeRate<Number> exchange_of(const Encounters<Number, Slots>& gas, std::size_t s,
                                 std::size_t kind, const Number& present_temperature, double warmer,
                                 const HostsRate& hosts_rate) {
  if (!gas.present.has(kind, s)) {
    return {0.0, 0.0};
  }
  const Species& species = gas.present.species(s);
  const Rotation& rotation = species.rotation;
  const Vibration& vibration = species.vibration;
  const Number temperature = present_temperature * warmer;
  const double more = more_collisions(species, warmer);
  if (!(kind == rotational ? is_timed(rotation) : is_timed(vibration))) {
    const auto [heat_capacity, rate] = larsen_borgnakke_rate(gas, s, kind, temperature);
    return {heat_capacity, more * rate};
  }

  const Number heat_capacity = excitation(species, kind, temperature).heat_capacity;
  const Number frequency = more * gas.collisions[s].frequency;
  if (const auto& law = kind == rotational ? rotation.relaxation_time : vibration.relaxation_time) {
    return {heat_capacity, hosts_rate(s, law, temperature)};
  }
  if (const double z = kind == rotational ? rotation.collision_number : vibration.collision_number;
      z > 0) {
    return {heat_capacity, frequency / z};
  }
  return {heat_capacity, kind == rotational
                             ? frequency * parker_probability(*rotation.parker, temperature)
                             : millikan_white_rate(gas, s, *vibration.millikan_white, temperature)};
}

// A cell that is hot by chance exchanges more often. Its T is a Gamma variate of the shape b.

/// Eq. (C11): η = d ln P/d ln T, from P at T and at `warmer` times T. The exchange keeps
/// equilibrium if its bath has the shape b + η.
template <class Number>
Number steepness_of(const Number& share, const Number& warmer_share, double warmer,
                    const Number& shape) {
  const Number eta =
      (warmer_share - share) / max(warmer_share + share, tiny) * ((warmer + 1) / (warmer - 1));
  return clamp(eta, -0.25 * shape, 4.0 * shape);
}

/// Eq. (C12). The noise of T raises the mean of a rate Tᶯ by Γ(b + η)/(Γ(b)·bᶯ). This is about its
/// inverse.
template <class Number>
Number correct_for_steepness(const Number& eta, const Number& shape) {
  return exponential(eta * (1.0 - eta) / (2.0 * shape + (2.0 / 3) * eta));
}

} // namespace kincol::detail::inline KINCOL_ISA
