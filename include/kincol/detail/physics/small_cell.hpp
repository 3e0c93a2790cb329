#pragma once

// Corrections of order 1/N, so that cells of few particles have the gas's transport coefficients
// and equilibrium. docs/few-particles.md derives them, with the same symbols.

#include <kincol/detail/simd/algebra.hpp>
#include <kincol/integrators/concept.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Number>
class SmallCell {
public:
  SmallCell() = default;
  /// A cell of N particles whose mean velocity takes p parameters a component. The expansions mean
  /// nothing below N = 4p, so they stop growing there.
  SmallCell(const Number& count, const Number& parameters)
      : parameters_(parameters), per_count_(1.0 / count),
        frozen_(at_most(parameters * per_count_, 0.25)),
        per_freedom_(1.0 / at_least(count - parameters, 3.0)) {}

  /// A counted density includes the particle itself, but it collides only with the others.
  [[nodiscard]] Number share_of_others() const { return 1.0 - per_count_; }

  /// Part of the stress and heat flux sits in the conserved mean. The rest must lose more, though
  /// not beyond 1 or, for an integrator that overshoots, beyond halfway to 2.
  [[nodiscard]] BasicDecay<Number> make_up_for_mean(const BasicDecay<Number>& decay,
                                                    bool may_overshoot) const {
    const Number boost = 1.0 / ((1.0 - frozen_) * (1.0 - 2.0 * frozen_));
    const Number stress = decay.stress_loss * (1.0 - 2.0 * frozen_) * boost;
    const Number heat_flux =
        at_least(decay.heat_flux_loss - (4.0 / 3) * frozen_ * decay.stress_loss, 0.0) * boost;
    const auto most = [&](const Number& loss) {
      return may_overshoot ? 1.0 + 0.5 * loss : at_least(loss, 1.0);
    };
    return {at_most(stress, most(decay.stress_loss)),
            at_most(heat_flux, most(decay.heat_flux_loss)), decay.nu};
  }

  /// The heat flux that sits in the slopes of velocity and stress loses only 1 − k, since ν acts on
  /// the cell's mean stress alone. This goes before make_up_for_mean.
  template <class Law>
  [[nodiscard]] BasicDecay<Number> make_up_for_slopes(BasicDecay<Number> decay) const {
    const Number renewed = Law::renewed(Law::memory_loss(at_most(decay.heat_flux_loss, 1.0)));
    const Number in_slopes = (4.0 / 3) * frozen_ * (1.0 - 1.0 / parameters_);
    decay.heat_flux_loss +=
        at_most(in_slopes * (decay.stress_loss - renewed), 0.25 * (2.0 - decay.heat_flux_loss));
    return decay;
  }

  /// The x that a Maxwellian's sample has on average, 2/√n. It fades beyond 100 particles, where it
  /// is too small to limit ν.
  [[nodiscard]] Number anisotropy_of_noise() const {
    return 2.0 * sqrt(per_freedom_) * at_most(100.0 * per_freedom_, 1.0);
  }

  /// The same cell for a species of which the mean holds the share f.
  [[nodiscard]] SmallCell with_frozen_share(const Number& share) const {
    SmallCell copy = *this;
    copy.frozen_ = at_most(share, 0.25);
    return copy;
  }

  /// σ², for a step that renews the share 1 − k of Θ. A negative ν damps the sampling noise of Θ
  /// along with the true stress, and a random strain of this variance puts that noise back. In
  /// large cells the damping is harmless and the noise is unwelcome, so the strain fades.
  [[nodiscard]] Number strain_variance(const Number& renewed, const Number& stress_loss) const {
    const Number k = 1.0 - renewed;
    const Number missing = (stress_loss - renewed) * (k + (1.0 - stress_loss));
    const Number smallness = 1e6 * per_freedom_ * per_freedom_;
    const Number remembered = at_least(k * k, 1e-100);
    return 0.25 * per_freedom_ * smallness * clamp(missing, 0.0, remembered) /
           (remembered * (1.0 + smallness));
  }

