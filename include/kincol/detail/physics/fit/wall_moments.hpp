// In a long step, the molecules that a wall emits lack the stress and the heat flux that swing back
// and forth in the gas. The wall's cell gets back the first moments that this costs.
// docs/theory/walls.md has the same symbols.
#pragma once

#include <kincol/detail/physics/cell/scaled_cell.hpp>

#include <numbers>

namespace kincol::detail::inline KINCOL_ISA {

/// One species in a wall's cell.
template <class Number>
struct WallSpecies {
  /// Σw, m/m₀ and kT/m₀
  Number weight;
  double mass;
  Number theta;
  /// Of its internal energies, over k.
  Number heat_capacity;
};

/// Eqs. (W2) and (W3): what the step is to end with, in place of `due`. Lengths are in units of
/// √(RT)·Δt, and species(s) is a WallSpecies. It notes in the findings what it did.
template <class Number, std::size_t Dims>
KINCOL_STAGE Invariants<Number, Dims>
correct_for_wall(const Invariants<Number, Dims>& due, const ScaledCell<Number, Dims>& cell,
                 const Affine<Number, Dims>& temperature, std::size_t size, const auto& species,
                 Findings<Number, Dims>& findings) {
  // Eq. (W1): ⟨v_n³⟩₊/12
  constexpr double factor = std::numbers::sqrt2 * std::numbers::inv_sqrtpi / 12;
  // The derivation fails once particles cross the cell. This is G where √(RT)·Δt is its width. From
  // twice that G on, the correction fades.
  constexpr double most_gain = 12 * factor;

  // 1/σ², ∂ ln T/∂n and ∂u/∂n
  Number per_variance(0.0);
  Number warming(0.0);
  Triple<Number> shear{0.0, 0.0, 0.0};
  unrolled<Dims>([&](auto d) {
    per_variance = multiply_add(cell.wall_normal[d], cell.wall_normal[d], per_variance);
    warming = multiply_add(cell.wall_normal[d], temperature.slope[d], warming);
    shear = add_scaled(shear, cell.wall_normal[d], due.shear[d]);
  });
  const auto is_corrected = both(is_within(per_variance, 1e-200, 1e200), findings.changes());
  const Number variance = 1.0 / per_variance;
  const Number to_wall = sqrt(3.0 * variance);

  // Sums over the species: of W·G before and after it is held back, and of w·G·(13/4 + c)·θ.
  Number all_wanted(tiny);
  Number momentum_gain(0.0);
  Number energy_gain(0.0);
  for (std::size_t s = 0; s < size; ++s) {
    const WallSpecies<Number> own = species(s);
    const Number rt = own.theta * (1 / own.mass);
    const Number wall_rt = rt * clamp(1.0 - warming * to_wall, 0.25, 4.0);
    const Number wanted =
        at_most(factor * cell.wall_area * sqrt(wall_rt) * (rt * per_variance), 1e30);
    const Number gain =
        at_most(at_most(wanted, most_gain), 2 * most_gain * most_gain / at_least(wanted, tiny));
    all_wanted += own.weight * own.mass * wanted;
    momentum_gain += own.weight * own.mass * gain;
    energy_gain += own.weight * gain * (13.0 / 4 + own.heat_capacity) * own.theta;
  }

  // The steeper shear is paid for by the thermal motion, of which it may take a quarter.
  const Number shear_energy = squared_norm(shear) * variance;
  momentum_gain = at_most(momentum_gain, 0.08 * due.energy / at_least(shear_energy, tiny));
  const Number gain = momentum_gain * cell.fit.per_mass;
  const Number heat =
      2.0 * (energy_gain * warming * variance - momentum_gain * shear_energy * to_wall);
  Invariants<Number, Dims> change{
      -momentum_gain * (2.0 + gain) * shear_energy, times(heat, cell.wall_normal), {}};
  unrolled<Dims>(
      [&](auto d) { change.shear[d] = scaled(gain * variance * cell.wall_normal[d], shear); });
  change = choose_each(is_corrected, change, {});
  findings.wall_share = choose(is_corrected, (momentum_gain + tiny) / all_wanted, 0.0);
  findings.shear_gain = change.shear;
  return add_scaled(due, Number(1.0), change);
}

} // namespace kincol::detail::inline KINCOL_ISA
