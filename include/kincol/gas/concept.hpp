#pragma once

#include <kincol/cell.hpp>

#include <concepts>

namespace kincol {

/// Gives τ for a cell. `stress_rate` is the operator's near equilibrium, times τ: a gas of
/// viscosity μ at pressure p returns stress_rate·μ/p, and so every operator has that viscosity.
template <class T>
concept RelaxationTime = std::copy_constructible<T> &&
    requires(const T& gas, const CellState& state, double stress_rate) {
  { T::needs_density } -> std::convertible_to<bool>;
  { gas.tau(state, stress_rate) } -> std::convertible_to<double>;
};

/// In J/K.
inline constexpr double boltzmann_constant_si = 1.380649e-23;

} // namespace kincol
