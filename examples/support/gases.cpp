#include "gases.hpp"

#include <kincol/gas/common_species.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <numeric>
#include <sstream>
#include <stdexcept>

namespace support {

namespace {

kincol::Species species_named(const std::string& name) {
  using namespace kincol::gases;
  const std::map<std::string, kincol::Species (*)()> known{
      {"N2", nitrogen},       {"O2", oxygen},       {"NO", nitric_oxide},
      {"N", atomic_nitrogen}, {"O", atomic_oxygen}, {"CO2", carbon_dioxide},
      {"CH4", methane},       {"Ar", argon},        {"He", helium},
      {"Xe", xenon}};
  const auto found = known.find(name);
  if (found == known.end()) {
    std::string names = "air";
    for (const auto& entry : known) {
      names += ", " + entry.first;
    }
    throw std::invalid_argument(fmt::format("there is no gas \"{}\": choose from {}", name, names));
  }
  return found->second();
}

double vibrational_energy(const std::vector<kincol::Species>& species, const std::vector<double>& x,
                          double temperature) {
  double energy = 0.0;
  for (std::size_t s = 0; s < species.size(); ++s) {
    for (const double quantum : species[s].vibration.temperatures) {
      energy += x[s] * quantum / std::expm1(std::min(quantum / temperature, 700.0));
    }
  }
  return energy;
}

double rotational_capacity(const std::vector<kincol::Species>& species,
                           const std::vector<double>& x) {
  double capacity = 0.0;
  for (std::size_t s = 0; s < species.size(); ++s) {
    capacity += 0.5 * x[s] * species[s].rotation.degrees_of_freedom;
  }
  return capacity;
}

} // namespace

double root_between(double low, double high, const std::function<double(double)>& function) {
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = 0.5 * (low + high);
    (function(middle) < 0 ? low : high) = middle;
  }
  return 0.5 * (low + high);
}

bool Composition::is_one_atom() const {
  return size() == 1 && species[0].rotation.degrees_of_freedom == 0 &&
         species[0].vibration.temperatures.empty();
}

double Composition::mean_mass() const {
  double mass = 0.0;
  for (std::size_t s = 0; s < size(); ++s) {
    mass += fractions[s] * species[s].mass;
  }
  return mass;
}

double Composition::viscosity_at(double temperature) const {
  return mixture().transport(temperature, fractions).viscosity;
}

double Composition::energy_at(double temperature) const {
  return (1.5 + rotational_capacity(species, fractions)) * temperature +
         vibrational_energy(species, fractions, temperature);
}

double Composition::rotational_temperature(double energy, const std::vector<double>& x) const {
  return energy > 0 ? energy / rotational_capacity(species, x) : 0.0;
}

double Composition::vibrational_temperature(double energy, const std::vector<double>& x) const {
  const auto excess = [&](double temperature) {
    return vibrational_energy(species, x, temperature) - energy;
  };
  return energy > 0 ? root_between(1, 1e6, excess) : 0.0;
}

std::size_t Composition::species_at(double uniform) const {
  std::size_t s = 0;
  for (; s + 1 < size() && uniform >= fractions[s]; ++s) {
    uniform -= fractions[s];
  }
  return s;
}

Composition Composition::with_vibration(const std::string& choice) const {
  Composition changed = *this;
  for (kincol::Species& one : changed.species) {
    if (choice != "on") {
      one.vibration.probability = 0.0;
    }
    if (choice == "off") {
      one.vibration.temperatures.clear();
    }
  }
  return changed;
}

Composition composition_of(const std::string& description) {
  Composition gas;
  std::istringstream parts(description == "air" ? "N2:0.79,O2:0.21" : description);
  for (std::string part; std::getline(parts, part, ',');) {
    part.erase(std::remove(part.begin(), part.end(), ' '), part.end());
    const std::size_t colon = part.find(':');
    const std::string share = colon == std::string::npos ? "1" : part.substr(colon + 1);
    char* end = nullptr;
    const double fraction = std::strtod(share.c_str(), &end);
    if (*end != '\0' || !std::isnormal(fraction) || fraction < 0) {
      throw std::invalid_argument(
          fmt::format("the share in \"{}\" is not a positive number", part));
    }
    gas.names.push_back(part.substr(0, colon));
    gas.species.push_back(species_named(gas.names.back()));
    gas.fractions.push_back(fraction);
  }
  static_cast<void>(kincol::Mixture{gas.species}); // for its check of their number
  const double total = std::accumulate(gas.fractions.begin(), gas.fractions.end(), 0.0);
  for (double& fraction : gas.fractions) {
    fraction /= total;
  }
  return gas;
}

Composition composition_of(const kincol::VssGas& gas) {
  return {
      {"gas"}, {{gas.mass, gas.diameter, gas.omega, gas.reference_temperature, gas.alpha}}, {1.0}};
}

} // namespace support
