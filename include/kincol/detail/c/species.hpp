// Between the C interface's species and the library's.
#pragma once

#include <algorithm>
#include <kincol/detail/c/errors.hpp>
#include <kincol/gas/common_species.hpp>

// NOLINTNEXTLINE(modernize-concat-nested-namespaces): they are
namespace kincol::detail::inline KINCOL_ISA::c_interface {

inline RelaxationFunction function_of(kincol_relaxation_function function, void* context) {
  if (function == nullptr) {
    return {};
  }
  return [=](const RelaxationState& state) {
    const kincol_relaxation_state given{state.number_density, state.translational_temperature,
                                        state.rotational_temperature, state.vibrational_temperature,
                                        state.mole_fractions.data()};
    return function(&given, context);
  };
}

inline Species species_of(const kincol_species& given, double boltzmann) {
  Species species{given.mass, given.diameter, given.omega, given.reference_temperature,
                  given.alpha == 0 ? 1 : given.alpha};
  species.boltzmann_constant = boltzmann;
  Rotation& rotation = species.rotation;
  rotation.degrees_of_freedom = given.rotational_degrees_of_freedom;
  rotation.probability = given.rotational_probability;
  rotation.relaxation_time = function_of(given.rotational_relaxation_time, given.context);
  if (given.parker_z_infinity != 0 || given.parker_temperature != 0) {
    rotation.parker = {given.parker_z_infinity, given.parker_temperature,
                       given.parker_per_collision != 0};
  }
  rotation.collision_number = given.rotational_collision_number;

  Vibration& vibration = species.vibration;
  const auto* modes = std::begin(given.vibrational_temperatures);
  const auto* end = std::end(given.vibrational_temperatures);
  vibration.temperatures.assign(modes, std::find(modes, end, 0.0));
  if (std::count(modes, end, 0.0) + std::ssize(vibration.temperatures) != end - modes) {
    fail("vibrational_temperatures has a zero between its modes");
  }
  vibration.probability = given.vibrational_probability;
  vibration.relaxation_time = function_of(given.vibrational_relaxation_time, given.context);
  vibration.continuous = given.continuous_vibration != 0;
  vibration.collision_number = given.vibrational_collision_number;
  vibration.degrees_of_freedom = given.vibrational_degrees_of_freedom;
  vibration.includes_zero_point = given.includes_zero_point != 0;
  if (given.bird_c1 != 0 || given.bird_c2 != 0) {
    vibration.bird = {given.bird_c1, given.bird_c2};
  }
  std::vector<MillikanWhite::Partner> partners;
  for (std::size_t s = 0; s < max_species; ++s) {
    if (given.partner_a[s] != 0 || given.partner_b[s] != 0) {
      partners.push_back({s, given.partner_a[s], given.partner_b[s]});
    }
  }
  if (given.millikan_white != 0 || given.millikan_white_a != 0 || !partners.empty()) {
    const double park = given.park_cross_section;
    vibration.millikan_white = {
        given.millikan_white_a, given.millikan_white_b,
        park == 0 ? MillikanWhite{}.park_cross_section : std::max(park, 0.0), partners};
  }
  species.spectrum = {given.rotational_temperature, given.symmetry_number, {}, given.anharmonicity};
  for (std::size_t i = 0; i < KINCOL_MAX_ELECTRONIC_LEVELS; ++i) {
    if (given.electronic_degeneracies[i] != 0) {
      species.spectrum.electronic_levels.push_back(
          {given.electronic_degeneracies[i], given.electronic_temperatures[i]});
    }
  }
  return species;
}

inline kincol_species species_named(std::string_view name) {
  using namespace gases;
  const std::array<std::pair<std::string_view, Species (*)()>, 10> known{{{"N2", nitrogen},
                                                                          {"O2", oxygen},
                                                                          {"NO", nitric_oxide},
                                                                          {"N", atomic_nitrogen},
                                                                          {"O", atomic_oxygen},
                                                                          {"CO2", carbon_dioxide},
                                                                          {"CH4", methane},
                                                                          {"Ar", argon},
                                                                          {"He", helium},
                                                                          {"Xe", xenon}}};
  for (const auto& [formula, make] : known) {
    if (formula == name) {
      const Species species = make();
      kincol_species result{};
      result.mass = species.mass;
      result.diameter = species.diameter;
      result.omega = species.omega;
      result.reference_temperature = species.reference_temperature;
      result.alpha = species.alpha;
      result.rotational_degrees_of_freedom = species.rotation.degrees_of_freedom;
      result.rotational_probability = species.rotation.probability;
      std::copy(species.vibration.temperatures.begin(), species.vibration.temperatures.end(),
                std::begin(result.vibrational_temperatures));
      result.vibrational_probability = species.vibration.probability;
      result.rotational_temperature = species.spectrum.rotational_temperature;
      result.anharmonicity = species.spectrum.anharmonicity;
      result.symmetry_number = species.spectrum.symmetry_number;
      for (std::size_t i = 0; i < species.spectrum.electronic_levels.size(); ++i) {
        result.electronic_degeneracies[i] = species.spectrum.electronic_levels[i].degeneracy;
        result.electronic_temperatures[i] = species.spectrum.electronic_levels[i].temperature;
      }
      return result;
    }
  }
  fail({"there is no ready-made species \"", name, "\""});
}

} // namespace kincol::detail::inline KINCOL_ISA::c_interface
