#pragma once

// Values from outside the project. docs/validation.md gives their sources and methods.

#include <array>

namespace flow {

/// Argon in the channels couette(n) and fourier(n), by DSMC (SPARTA).
struct DsmcCase {
  double number_density;
  double knudsen;
  double shear;
  double couette_temperature;
  double heat_flux;
  double fourier_temperature;
};

inline constexpr std::array<DsmcCase, 3> dsmc_cases{{
    {2.5e23, 0.011, 59.57, 468.0, 7767, 358.3},
    {5e22, 0.053, 54.34, 506.7, 6244, 352.4},
    {1e22, 0.27, 32.35, 605.6, 3137, 343.3},
}};

/// Linearised BGK Couette flow: δ = pL/(μ·vₘ) and S = |Pxy|·vₘ/(p·ΔU), with vₘ = √(2RT).
struct LinearisedCase {
  double delta;
  double shear;
};

inline constexpr std::array<LinearisedCase, 3> linearised_cases{
    {{0.1, 0.5223}, {1, 0.3389}, {10, 0.08311}}};

/// Argon, measured by Alsmeyer (1976); the thickness is in units of λ₁.
inline constexpr double measured_shock_mach = 2.05;
inline constexpr double measured_shock_thickness = 4.8;

} // namespace flow
