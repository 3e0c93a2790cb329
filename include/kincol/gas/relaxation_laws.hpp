#pragma once

// The laws by which internal energy relaxes. docs/guide/your-dsmc.md says which is whose.

#include <kincol/detail/base/require.hpp>

#include <functional>
#include <span>
#include <vector>

namespace kincol {

/// What a host's own law of relaxation is told about a cell.
struct RelaxationState {
  /// Of all species together.
  double number_density;
  /// Of the cell as a whole.
  double translational_temperature;
  /// Of the cell as a whole.
  double rotational_temperature;
  /// Of the cell as a whole.
  double vibrational_temperature;
  /// Of each species, in the mixture's order.
  std::span<const double> mole_fractions;
};

/// Gives τ in dē/dt = (ē(T) − ē)/τ. Infinity freezes the energy. Threads call it concurrently.
using RelaxationFunction = std::function<double(const RelaxationState&)>;

/// Parker's collision number for rotation: Z = Z∞/(1 + (π^(3/2)/2)·√(T*/T) + (π + π²/4)·T*/T).
struct Parker {
  /// Z∞
  double z_infinity;
  /// T*
  double temperature;
  /// False: τ = Z/ν. True: 1/Z is the probability in each collision, at the temperature of that
  /// collision's energy, as in SPARTA's `relax variable`.
  bool per_collision = false;
};

/// Bird's law for vibration, as in SPARTA's `relax variable`. The probability in each collision is
/// 1/Z, with Z = C1·T^(−ω)·exp(C2·T^(−1/3)) at the temperature of that collision's energy.
struct Bird {
  /// C1
  double c1;
  /// C2
  double c2;
};

/// pτ = exp(a(T^(−1/3) − b) − 18.42) atm·s, and τ grows by Park's 1/(n·σ·c̄). In SI units only.
struct MillikanWhite {
  /// The constants for collisions with one species.
  struct Partner {
    /// Its place in the mixture.
    std::size_t species;
    /// In K^(1/3).
    double a;
    /// In K^(−1/3).
    double b;
  };

  /// Zero for both a and b takes them from the lowest mode and each pair's reduced mass.
  double a = 0.0;
  /// In K^(−1/3).
  double b = 0.0;
  /// σ at 50,000 K, in m²; it falls as 1/T². Zero leaves Park's correction out.
  double park_cross_section = 3e-21;
  /// Those that have other constants than a and b.
  std::vector<Partner> partners{};
};

} // namespace kincol
