#pragma once

// The corrections of order 1/N, and which of them a step makes. Each is a pure function in a file
// of this folder, and docs/theory/few-particles.md derives it under the number that its comment
// gives.

#include <kincol/detail/base/isa.hpp>

#include <cstdint>

namespace kincol::detail {

enum class Correction : std::uint8_t {
  partners,           // C1
  conserved_mean,     // C2
  stress_slopes,      // C3
  random_strain,      // C4
  rescaling,          // C5, C6
  sampled_anisotropy, // C7
  weight_gain,        // C8
  flux_shares,        // C9
  pair_mass,          // C10
  steep_rates,        // C11, C12
  own_heat_capacity,  // C13
  pair_noise,         // C14
  frame_heating,      // C15, C18
  leverage,           // C16
  shrinkage,          // C17
  thin_tails,         // C19 to C21
  reversal_gain,      // C22
  kept_stress,        // C23
  lag_noise,          // C24
  scarce_species      // M16, M17 and C25 to C27
};

/// All, but for those whose bits are set.
struct Corrections {
  std::uint32_t left_out = 0;

  [[nodiscard]] KINCOL_INLINE constexpr bool has(Correction one) const {
    return (left_out >> static_cast<unsigned>(one) & 1U) == 0;
  }
};

inline constexpr Corrections no_corrections{~0U};

/// A friend of the colliders, which the study `validate corrections` defines to leave out one.
struct Ablation;

} // namespace kincol::detail
