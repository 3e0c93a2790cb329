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

/// A barrier, for a molecule with this vibrational energy over k.
inline double helped(double barrier, const Channel& channel, double vibration) {
  return channel.help > 0 ? std::max(barrier - channel.help * std::max(vibration, 0.0), 0.0)
                          : barrier;
}

/// Whether a cell is so cold that the rate need not be looked at.
inline bool is_frozen(const Channel& channel, double barrier, const ThermalEnergy& heat) {
  return barrier > 0 && barrier * (heat.shape - 1) > channel.factor.frozen_beyond * heat.energy;
}

/// The mean number of events in the step, over k̂.
inline double exposure_of(const Channel& channel, std::span<const double> counts,
                          const Triple<double>& exposures) {
  const std::size_t partners = channel.consumed.size() - (channel.efficiencies.empty() ? 1 : 0);
  const double ways = combinations_of(channel, counts);
  return ways == 0 ? 0.0 : ways * exposures[partners];
}

} // namespace kincol::detail::inline KINCOL_ISA
