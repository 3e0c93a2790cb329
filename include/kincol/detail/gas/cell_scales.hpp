#pragma once

#include <kincol/detail/gas/table.hpp>
#include <kincol/operators/hybrid.hpp>

#include <span>

namespace kincol::detail::inline KINCOL_ISA {

/// The scales on which a cell's gas collides. For a mixture they are rough, and far cheaper than
/// its true viscosity.
struct CellScales {
  /// p/μ
  double stress_rate;
  /// λ = √(RT)·μ/p
  double free_path;
};

/// `amounts` has Σw of each species, and θ is kT/m₀.
inline CellScales scales_of(const GasTable& gas, std::span<const double> amounts, double theta,
                            double number_density) {
  double total = 0.0;
  double mass = 0.0;
  double rate = 0.0;
  double rate_times_omega = 0.0;
  for (std::size_t s = 0; s < amounts.size(); ++s) {
    total += amounts[s];
    mass += amounts[s] * gas.masses[s];
    for (std::size_t t = 0; amounts[s] > 0 && t < amounts.size(); ++t) {
      const double part = amounts[s] * amounts[t] * gas.pair(s, t).stress_rate;
      rate += part;
      rate_times_omega += part * gas.pair(s, t).spheres.omega;
    }
  }
  const double stress_rate =
      number_density * rate / (total * total) *
      std::exp((1 - rate_times_omega / rate) * (std::log(theta) - gas.pairs[0].log_reference));
  return {stress_rate, std::sqrt(theta * total / mass) / stress_rate};
}

/// Pairwise halves a cell while it is wider than this many free paths, and both halves keep so many
/// particles.
inline constexpr double widest_sub_cell = 1.0 / 3;
inline constexpr std::size_t smallest_sub_cell = 8;

/// How a cell's particles are spread.
struct CellExtent {
  /// The narrowest width, and how many coordinates vary. A uniform cell has none.
  double width;
  double axes;
};

/// Eq. (P5), the switch of a Hybrid.
inline bool is_thin(const ThinLimits& limits, double dt, const CellScales& scales,
                    const CellExtent& extent, double count) {
  if (dt * scales.stress_rate > limits.dt_p_over_mu) {
    return false;
  }
  // Two points lie a third of their sub-cell apart, on average.
  const double needed = extent.width / (3 * limits.partner_distance * scales.free_path);
  return extent.axes == 0 || needed <= 1 ||
         1.5 * smallest_sub_cell * std::pow(needed, extent.axes) <= count;
}

} // namespace kincol::detail::inline KINCOL_ISA
