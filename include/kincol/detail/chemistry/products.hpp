// The internal energies of a reaction's products. Energies are over k, as temperatures.
#pragma once

#include <kincol/detail/chemistry/mechanism.hpp>
#include <kincol/detail/kernels/variates.hpp>

namespace kincol::detail::inline KINCOL_ISA {

struct Product {
  std::array<double, 2> energies;
  std::array<double, max_vibrational_modes> levels;
};

/// Eq. (R5). `left` is what an event leaves of the cell's energy beyond its barrier, which in
/// equilibrium is T times a Gamma variate of its shape. Each mode takes a Beta share of it, and so
/// has Boltzmann's law at the gas's T in a cell of any size. Returns the energy that they take.
inline double draw_shares(std::span<Product> products, const Channel& channel,
                          const ThermalEnergy& left, const GasTable& gas, Variates& random) {
  double shapes = 0.0;
  double variates = 0.0;
  const auto draw = [&](double shape) {
    const double variate = shape == 1  ? random.exponential()
                           : shape > 0 ? random.gamma(shape)
                                       : 0.0;
    shapes += shape;
    variates += variate;
    return variate;
  };
  for (std::size_t p = 0; p < products.size(); ++p) {
    const Species& species = gas.species[channel.produced[p]];
    products[p].energies = {draw(0.5 * species.rotation.degrees_of_freedom),
                            draw(classical_heat_capacity(species.vibration))};
    for (std::size_t mode = 0; mode < quanta_of(species.vibration).size(); ++mode) {
      products[p].levels[mode] = draw(1);
    }
  }
  if (shapes == 0) {
    return 0.0;
  }
  const double temperature =
      left.energy / (variates + random.gamma(std::max(left.shape - shapes, 0.5)));
  double taken = 0.0;
  for (std::size_t p = 0; p < products.size(); ++p) {
    auto& [energies, levels] = products[p];
    energies = {temperature * energies[rotational], temperature * energies[vibrational]};
    const auto quanta = quanta_of(gas.species[channel.produced[p]].vibration);
    for (std::size_t mode = 0; mode < quanta.size(); ++mode) {
      levels[mode] = std::floor(levels[mode] * temperature / ((1 - channel.favour) * quanta[mode]));
      energies[vibrational] += levels[mode] * quanta[mode];
    }
    taken += energies[rotational] + energies[vibrational];
  }
  return taken;
}

/// The same, below what is `available`. A molecule that is formed has the levels that a helped
/// dissociation takes, and that help ends where the barrier is gone.
inline double draw_products(std::span<Product> products, const Channel& channel,
                            const ThermalEnergy& left, double available, const GasTable& gas,
                            Variates& random) {
  constexpr int most_trials = 64;
  for (int trial = 0; trial < most_trials; ++trial) {
    const double taken = draw_shares(products, channel, left, gas, random);
    const double beyond =
        channel.favour * products[0].energies[vibrational] - (channel.threshold() + channel.heat);
    if (taken < available && (channel.favour == 0 || beyond <= 0 ||
                              random.exponential() * left.energy > beyond * left.shape)) {
      return taken;
    }
  }
  std::fill(products.begin(), products.end(), Product{});
  return 0.0;
}

} // namespace kincol::detail::inline KINCOL_ISA
