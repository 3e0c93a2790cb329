#pragma once

#include <kincol/detail/gas/species_transport.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The coefficients that the step realises, for users to look at. Result is kincol::Transport.
template <class Result, class Number, std::size_t Slots = max_species>
Result transport_at(const GasTable& table, Number temperature, std::span<const double> fractions,
                    double density) {
  require_positive("the number density", density);
  require("the number of mole fractions", static_cast<double>(fractions.size()),
          fractions.size() == table.size(), "that of the species");
  double total = 0.0;
  for (const double x : fractions) {
    require_not_negative("a mole fraction", x);
    total += x;
  }
  require_positive("the sum of the mole fractions", total);

  const auto gas = Encounters<Number, Slots>::in_equilibrium(table, fractions, temperature);
  const RelaxationState state{density, temperature, temperature, temperature,
                              std::span(gas.others).first(table.size())};
  std::array<SpeciesTransport<Number>, Slots> transport{};
  find_transport(transport, gas, temperature,
                 [&](std::size_t /*s*/, const RelaxationFunction& law, double /*temperature*/) {
                   return 1 / (density * law(state));
                 });

  const auto monatomic = heat_flux_times(gas);
  double stress = 0.0;
  double conduction = 0.0;
  double translation = 0.0;
  double heat_capacity = 2.5;
  double mass = 0.0;
  for (std::size_t s = 0; s < table.size(); ++s) {
    const double x = gas.others[s];
    stress += x * transport[s].stress_time;
    conduction += x * transport[s].conduction() / table.masses[s];
    translation += x * 2.5 * monatomic[s] / table.masses[s];
    heat_capacity +=
        x * (transport[s].heat_capacity[rotational] + transport[s].heat_capacity[vibrational]);
    mass += x * table.masses[s];
  }
  const double energy = table.unit_mass * (table.gas_constant * temperature); // kT
  return {energy * stress, energy * table.gas_constant * conduction,
          energy * table.gas_constant * translation, heat_capacity * stress / (mass * conduction)};
}

} // namespace kincol::detail::inline KINCOL_ISA
