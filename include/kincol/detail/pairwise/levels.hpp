// Hosts give only a molecule's whole vibrational energy, but its modes exchange one by one.
// Energies are over k, as temperatures.
#pragma once

#include <kincol/detail/pairwise/dice.hpp>

#include <algorithm>
#include <numeric>

namespace kincol::detail::inline KINCOL_ISA {

using PerMode = std::array<double, max_vibrational_modes>;

/// Finds levels that add up to an energy. Where several sets do, as with degenerate modes, each is
/// equally likely, as it is in equilibrium.
class LevelFinder {
public:
  LevelFinder(std::span<const double> quanta, Dice& random) : quanta_(quanta), random_(random) {
    for (const double quantum : quanta) {
      std::size_t band = 0;
      while (band < bands_ && band_quanta_[band] != quantum) {
        ++band;
      }
      bands_ = std::max(bands_, band + 1);
      band_quanta_[band] = quantum;
      ++degeneracies_[band];
    }
  }

  /// The energy of each mode. Their sum is `energy`, which must be positive.
  PerMode share_out(double energy) {
    // Enough for a float, and for a host whose k differs in its last digits.
    tolerance_ = 2e-5 * energy;
    if (energy < 1e4 * *std::min_element(quanta_.begin(), quanta_.end())) {
      search(0, energy, 1.0);
    }
    PerMode energies{};
    if (states_ > 0 && tries_ < most_tries) {
      deal(energies);
    } else {
      // The energy lies between the levels, or so high that they act as a continuum.
      std::generate_n(energies.begin(), quanta_.size(),
                      [&] { return random_.exponential() + 1e-9; });
    }
    const double scale = energy / std::accumulate(energies.begin(), energies.end(), 0.0);
    for (double& own : energies) {
      own *= scale;
    }
    return energies;
  }

private:
  static constexpr int most_tries = 20'000;

  /// Tries each number of quanta in this band and the later ones. The earlier ones have `states`.
  // NOLINTNEXTLINE(misc-no-recursion): once for each band
  void search(std::size_t band, double left, double states) {
    if (band == bands_) {
      ++tries_;
      if (left <= tolerance_ && random_.uniform() * (states_ += states) < states) {
        found_ = trial_;
      }
      return;
    }
    const double most = std::floor((left + tolerance_) / band_quanta_[band]);
    for (trial_[band] = band + 1 == bands_ ? most : 0; trial_[band] <= most && tries_ < most_tries;
         ++trial_[band]) {
      double ways = states; // to put n quanta into g modes
      for (int k = 1; k < degeneracies_[band]; ++k) {
        ways *= (trial_[band] + k) / k;
      }
      search(band + 1, left - trial_[band] * band_quanta_[band], ways);
    }
  }

  /// Deals each band's quanta among its modes: a mode's share is beta-binomial.
  void deal(PerMode& energies) {
    for (std::size_t mode = 0; mode < quanta_.size(); ++mode) {
      const auto band = static_cast<std::size_t>(
          std::find(band_quanta_.begin(), band_quanta_.end(), quanta_[mode]) -
          band_quanta_.begin());
      const int others = --degeneracies_[band];
      double taken = others == 0 ? found_[band] : 0;
      while (taken < found_[band] && random_.uniform() * (found_[band] - taken + others) > others) {
        ++taken;
      }
      found_[band] -= taken;
      energies[mode] = taken * quanta_[mode];
    }
  }

  std::span<const double> quanta_;
  Dice& random_;
  /// A band is the modes of one θ.
  std::size_t bands_ = 0;
  PerMode band_quanta_{};
  std::array<int, max_vibrational_modes> degeneracies_{};
  PerMode trial_{};
  PerMode found_{};
  double tolerance_ = 0.0;
  double states_ = 0.0;
  int tries_ = 0;
};

} // namespace kincol::detail::KINCOL_ISA
