#pragma once

#include <kincol/detail/base/require.hpp>
#include <kincol/detail/simd/functions.hpp>
#include <kincol/gas/concept.hpp>

namespace kincol {

/// A gas with μ = viscosity·(T/reference_temperature)^omega.
struct PowerLawGas {
  /// Whether a cell without a density is refused.
  static constexpr bool needs_density = true;

  /// Of one molecule.
  double mass;
  /// μ at the reference temperature.
  double viscosity;
  /// The exponent ω of the viscosity.
  double omega;
  /// At which the viscosity or the diameter holds.
  double reference_temperature;
  /// Set it to work in other units than SI.
  double boltzmann_constant = boltzmann_constant_si;

  /// μ
  [[nodiscard]] KINCOL_PER_ISA double viscosity_at(double temperature) const {
    return viscosity * detail::power(temperature / reference_temperature, omega);
  }

  /// As RelaxationTime describes it.
  template <class Number>
  [[nodiscard]] KINCOL_PER_ISA Number tau(const BasicCellState<Number>& state,
                                          double stress_rate) const {
    // μ/p = μ_ref/(n k T_ref)·(T/T_ref)^(ω − 1)
    const double reference_energy = boltzmann_constant * reference_temperature;
    return (stress_rate * viscosity / reference_energy) / state.number_density *
           detail::power(state.rt * (mass / reference_energy), omega - 1);
  }

  /// Throws std::invalid_argument if a parameter is bad.
  KINCOL_PER_ISA void validate() const {
    detail::require_positive("the gas's mass", mass);
    detail::require_between("the gas's omega", omega, 0, 2, "from 0 to 2");
    detail::require_positive("the gas's reference_temperature", reference_temperature);
    detail::require_positive("the gas's boltzmann_constant", boltzmann_constant);
    detail::require_positive("the gas's viscosity", viscosity);
  }
};

} // namespace kincol
