#pragma once

// Internal energy in equilibrium, and its laws of relaxation. Energies are over k, as temperatures.

#include <kincol/detail/gas/transport.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Number>
struct Excitation {
  /// ē/k
  Number energy;
  /// c = dē/d(kT)
  Number heat_capacity;
};

template <class Number>
Excitation<Number> excitation(const Species& species, std::size_t kind, const Number& temperature) {
  const Vibration& vibration = species.vibration;
  if (kind == rotational || vibration.continuous) {
    const double heat_capacity = kind == rotational
                                     ? 0.5 * species.rotation.degrees_of_freedom
                                     : static_cast<double>(vibration.temperatures.size());
    return {heat_capacity * temperature, heat_capacity};
  }
  Excitation<Number> sum{0.0, 0.0};
  const Number coldness = 1.0 / temperature;
  for (const double quantum : vibration.temperatures) {
    const Number x = clamp(quantum * coldness, 1e-100, 600.0);
    const Number level = -1.0 / exponential_loss(-x); // 1/(eˣ − 1)
    sum.energy = multiply_add(Number(quantum), level, sum.energy);
    sum.heat_capacity = multiply_add(x * level, x * (1.0 + level), sum.heat_capacity);
  }
  return sum;
}

/// The same for a mixture with the mole fractions x.
template <class Number, std::size_t Slots>
Excitation<Number> excitation(const SpeciesList<Slots>& present, const PerSpecies<Number, Slots>& x,
                              std::size_t kind, const Number& temperature) {
  Excitation<Number> sum{0.0, 0.0};
  for (std::size_t s = 0; s < present.size(); ++s) {
    const auto own = excitation(present.species(s), kind, temperature);
    sum = {multiply_add(x[s], own.energy, sum.energy),
           multiply_add(x[s], own.heat_capacity, sum.heat_capacity)};
  }
  return sum;
}

/// The temperature at which the mixture has this mean energy.
template <class Number, std::size_t Slots>
Number temperature_of(const SpeciesList<Slots>& present, const PerSpecies<Number, Slots>& x,
                      std::size_t kind, const Number& energy) {
  // Two upper bounds: no mode holds more than all, and none less than T − θ/2.
  Number temperature(1e300);
  Number classical(0.0);
  Number zero_point(0.0);
  std::size_t quantised = 0;
  for (std::size_t s = 0; s < present.size(); ++s) {
    const Species& species = present.species(s);
    if (kind == rotational || species.vibration.continuous) {
      classical =
          multiply_add(x[s], excitation(species, kind, Number(1.0)).heat_capacity, classical);
      continue;
    }
    for (const double quantum : species.vibration.temperatures) {
      const Number log = logarithm(1.0 + at_most(x[s] * quantum / energy, 1e250));
      temperature = choose(log > Number(1e-6), at_most(temperature, quantum / log), temperature);
      classical += x[s];
      zero_point = multiply_add(x[s], Number(0.5 * quantum), zero_point);
      ++quantised;
    }
  }
  const auto excited = both(energy > Number(0.0), classical > Number(0.0));
  temperature = at_most(temperature, (energy + zero_point) / classical);

  // ln ē is convex in 1/T, so Newton's method falls to the root from above. With one mode, the
  // bounds are the root already.
  auto moving = both(excited, zero_point > Number(0.0));
  for (int turn = 0; turn < 30 && (Slots > 1 || quantised > 1) && anywhere(moving); ++turn) {
    const auto at = excitation(present, x, kind, temperature);
    const Number step =
        logarithm(at.energy / energy) * at.energy / (at.heat_capacity * temperature);
    moving = both(moving, is_within(step, 0.0, 1e100));
    temperature = choose(moving, temperature / (1.0 + step), temperature);
    moving = both(moving, step > Number(1e-4));
  }
  return choose(excited, temperature, 0.0);
}

/// 1/(nτ) of a DSMC code that picks each molecule with this probability in each collision, for a
/// mode of heat capacity c.
template <class Number, std::size_t Slots>
Number larsen_borgnakke_rate(const Encounters<Number, Slots>& gas, std::size_t s,
                             double probability, const Number& heat_capacity) {
  return gas.over_partners(s, [&](std::size_t t) {
    const PairLaw& law = gas.present.pair(s, t);
    const Number share = heat_capacity / (heat_capacity + (2.5 - law.spheres.omega)); // φ
    return (probability * law.frequency) * (1.0 - share) * (1.0 - (0.5 * probability) * share);
  });
}

