#pragma once

// From the laws of relaxation to 1/(nτ) of each kind of internal energy.

#include <kincol/detail/gas/internal_energy.hpp>
#include <kincol/detail/simd/per_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The collisions of one species, with all its partners.
template <class Number>
struct Collisions {
  /// ν/n
  Number frequency;
  /// b = 5/2 − ω, the heat capacity of a colliding pair's relative motion
  Number heat_capacity;
};

template <class Number, std::size_t Slots>
Collisions<Number> collisions_of(const Encounters<Number, Slots>& gas, std::size_t s) {
  const auto frequency = [&](std::size_t t) { return gas.present.pair(s, t).frequency; };
  const Number total = at_least(gas.over_partners(s, frequency), tiny);
  if constexpr (Slots == 1) {
    return {total, 2.5 - gas.present.species(0).omega};
  } else {
    const auto with_omega = [&](std::size_t t) {
      return frequency(t) * gas.present.pair(s, t).spheres.omega;
    };
    return {total, 2.5 - gas.over_partners(s, with_omega) / total};
  }
}

/// Eq. (M12): the share φ of a pair's excess of relative energy that one exchange takes. Modes
/// exchange one after the other. Each has the heat capacity c, but holds its own energy back as
/// if it had r, which is fitted to the sum over its levels.
template <class Number>
Number share_taken(const Species& species, std::size_t kind, const Number& temperature,
                   const Number& b) {
  const auto quanta = quanta_of(species.vibration);
  if (kind == rotational || quanta.empty()) {
    const Number c = excitation(species, kind, temperature).heat_capacity;
    return c / (b + c);
  }
  Number taken(0.0);
  const Number coldness = 1.0 / temperature;
  for (const double quantum : quanta) {
    const Number x = clamp(quantum * coldness, 1e-100, 600.0);
    const Number s = 8.0 + (23.0 - 10.0 * b) * x;
    const Number r = at_least(s, 0.0) / (abs(s) + x * x);
    taken += (1.0 - taken) * oscillator(x).heat_capacity / (b + r);
  }
  return taken;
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
  const Number sum = 1.0 + gas.internal_temperatures[kind];
  return exponential(lane_by_lane(
      [&](double log_of_sum, double share) { return interpolate(table, log_of_sum, share); },
      logarithm(temperature * sum), gas.internal_temperatures[kind] / sum));
}

/// Eq. (M13): the rate of Larsen-Borgnakke collisions. A molecule exchanges with what is left by
/// its partner, which goes first half of the time, and by rotation, which goes before vibration.
template <class Number, std::size_t Slots>
Number larsen_borgnakke_rate(const Encounters<Number, Slots>& gas, std::size_t s, std::size_t kind,
                             const Number& temperature, const Number& heat_capacity) {
  const Collisions<Number> collisions = collisions_of(gas, s);
  const Number& b = collisions.heat_capacity;
  const auto taken = [&](std::size_t by) {
    return probability_of(gas, s, by, temperature) *
           share_taken(gas.present.species(s), by, temperature, b);
  };
  Number molecules(0.0);
  for (std::size_t t = 0; t < gas.present.size(); ++t) {
    molecules += gas.present.has(kind, t) ? gas.partners(s, t) : Number(0.0);
  }
  const Number own = taken(kind);
  Number left = 1.0 - 0.5 * molecules * own;
  if (kind == vibrational) {
    // The steeper the gain is in the pair's energy, the more of it a cold rotor takes.
    const Species& species = gas.present.species(s);
    Number steepness =
        heat_capacity * temperature / at_least(excitation(species, kind, temperature).energy, tiny);
    if (species.vibration.bird) {
      steepness +=
          species.omega + species.vibration.bird->c2 / (3.0 * cube_root(2.0 * temperature));
    }
    const Number share = share_taken(species, rotational, temperature, b);
    left *= 1.0 - (1.0 + 0.5 * molecules) * taken(rotational) * steepness /
                      (1.0 + (steepness - 1.0) * share) *
                      at_least(1.0 - gas.internal_temperatures[rotational], 0.0);
  }
  return collisions.frequency * b * own * at_least(left, 0.25) / at_least(heat_capacity, tiny);
}

template <class Number, std::size_t Slots>
Number millikan_white_rate(const Encounters<Number, Slots>& gas, std::size_t s,
                           const MillikanWhite& law, const Number& temperature) {

  const Number per_cube_root = 1.0 / cube_root(temperature);
  Number rate(0.0);
  for (std::size_t t = 0; t < gas.present.size(); ++t) {
    const PairLaw& pair = gas.present.pair(s, t);
    const Number exponent = pair.millikan_a * (per_cube_root - pair.millikan_b) - 18.42;
    rate = multiply_add(gas.partners(s, t), exponential(-at_most(exponent, 500.0)), rate);
  }
  const Number time = (atmosphere / boltzmann_constant_si) / (rate * temperature);
  if (law.park_cross_section == 0) {
    return 1.0 / time;
  }
  const double sweep =
      law.park_cross_section * 50'000.0 * 50'000.0 * gas.present.pair(s, s).mean_speed;
  return 1.0 / (time + temperature * sqrt(temperature) / sweep);
}

template <class Number>
struct ExchangeRate {
  /// c and 1/(nτ)
  Number heat_capacity;
  Number rate;
};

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
  const Number heat_capacity = excitation(species, kind, temperature).heat_capacity;
  const double more_collisions = 1 + (1 - species.omega) * (warmer - 1);
  const auto frequency = [&] { return more_collisions * collisions_of(gas, s).frequency; };

  if (const auto& law = kind == rotational ? rotation.relaxation_time : vibration.relaxation_time) {
    return {heat_capacity, hosts_rate(s, law, temperature)};
  }
  if (const double z = kind == rotational ? rotation.collision_number : vibration.collision_number;
      z > 0) {
    return {heat_capacity, frequency() / z};
  }
  if (kind == rotational && rotation.parker && !rotation.parker->per_collision) {
    return {heat_capacity, frequency() * parker_probability(*rotation.parker, temperature)};
  }
  if (kind == vibrational && vibration.millikan_white) {
    return {heat_capacity, millikan_white_rate(gas, s, *vibration.millikan_white, temperature)};
  }
  return {heat_capacity,
          more_collisions * larsen_borgnakke_rate(gas, s, kind, temperature, heat_capacity)};
}

} // namespace kincol::detail::inline KINCOL_ISA
