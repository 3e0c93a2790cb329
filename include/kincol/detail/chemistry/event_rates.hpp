// How often each channel takes place in a cell.
#pragma once

#include <kincol/cell.hpp>
#include <kincol/detail/chemistry/inventory.hpp>
#include <kincol/detail/chemistry/mechanism.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (R1): Δt times the density of one particle, to the power of a channel's partners.
inline Triple<double> exposures_of(const Cell& cell, double count) {
  const auto density = [&](double others) {
    return cell.number_density / (cell.density_is_averaged ? std::max(count - others, 1.0) : count);
  };
  return {cell.dt, cell.dt * density(1), cell.dt * density(1) * density(2)};
}

/// In how many ways its reactants can be picked, with no particle twice.
inline double combinations_of(const Channel& channel, std::span<const double> counts) {
  const std::size_t first = channel.consumed.front();
  const std::size_t last = channel.consumed.back();
  const bool is_pair = channel.consumed.size() == 2;
  const double ways = counts[first] * (is_pair ? counts[last] - (first == last ? 1 : 0) : 1);
  if (ways == 0 || channel.efficiencies.empty()) {
    return ways;
  }
  double third_bodies = 0.0;
  for (std::size_t s = 0; s < counts.size(); ++s) {
    third_bodies += channel.efficiencies[s] *
                    (counts[s] - (s == first ? 1 : 0) - (is_pair && s == last ? 1 : 0));
  }
  return ways * third_bodies;
}

/// For a molecule with this vibrational energy over k.
inline double barrier_of(const Channel& channel, double vibration) {
  return std::max(channel.barrier - channel.help * std::max(vibration, 0.0), 0.0);
}

/// The mean number of events in the step, if each molecule had this barrier, which is that of the
/// most excited one. Some of them are then rejected.
inline double most_events(const Channel& channel, std::span<const double> counts, double barrier,
                          const ThermalEnergy& heat, const Triple<double>& exposures) {
  if (barrier * (heat.shape - 1) > channel.factor.frozen_beyond * heat.energy) {
    return 0.0;
  }
  const double ways = combinations_of(channel, counts);
  if (ways == 0) {
    return 0.0;
  }
  const std::size_t partners = channel.consumed.size() - (channel.efficiencies.empty() ? 1 : 0);
  return ways * exposures[partners] *
         exponential(log_of_cell_rate(channel.factor, barrier, heat).logarithm);
}

} // namespace kincol::detail::inline KINCOL_ISA
