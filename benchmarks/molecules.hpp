// Molecules on arrays.
#pragma once

#include "workload.hpp"

#include <optional>

namespace bench {

/// In equilibrium, with the species in random order.
struct Molecules {
  kincol::SoaStore<double> velocities{million};
  std::vector<double> rotation = std::vector<double>(million);
  std::vector<double> vibration = std::vector<double>(million);
  std::vector<int> species = std::vector<int>(million);

  auto rotors() { return with_rotation(velocities, rotation); }
  auto vibrators() { return with_vibration(rotors(), vibration); }
  auto atoms() { return with_species(velocities, species); }
  auto whole() { return with_species(vibrators(), species); }
};

/// Fills them the first time that it is called.
void fill(std::optional<Molecules>& particles, const auto& gas,
          const std::vector<double>& fractions, double temperature) {
  if (particles) {
    return;
  }
  std::mt19937_64 engine(4);
  std::discrete_distribution<int> species(fractions.begin(), fractions.end());
  for (int& one : particles.emplace().species) {
    one = species(engine);
  }
  sample_equilibrium(particles->whole(), gas, {300.0, 0.0, 0.0}, temperature,
                     kincol::CounterNoise{1});
}

} // namespace bench
