// For equilibrium constants.
#pragma once

#include <cmath>
#include <kincol/gas/species.hpp>
#include <numbers>

namespace kincol::detail::inline KINCOL_ISA {

/// Empty if the species has all that its partition function needs.
inline std::string_view missing_from_spectrum(const Species& species) {
  const Spectrum& spectrum = species.spectrum;
  if (spectrum.electronic_levels.empty()) {
    return "spectrum.electronic_levels";
  }
  if (species.rotation.degrees_of_freedom > 0 && spectrum.rotational_temperature == 0) {
    return "spectrum.rotational_temperature";
  }
  return species.rotation.degrees_of_freedom > 0 && species.vibration.temperatures.empty()
             ? "vibration.temperatures"
             : "";
}

inline void validate_spectrum(const Spectrum& spectrum) {
  require_not_negative("spectrum.rotational_temperature", spectrum.rotational_temperature);
  require_not_negative("spectrum.anharmonicity", spectrum.anharmonicity);
  require_not_negative("spectrum.symmetry_number", spectrum.symmetry_number);
  for (const ElectronicLevel& level : spectrum.electronic_levels) {
    require_positive("an ElectronicLevel's degeneracy", level.degeneracy);
    require_not_negative("an ElectronicLevel's temperature", level.temperature);
  }
  if (!spectrum.electronic_levels.empty()) {
    const double ground = spectrum.electronic_levels[0].temperature;
    require("the first ElectronicLevel's temperature", ground, ground == 0, "zero");
  }
}

/// Eq. (R4): ln q per m³, of a rigid rotor and harmonic oscillators, counted from the ground state.
inline double log_of_partition_function(const Species& species, double temperature) {
  using std::numbers::pi;
  constexpr double planck = 6.62607015e-34;
  const Spectrum& spectrum = species.spectrum;
  double log = 1.5 * std::log(2 * pi * (species.mass / planck) *
                              (species.boltzmann_constant / planck) * temperature);
  if (const int freedom = species.rotation.degrees_of_freedom; freedom > 0) {
    log += 0.5 * freedom * std::log(temperature / spectrum.rotational_temperature) +
           std::log((freedom == 3 ? std::sqrt(pi) : 1.0) / std::max(spectrum.symmetry_number, 1));
  }
  for (const double quantum : species.vibration.temperatures) {
    log -= std::log(-std::expm1(-quantum / temperature));
  }
  double states = 0.0;
  for (const ElectronicLevel& level : spectrum.electronic_levels) {
    states += level.degeneracy * std::exp(-level.temperature / temperature);
  }
  return log + std::log(states * (1 + spectrum.anharmonicity * temperature));
}

} // namespace kincol::detail::inline KINCOL_ISA
