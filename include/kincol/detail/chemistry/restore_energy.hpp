// The end of a cell's reactions.
#pragma once

#include <kincol/detail/chemistry/inventory.hpp>

namespace kincol::detail::inline KINCOL_ISA {

inline bool is_alive(Fate fate) {
  return fate != Fate::dead && fate != Fate::vacant;
}

/// Eq. (R6). Turns velocities about the fit into those of a cell that has its old mean velocity,
/// and whose thermal energy has become this.
template <std::size_t Dims>
Status restore_energy(std::span<Particle<Dims>> particles, const Inventory<Dims>& before,
                      double thermal_energy, const GasTable& gas, const Range& range) {
  const auto each = [&](const auto& visit) {
    for (Particle<Dims>& one : particles) {
      if (is_alive(one.fate)) {
        Triple<double> flow;
        unrolled<3>([&](auto k) {
          flow[k] = Dims == 0 ? 0.0 : before.flow[k].at(one.y) - before.mean_velocity[k];
        });
        visit(gas.masses[one.species], one.velocity, flow);
      }
    }
  };
  double mass = 0.0;
  Triple<double> drift{};
  Triple<double> mean_flow{};
  each([&](double m, const Triple<double>& c, const Triple<double>& flow) {
    mass += m;
    drift = add_scaled(drift, m, c);
    mean_flow = add_scaled(mean_flow, m, flow);
  });
  // Σ m |u + s·c|² = a·s² + 2b·s + d, with u and c about their means.
  double a = 0.0;
  double b = 0.0;
  double d = 0.0;
  each([&](double m, Triple<double>& c, const Triple<double>& flow) {
    c = add_scaled(c, -1 / mass, drift);
    const Triple<double> u = add_scaled(flow, -1 / mass, mean_flow);
    a += m * squared_norm(c);
    b += m * dot(c, u);
    d += m * squared_norm(u);
  });
  const double due =
      2 * gas.gas_constant * (before.kinetic_energy + (thermal_energy - before.thermal_energy));
  // Where a death has left the fit more energy than is due, the fit shrinks too.
  const bool keeps_flow = due > d && a > 1e-12 * due;
  const double scale = keeps_flow ? (std::sqrt(b * b + a * (due - d)) - b) / a
                                  : std::sqrt(std::max(due, 0.0) / (a + 2 * b + d));
  each([&](double /*m*/, Triple<double>& c, const Triple<double>& flow) {
    c = add_scaled(add_scaled(before.mean_velocity, keeps_flow ? 1.0 : scale,
                              add_scaled(flow, -1 / mass, mean_flow)),
                   scale, c);
  });
  if (!is_within(scale, 0.0, 1e100)) {
    return Status::zero_temperature;
  }
  const bool fits = std::all_of(particles.begin(), particles.end(), [&](const Particle<Dims>& one) {
    return !is_alive(one.fate) ||
           (range.holds(0.0, squared_norm(one.velocity)) &&
            is_within(abs(one.energies[rotational] + one.energies[vibrational]), 0.0,
                      range.most_energy));
  });
  return fits ? Status::ok : Status::non_finite_result;
}

} // namespace kincol::detail::inline KINCOL_ISA
