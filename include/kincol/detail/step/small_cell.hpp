#pragma once

// Corrections of order 1/N, so that cells of few particles have the gas's transport coefficients
// and equilibrium. docs/few-particles.md derives them, with the same symbols.

#include <kincol/detail/algebra.hpp>
#include <kincol/detail/step/memory.hpp>
#include <kincol/detail/step/policies_in_lanes.hpp>

#include <numbers>

namespace kincol::detail {
inline namespace KINCOL_ISA {

class SmallCell {
public:
  SmallCell() = default;
  /// A cell of N particles whose mean velocity takes p parameters a component. The expansions mean
  /// nothing below N = 4p, so they stop growing there.
  KINCOL_INLINE SmallCell(const Lanes& count, const Lanes& parameters)
      : per_count_(1.0 / count), frozen_(at_most(parameters * per_count_, 0.25)),
        per_freedom_(1.0 / at_least(count - parameters, 3.0)) {}

  /// A counted density includes the particle itself, but it collides only with the others.
  [[nodiscard]] KINCOL_INLINE Lanes share_of_others() const { return 1.0 - per_count_; }

  /// Part of the stress and heat flux sits in the conserved mean. The rest must lose more, though
  /// not beyond `most`.
  [[nodiscard]] KINCOL_INLINE LaneDecay make_up_for_mean(const LaneDecay& decay,
                                                         double most) const {
    const Lanes boost = 1.0 / ((1.0 - frozen_) * (1.0 - 2.0 * frozen_));
    const Lanes stress = decay.stress_loss * (1.0 - 2.0 * frozen_) * boost;
    const Lanes heat_flux =
        at_least(decay.heat_flux_loss - (4.0 / 3) * frozen_ * decay.stress_loss, 0.0) * boost;
    return {at_most(stress, at_least(decay.stress_loss, most)),
            at_most(heat_flux, at_least(decay.heat_flux_loss, most)), decay.nu};
  }

  /// σ². A negative ν damps the sampling noise of Θ along with the true stress, and a random strain
  /// of this variance puts that noise back. In large cells the damping is harmless and the noise is
  /// unwelcome, so the strain fades; the bias left is at most that of 2,000 particles without it.
  template <Family Kind>
  [[nodiscard]] KINCOL_INLINE Lanes strain_variance(const Memory<Kind>& memory,
                                                    const Lanes& stress_loss) const {
    const Lanes k = 1.0 - memory.renewed();
    const Lanes missing = (stress_loss - memory.renewed()) * (k + (1.0 - stress_loss));
    const Lanes smallness = 1e6 * per_freedom_ * per_freedom_;
    const Lanes remembered = at_least(k * k, 1e-100);
    return 0.25 * per_freedom_ * smallness * at_most(at_least(missing, 0.0), remembered) /
           (remembered * (1.0 + smallness));
  }

  /// The rescaling and the strain shift the mean factors r and s. This takes the shifts off first.
  template <Family Kind>
  KINCOL_INLINE void make_up_for_rescaling(Memory<Kind>& memory, Lanes& stress_loss,
                                           const Lanes& strain) const {
    const Lanes renewed = memory.renewed();
    const Lanes k = 1.0 - renewed;
    const Lanes r = 1.0 - stress_loss;
    const Lanes noise = renewed * (1.0 + k); // 1 − k²
    Lanes stress_shift = (2.0 / 3) * per_freedom_ * (2.0 * stress_loss - (2.0 - r) * noise) +
                         (1.0 / 3) * strain * k * (1.0 - 10.0 * r - 8.0 * k);
    constexpr double coupling = Kind == Family::diffusion ? 3.0 : 4.5;
    const Lanes heat_flux_gain =
        per_freedom_ * (1.25 * noise - coupling * renewed) + strain * (6.0 - 5.0 * k);
    if constexpr (Kind == Family::resampling) {
      stress_shift -= per_freedom_ * k * renewed * stress_loss;
    }
    stress_loss += stress_shift;
    memory.loss = at_least(
        memory.loss + memory.factor() * heat_flux_gain * (1 / Memory<Kind>::heat_flux_power), 0.0);
  }

private:
  Lanes per_count_;
  /// f = p/N
  Lanes frozen_;
  /// 1/n, with n = N − p
  Lanes per_freedom_;
};

/// A random traceless tensor with isotropic covariance, whose off-diagonal entries have variance 1.
/// Only that covariance matters, so five uniform numbers of 16 bits will do.
KINCOL_INLINE Triangle<Lanes> unit_strain(const std::array<Words, 4>& words) {
  const auto uniform = [](const Words& word) KINCOL_INLINE_LAMBDA {
    const Words as_double = (word & Words(0xFFFF)) | Words(std::bit_cast<std::uint64_t>(0x1p36));
    constexpr double width = 2 * std::numbers::sqrt3;
    return opaque(reinterpret<double>(as_double) - (0x1p36 + 0.5)) * width + width * 0x1p-17;
  };
  const Lanes planar = uniform(words[3]);
  const Lanes axial = uniform(words[3] >> 16) * std::numbers::inv_sqrt3;
  return {axial + planar,    uniform(words[0]), axial - planar,
          uniform(words[1]), uniform(words[2]), -2.0 * axial};
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
