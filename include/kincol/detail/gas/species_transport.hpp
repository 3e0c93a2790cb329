// The transport coefficients of each species, and of the mixture.
#pragma once

#include <kincol/detail/gas/exchange_rates.hpp>

namespace kincol::detail::inline KINCOL_ISA {

// What each species adds to the viscosity and the conductivity, internal energy included.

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
    const Number& momentum_rate = gas.collisions[s].momentum_rate;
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
