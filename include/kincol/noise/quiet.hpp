#pragma once

#include <kincol/detail/base/require.hpp>
#include <kincol/noise/concept.hpp>

namespace kincol {

/// Wraps any noise, and makes a collider's steps quiet: each cell's stress, heat flux and fourth
/// moment get the values that the step gives on average. Time averages then need far fewer steps.
/// It is wrong for studies of thermal fluctuations. See docs/guide/quiet.md.
template <Noise Source>
class Quiet {
public:
  /// The noise that moves the particles.
  KINCOL_PER_ISA explicit Quiet(const Source& noise) : noise_(noise) {}

  /// The noise that is wrapped.
  [[nodiscard]] KINCOL_PER_ISA const Source& plain() const { return noise_; }

  /// The stream of that noise.
  [[nodiscard]] KINCOL_PER_ISA auto at_step(std::uint64_t step) const {
    return noise_.at_step(step);
  }

  /// Checks that noise's parameters.
  KINCOL_PER_ISA void validate() const { detail::validate(noise_); }

private:
  Source noise_;
};

namespace detail {

template <class Source>
inline constexpr bool is_quiet = false;

template <class Source>
inline constexpr bool is_quiet<Quiet<Source>> = true;

/// The code that draws numbers is compiled once for a noise, quiet or not.
template <class Source>
KINCOL_INLINE const auto& plain_noise(const Source& noise) {
  if constexpr (is_quiet<Source>) {
    return noise.plain();
  } else {
    return noise;
  }
}

} // namespace detail

} // namespace kincol