  /// Δr: how the rescaling and the strain shift the mean factor of the stress.
  template <class Law>
  [[nodiscard]] Number stress_shift(const Number& renewed, const Number& stress_loss,
                                    const Number& strain) const {
    const Number k = 1.0 - renewed;
    const Number r = 1.0 - stress_loss;
    const Number noise = renewed * (1.0 + k); // 1 − k²
    return (2.0 / 3) * rescalings() * (2.0 * stress_loss - (2.0 - r) * noise) +
           (1.0 / 3) * strain * k * (1.0 - 10.0 * r - 8.0 * k) -
           Law::scattering * rescalings() * k * renewed * stress_loss;
  }

  /// Δs/s: the same for the heat flux.
  template <class Law>
  [[nodiscard]] Number heat_flux_gain(const Number& renewed, const Number& strain) const {
    const Number k = 1.0 - renewed;
    return rescalings() * renewed * (1.25 * (1.0 + k) - Law::heat_flux_coupling) +
           strain * (6.0 - 5.0 * k);
  }

private:
  /// p/n. A fitted cell conserves p moments of its energy, and is rescaled for each.
  [[nodiscard]] Number rescalings() const { return at_most(parameters_ * per_freedom_, 1.0 / 3); }

  Number parameters_;
  Number per_count_;
  /// f = p/N
  Number frozen_;
  /// 1/n, with n = N − p
  Number per_freedom_;
};

/// The part of a species' motion that sits in modes: Σσ, Σσ(1 − r) and Σσ(1 − r²), where a mode
/// with the factor r holds the share σ of each particle's velocity.
template <class Number>
struct ModeShares {
  Number share;
  Number loss;
  Number squared_loss;

  static auto fields(auto& m) { return tied(m.share, m.loss, m.squared_loss); }

  /// Σσ(1 − r⁴), as if all had one r.
  [[nodiscard]] Number fluctuation() const {
    return squared_loss * (2.0 - squared_loss / at_least(share, tiny));
  }

  /// The same if the rest makes up for the noise's own square: Σσ·2r²(1 − r²).
  [[nodiscard]] Number cross_fluctuation() const { return 2.0 * (fluctuation() - squared_loss); }

  void add(const Number& sigma, const Number& mode_loss) {
    share += sigma;
    loss = multiply_add(sigma, mode_loss, loss);
    squared_loss = multiply_add(sigma, mode_loss * (2.0 - mode_loss), squared_loss);
  }

  /// Σσ·2(1 − r·a): the energy that the modes put into a particle which has no say in them.
  [[nodiscard]] Number leak(const Number& memory_loss) const {
    return 2.0 * (memory_loss * share + (1.0 - memory_loss) * loss);
  }
};

/// The modes take stress and heat flux with them, so the rest must lose less. Where they hold most
/// of a species the expansion means nothing, and stops.
template <class Number>
BasicDecay<Number> make_up_for_modes(const BasicDecay<Number>& decay,
                                     const ModeShares<Number>& modes) {
  const Number a = cube_root(1.0 - decay.heat_flux_loss);
  const Number trusted = at_most(0.5 / at_least(modes.share, tiny), 1.0);
  const Number boost = 1.0 / (1.0 - trusted * modes.share);
  const Number stress = (decay.stress_loss - trusted * modes.squared_loss) * boost;
  const Number heat_flux =
      decay.heat_flux_loss + 3.0 * a * a * trusted * (modes.share * (1.0 - a) - modes.loss) * boost;
  return {clamp(stress, 0.25 * decay.stress_loss, at_least(decay.stress_loss, 1.5)),
          clamp(heat_flux, 0.25 * decay.heat_flux_loss, at_least(decay.heat_flux_loss, 1.0)),
          decay.nu};
}

} // namespace kincol::detail::inline KINCOL_ISA
