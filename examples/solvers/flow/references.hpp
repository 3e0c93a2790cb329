#pragma once

// Values from outside the project. docs/validation gives their sources and methods.

#include "channel.hpp"
#include <array>
#include <cmath>
#include <string_view>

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

/// Molecules and mixtures in couette(n) or fourier(n, cold, hot), by DSMC (SPARTA). Temperatures
/// are those of vx and vz in the middle fifth. Zero is a value that is not known.
struct MolecularCase {
  std::string_view gas;
  std::string_view vibration;
  double number_density;
  /// Zero for Couette flow.
  double cold;
  double hot;
  /// The wall shear or the wall heat flux.
  double flux;
  double temperature;
  double rotational_temperature = 0.0;
  /// ē_vib/k
  double vibrational_energy = 0.0;
  /// The second species' temperature less the first's, in K.
  double temperature_gap = 0.0;
  /// The first species' mole fraction in the hot fifth less that in the cold one.
  double separation = 0.0;

  [[nodiscard]] Channel channel() const {
    return cold == 0 ? couette(number_density) : fourier(number_density, cold, hot);
  }

  [[nodiscard]] const char* flow_name() const {
    return cold == 0 ? "Couette" : hot > 1000 ? "hot Fourier" : "Fourier";
  }
};

inline constexpr std::array<MolecularCase, 10> molecular_cases{{
    {"N2", "off", 1e23, 0, 0, 38.76, 391.7, 390.1},
    {"N2", "off", 2e22, 0, 0, 30.28, 410.5, 388.4},
    {"N2", "off", 1e23, 250, 450, 10'404, 355.3, 356.1},
    {"N2", "off", 2e22, 250, 450, 7080, 347.2, 347.8},
    {"N2", "frozen", 1e23, 1500, 3000, 356'000, 2283, 0, 1049},
    {"N2:0.787,O2:0.213", "on", 1e23, 1500, 3000, 360'400, 2288, 0, 1096},
    {"He:0.5,Ar:0.5", "off", 1e23, 0, 0, 46.24, 366.1, 0, 0, 7.7},
    {"He:0.495,Ar:0.505", "off", 2.5e22, 0, 0, 35.28, 382.9, 0, 0, 44.5},
    {"He:0.5,Ar:0.5", "off", 1e23, 250, 450, 19'073, 355.4, 0, 0, 0, 0.033},
    {"He:0.495,Ar:0.505", "off", 2.5e22, 250, 450, 12'221, 346.1, 0, 0, 0, 0.025},
}};

/// Argon at Kn 0.0011, by the Navier-Stokes equations without slip.
inline constexpr DsmcCase dense_case{2.5e24, 0.0011, 60.07, 458.3, 8299, 0};

/// A wall flux of argon below Kn 0.011. Slip and the jump of the temperature make its inverse
/// linear in Kn.
inline double flux_with_slip(double DsmcCase::*flux, double number_density) {
  return 1 / std::lerp(1 / (dense_case.*flux), 1 / (dsmc_cases[0].*flux),
                       dsmc_cases[0].number_density / number_density);
}

/// Linearised BGK Couette flow: δ = pL/(μ·vₘ) and S = |Pxy|·vₘ/(p·ΔU), with vₘ = √(2RT).
struct LinearisedCase {
  double delta;
  double shear;
};

inline constexpr std::array<LinearisedCase, 3> linearised_cases{
    {{0.1, 0.5223}, {1, 0.3389}, {10, 0.08311}}};

/// Poiseuille flow of hard spheres by Boltzmann's equation (Ohwada, Sone and Aoki 1989).
struct PoiseuilleCase {
  double knudsen;
  double flow_rate;
};

inline constexpr std::array<PoiseuilleCase, 3> poiseuille_cases{
    {{0.1128, 1.1930}, {0.9027, 0.7533}, {2.2568, 0.7991}}};

/// Argon, measured by Alsmeyer (1976); the thickness is in units of λ₁.
inline constexpr double measured_shock_mach = 2.05;
inline constexpr double measured_shock_thickness = 4.8;

} // namespace flow