template <class Number, std::size_t Slots>
Number parker_rate(const Encounters<Number, Slots>& gas, std::size_t s, const Parker& law,
                   const Number& temperature) {
  using std::numbers::pi;
  const Number ratio = law.temperature / temperature;
  const Number per_z =
      (1.0 + (0.5 * pi / std::numbers::inv_sqrtpi) * sqrt(ratio) + (pi + pi * pi / 4) * ratio) /
      law.z_infinity;
  return per_z *
         gas.over_partners(s, [&](std::size_t t) { return gas.present.pair(s, t).frequency; });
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
  const auto& [freedom, probability, parker, function] = species.rotation;
  const Vibration& vibration = species.vibration;
  const Number temperature = present_temperature * warmer;
  const Number heat_capacity = excitation(species, kind, temperature).heat_capacity;
  const double more_collisions = 1 + (1 - species.omega) * (warmer - 1);
  if (const auto& law = kind == rotational ? function : vibration.relaxation_time) {
    return {heat_capacity, hosts_rate(s, law, temperature)};
  }
  if (kind == rotational && parker) {
    return {heat_capacity, more_collisions * parker_rate(gas, s, *parker, temperature)};
  }
  if (kind == vibrational && vibration.millikan_white) {
    return {heat_capacity, millikan_white_rate(gas, s, *vibration.millikan_white, temperature)};
  }
  return {heat_capacity,
          more_collisions *
              larsen_borgnakke_rate(
                  gas, s, kind == rotational ? probability : vibration.probability, heat_capacity)};
}

/// Mason and Monchick's g: rotation conducts 1 + g times as much, and translation 1 − (2/3)·c·g
/// times. All rates and times are at one density.
template <class Number>
Number rotation_coupling(const Number& stress_time, const Number& momentum_rate,
                         const Number& rotation_rate, const Number& heat_capacity) {
  const Number f = 1.0 / (stress_time * momentum_rate); // ρD/μ
  const Number per_z = rotation_rate * stress_time;
  return (2.5 - f) * per_z / (2.0 + ((5.0 / 3) * heat_capacity + f) * per_z);
}

/// What one species adds to the transport, as times at a unit density.
template <class Number>
struct SpeciesTransport {
  Number stress_time;
  Number heat_flux_time;
  /// For each kind of internal energy: c, 1/τ, and the time in which its flux decays.
  std::array<Number, 2> heat_capacity;
  std::array<Number, 2> exchange_rate;
  std::array<Number, 2> flux_time;

  /// m_s·κ_s/(k²T·x_s)
  [[nodiscard]] Number conduction() const {
    return 2.5 * heat_flux_time + heat_capacity[0] * flux_time[0] + heat_capacity[1] * flux_time[1];
  }
};

template <class Number, std::size_t Slots, class HostsRate>
void find_transport(std::array<SpeciesTransport<Number>, Slots>& transport,
                    const Encounters<Number, Slots>& gas, const Number& temperature,
                    const HostsRate& hosts_rate) {
  const auto stress = stress_times(gas);
  const auto heat_flux = heat_flux_times(gas);
  for (std::size_t s = 0; s < gas.present.size(); ++s) {
    SpeciesTransport<Number>& own = transport[s];
    own.stress_time = stress[s];
    own.heat_flux_time = heat_flux[s];
    const Number momentum_rate = gas.momentum_rate(s);
    own.flux_time.fill(1.0 / momentum_rate);
    for (const std::size_t kind : {rotational, vibrational}) {
      const auto [heat_capacity, rate] = exchange_of(gas, s, kind, temperature, 1.0, hosts_rate);
      own.heat_capacity[kind] = heat_capacity;
      own.exchange_rate[kind] = rate;
    }
    if (gas.present.has(rotational, s)) {
      const Number& c = own.heat_capacity[rotational];
      const Number g =
          rotation_coupling(stress[s], momentum_rate, own.exchange_rate[rotational], c);
      own.flux_time[rotational] *= 1.0 + g;
      own.heat_flux_time *= 1.0 - (2.0 / 3) * c * g;
    }
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
