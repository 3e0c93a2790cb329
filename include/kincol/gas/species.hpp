#pragma once

#include <kincol/gas/vss_gas.hpp>

#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace kincol {

/// What a host's own law of relaxation is told about a cell.
struct RelaxationState {
  double number_density;
  double translational_temperature;
  double rotational_temperature;
  double vibrational_temperature;
  /// Of each species, in the mixture's order.
  std::span<const double> mole_fractions;
};

/// Gives τ in dē/dt = (ē(T) − ē)/τ. Infinity freezes the mode. Threads call it concurrently.
using RelaxationFunction = std::function<double(const RelaxationState&)>;

/// τ = Z/ν, with Z = z_infinity/(1 + (π^(3/2)/2)·√(T*/T) + (π + π²/4)·T*/T).
struct Parker {
  double z_infinity;
  /// T*
  double temperature;
};

/// pτ = exp(a(T^(−1/3) − b) − 18.42) atm·s, and τ grows by Park's 1/(n·σ·c̄). In SI units only.
struct MillikanWhite {
  /// Zero for both takes them from the lowest mode and each pair's reduced mass.
  double a = 0.0;
  double b = 0.0;
  /// σ at 50,000 K, in m²; it falls as 1/T². Zero leaves Park's correction out.
  double park_cross_section = 3e-21;
};

/// Give at most one law of relaxation. With none, the energies are frozen.
struct Rotation {
  /// 0, 2 or 3.
  int degrees_of_freedom = 0;
  /// The Larsen-Borgnakke probability for each collision.
  double probability = 0.0;
  std::optional<Parker> parker{};
  RelaxationFunction relaxation_time{};
};

inline constexpr std::size_t max_vibrational_modes = 32;

/// Harmonic oscillators. Give at most one law of relaxation. With none, the energies are frozen.
struct Vibration {
  /// θ of each mode, repeated where it is degenerate.
  std::vector<double> temperatures{};
  /// The Larsen-Borgnakke probability for each collision.
  double probability = 0.0;
  std::optional<MillikanWhite> millikan_white{};
  RelaxationFunction relaxation_time{};
  /// Each mode is classical, with two degrees of freedom, in place of the levels 0, kθ, 2kθ, …
  bool continuous = false;
};

/// An atom or a molecule of variable soft spheres, from the numbers in a DSMC species file.
struct Species {
  /// Of one molecule.
  double mass;
  /// At the reference temperature.
  double diameter;
  double omega;
  double reference_temperature;
  double alpha = 1.0;
  Rotation rotation{};
  Vibration vibration{};
  /// Set it to work in other units than SI.
  double boltzmann_constant = boltzmann_constant_si;

  /// The same spheres without internal energy.
  [[nodiscard]] KINCOL_PER_ISA VssGas as_atom() const {
    return {mass, diameter, omega, reference_temperature, alpha, boltzmann_constant};
  }

  [[nodiscard]] KINCOL_PER_ISA double viscosity_at(double temperature) const {
    return as_atom().viscosity_at(temperature);
  }

  KINCOL_PER_ISA void validate() const {
    as_atom().validate();
    validate_rotation();
    validate_vibration();
  }

private:
  KINCOL_PER_ISA static void validate_laws(const char* mode, bool exists, double probability,
                                           bool has_named_law, bool has_function) {
    detail::require_between(std::string(mode).append(".probability").c_str(), probability, 0, 1,
                            "from 0 to 1");
    const int laws = (probability > 0 ? 1 : 0) + (has_named_law ? 1 : 0) + (has_function ? 1 : 0);
    if (laws > 1) {
      detail::fail({mode, " has more than one law of relaxation"});
    }
    if (laws > 0 && !exists) {
      detail::fail({mode, " has a law of relaxation, but no degrees of freedom or temperatures"});
    }
  }

  KINCOL_PER_ISA void validate_rotation() const {
    const int freedom = rotation.degrees_of_freedom;
    detail::require("rotation.degrees_of_freedom", freedom,
                    freedom == 0 || freedom == 2 || freedom == 3, "0, 2 or 3");
    validate_laws("rotation", freedom > 0, rotation.probability, rotation.parker.has_value(),
                  rotation.relaxation_time != nullptr);
    if (rotation.parker) {
      detail::require_positive("Parker::z_infinity", rotation.parker->z_infinity);
      detail::require_not_negative("Parker::temperature", rotation.parker->temperature);
    }
  }

  KINCOL_PER_ISA void validate_vibration() const {
    const std::size_t modes = vibration.temperatures.size();
    detail::require("the number of vibrational modes", static_cast<double>(modes),
                    modes <= max_vibrational_modes, "at most 32");
    for (const double temperature : vibration.temperatures) {
      detail::require_positive("a vibrational temperature", temperature);
    }
    validate_laws("vibration", modes > 0, vibration.probability,
                  vibration.millikan_white.has_value(), vibration.relaxation_time != nullptr);
    if (const auto& law = vibration.millikan_white) {
      detail::require_not_negative("MillikanWhite::a", law->a);
      detail::require("MillikanWhite::b", law->b, law->a > 0 || detail::bits_of(law->b) == 0,
                      "finite, and zero if a is");
      detail::require_not_negative("MillikanWhite::park_cross_section", law->park_cross_section);
      detail::require("boltzmann_constant", boltzmann_constant,
                      std::abs(boltzmann_constant / boltzmann_constant_si - 1) < 0.01,
                      "in SI units for MillikanWhite");
    }
  }
};

/// How two unlike species collide, where that is not by the means of their own numbers. A member
/// that is left out keeps the mean.
struct Pair {
  /// Places in the mixture, in either order.
  std::size_t first;
  std::size_t second;
  double diameter = 0.0;
  double omega = 0.0;
  double reference_temperature = 0.0;
  double alpha = 0.0;
};

inline constexpr std::size_t max_species = 32;

} // namespace kincol
