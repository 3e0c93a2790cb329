#pragma once

#include <kincol/cell.hpp>
#include <kincol/detail/base/isa.hpp>

#include <concepts>
#include <cstdint>

namespace kincol {

/// The particle loop that an operator runs.
enum class Family : std::uint8_t {
  /// Fokker-Planck: c′ = a·c + Lξ
  diffusion,
  /// BGK: keep c with probability s, else c′ = Lξ
  resampling,
};

/// An operator relaxes the gas towards the tensor Π = RT·I + νD, and chooses ν.
template <class T>
concept Operator = std::copy_constructible<T> && requires(const T& op, const CellState& state) {
  { T::family } -> std::convertible_to<Family>;
  requires T::family <= Family::resampling;
  { op.equilibrium_nu() } -> std::convertible_to<double>;
  { op.nu(state) } -> std::convertible_to<double>;
};

/// The rate at which the stress D decays, times τ.
template <class Number>
[[nodiscard]] constexpr Number stress_rate(Family family, const Number& nu) {
  return (family == Family::diffusion ? 2.0 : 1.0) * (1.0 - nu);
}

/// The rate at which the heat flux decays, times τ.
[[nodiscard]] constexpr double heat_flux_rate(Family family) {
  return family == Family::diffusion ? 3.0 : 1.0;
}

/// The rate of the heat flux over that of the stress.
[[nodiscard]] constexpr double prandtl_number(Family family, double nu) {
  return heat_flux_rate(family) / stress_rate(family, nu);
}

} // namespace kincol
