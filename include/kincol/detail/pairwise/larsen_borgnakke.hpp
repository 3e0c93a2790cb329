// Eq. (P4): an exchange shares a mode's energy and the pair's relative energy out anew, as they are
// shared in equilibrium. Energies are over k, as temperatures. Among pairs that collide, the
// relative energy is a Gamma variate of the shape b = 5/2 − ω.
#pragma once

#include <kincol/detail/pairwise/levels.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// What a classical mode of this heat capacity takes of the pool.
inline double classical_energy(double pool, double heat_capacity, double b, Dice& random) {
  if (heat_capacity == 1) {
    return pool * (1 - std::pow(random.uniform(), 1 / b));
  }
  const double own = random.gamma(heat_capacity);
  return pool * own / (own + random.gamma(b) + tiny);
}

/// The level that an oscillator takes. Its weight is (1 − level·θ/pool)^(b − 1).
inline double oscillator_level(double pool, double quantum, double b, Dice& random) {
  const double top = std::floor(pool / quantum);
  const auto log_of_weight = [&](double level) {
    return (b - 1) * std::log(std::max(1 - level * quantum / pool, 1e-6));
  };
  const double most = b < 1 ? log_of_weight(top) : 0.0;
  for (;;) {
    const double level = top > 0 ? std::floor(random.uniform() * (top + 1)) : 0.0;
    if (top <= 0 || random.exponential() >= most - log_of_weight(level)) {
      return level;
    }
  }
}

/// The modes exchange one after the other. Sets their levels, and returns the molecule's new
/// energy.
inline double exchange_levels(std::span<const double> quanta, double own, double relative, double b,
                              PerMode& levels, Dice& random) {
  levels =
      quanta.size() > 1 && own > tiny ? LevelFinder(quanta, random).share_out(own) : PerMode{own};
  double taken = 0.0;
  for (std::size_t mode = 0; mode < quanta.size(); ++mode) {
    const double pool = relative + levels[mode];
    levels[mode] = oscillator_level(pool, quanta[mode], b, random);
    relative = pool - levels[mode] * quanta[mode];
    taken += levels[mode] * quanta[mode];
  }
  return taken;
}

} // namespace kincol::detail::KINCOL_ISA
