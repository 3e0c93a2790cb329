// Variable soft spheres (Koura and Matsumoto 1991). Energies are over k, as temperatures.
#pragma once

#include <kincol/detail/gas/table.hpp>
#include <kincol/detail/kernels/variates.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Eq. (P1): ln(σg) of a pair with this relative energy. Where ω > 1 it has no bound for slow
/// pairs, which carry next to nothing. They count as having a hundredth of the gas's temperature.
inline double log_of_sweep(const PairLaw& pair, double energy, double temperature) {
  const double power = 1 - pair.spheres.omega;
  return pair.log_sweep + power * std::log(std::max(energy, power < 0 ? 0.01 * temperature : tiny));
}

inline Triple<double> cross(const Triple<double>& a, const Triple<double>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// Eq. (P3): the direction of the relative velocity g after a collision.
inline Triple<double> deflect(const Triple<double>& g, double alpha, Variates& random) {
  using Vector = Triple<double>;
  const auto unit = [](const Vector& v) { return scaled(1 / std::sqrt(squared_norm(v)), v); };
  const Vector ahead = squared_norm(g) > 1e-290 ? unit(g) : Vector{1, 0, 0};
  const Vector left =
      unit(cross(ahead, std::abs(ahead[0]) < 0.5 ? Vector{1, 0, 0} : Vector{0, 1, 0}));
  const Vector up = cross(ahead, left);

  const double cosine = 2 * std::exp(-random.exponential() / alpha) - 1;
  const double sine = std::sqrt(1 - cosine * cosine);
  const double azimuth = 2 * std::numbers::pi * random.uniform();
  return add_scaled(add_scaled(scaled(cosine, ahead), sine * std::cos(azimuth), left),
                    sine * std::sin(azimuth), up);
}

} // namespace kincol::detail::KINCOL_ISA
