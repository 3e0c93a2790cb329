// Internal energy in equilibrium. Energies are over k, as temperatures.
#pragma once

#include <kincol/detail/gas/transport.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Number>
struct Excitation {
  /// ē/k
  Number energy;
  /// c = dē/d(kT)
  Number heat_capacity;
};

/// Of one mode, with x = θ/T. Its energy is in quanta.
template <class Number>
Excitation<Number> oscillator(const Number& x) {
  const Number level = -1.0 / exponential_loss(-x); // 1/(eˣ − 1)
  return {level, (x * level) * (x * (1.0 + level))};
}

/// Of rotation, or of a vibration without levels.
template <class Number>
Excitation<Number> classical_excitation(const Species& species, std::size_t kind,
                                        const Number& temperature) {
  const double heat_capacity = kind == rotational ? 0.5 * species.rotation.degrees_of_freedom
                                                  : classical_heat_capacity(species.vibration);
  return {heat_capacity * temperature, heat_capacity};
}

template <class Number>
Excitation<Number> excitation(const Species& species, std::size_t kind, const Number& temperature) {
  const Vibration& vibration = species.vibration;
  if (kind == rotational || quanta_of(vibration).empty()) {
    return classical_excitation(species, kind, temperature);
  }
  Excitation<Number> sum{0.0, 0.0};
  const Number coldness = 1.0 / temperature;
  for (const double quantum : vibration.temperatures) {
    const auto mode = oscillator(clamp(quantum * coldness, 1e-100, 600.0));
    sum = {multiply_add(Number(quantum), mode.energy, sum.energy),
           sum.heat_capacity + mode.heat_capacity};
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
  Number classical(0.0);
  Number zero_point(0.0);
  std::size_t quantised = 0;
  for (std::size_t s = 0; s < present.size(); ++s) {
    const Species& species = present.species(s);
    if (kind == rotational || quanta_of(species.vibration).empty()) {
      classical = multiply_add(x[s], classical_excitation(species, kind, Number(1.0)).heat_capacity,
                               classical);
      continue;
    }
    for (const double quantum : species.vibration.temperatures) {

      classical += x[s];
      zero_point = multiply_add(x[s], Number(0.5 * quantum), zero_point);
      ++quantised;
    }
  }
  const auto excited = both(energy > Number(0.0), classical > Number(0.0));
  Number temperature = (energy + zero_point) / classical;
  if (quantised > 0 && any(excited)) {
    // A mode's energy is convex in its θ, so modes with the mean θ would be at least as hot.
    const Number log = logarithm(1.0 + min(2.0 * zero_point / energy, 1e250));
    temperature = select(log > Number(1e-6), 2.0 * zero_point / (classical * log), temperature);
  }

  // ln ē is convex in 1/T, so Newton's method falls to the root from above. With one mode, that
  // bound is the root already.
  auto moving = both(excited, zero_point > Number(0.0));
  for (int turn = 0; turn < 30 && (Slots > 1 || quantised > 1) && any(moving); ++turn) {
    const auto at = excitation(present, x, kind, temperature);
    const Number step =
        logarithm(at.energy / energy) * at.energy / (at.heat_capacity * temperature);
    moving = both(moving, is_within(step, 0.0, 1e100));
    temperature = select(moving, temperature / (1.0 + step), temperature);
    moving = both(moving, step > Number(1e-4));
  }
  return select(excited, temperature, 0.0);
}

} // namespace kincol::detail::inline KINCOL_ISA
