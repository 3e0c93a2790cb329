#pragma once

// A fitted cell keeps each coordinate's first moment of its energy. The tilt multiplies |c|² by
// 1 + g·(y − ȳ), which is linear in g, so one solve gives it.

#include <kincol/detail/physics/cell/scaled_cell.hpp>
#include <kincol/detail/simd/linear_systems.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Adds (2 u₁y·wc)·y, the second term of Eq. (F3).
template <std::size_t Dims, class Number>
KINCOL_INLINE void add_shear_moment(Coordinates<Number, Dims>& sums,
                                    const Shear<Number, Dims>& shear, const Triple<Number>& wc,
                                    const Coordinates<Number, Dims>& y) {
  Number work(0.0F);
  unrolled<Dims>([&](auto d)
                     KINCOL_INLINE_LAMBDA { work = multiply_add(dot(shear[d], wc), y[d], work); });
  sums = add_scaled(sums, work + work, y);
}

/// Where in a fitted cell the energy is.
template <class Number, std::size_t Dims>
struct EnergyMoments {
  /// Σ w |c|², and the positions with those weights
  Number energy;
  PositionSums<Number, Dims> squares;
  Coordinates<Number, Dims> shear_moment;

  static auto fields(auto& s) { return tied(s.energy, s.squares, s.shear_moment); }

  /// ȳ
  [[nodiscard]] Coordinates<Number, Dims> centre() const {
    const Number per_energy = 1.0 / at_least(energy, tiny);
    Coordinates<Number, Dims> at;
    unrolled<Dims>([&](auto d) { at[d] = squares[d].total * per_energy; });
    return at;
  }
};

/// Eq. (F4): g, for velocities with the moments `now`, which are still to be rescaled. `scatter` is
/// Σ W |c|² (y − ȳ)(y − ȳ)ᵀ, where each species has its own ȳ.
template <class Number, std::size_t Dims>
Coordinates<Number, Dims>
tilt_gradient(const OrthonormalFit<Number, Dims>& fit, const Invariants<Number, Dims>& due,
              const EnergyMoments<Number, Dims>& now, const PositionSums<Number, Dims>& scatter) {
  const Number per_scale = at_least(now.energy / due.energy, 1e-30);
  const Number per_root = sqrt(per_scale);
  Coordinates<Number, Dims> gradient;
  for (std::size_t d = 0; d < Dims; ++d) {
    gradient[d] = fit.is_fitted[d] * (due.energy_moment[d] * per_scale -
                                      now.shear_moment[d] * per_root - now.squares[d].total);
  }
  // The margin keeps the matrix definite where few particles hold the energy.
  const Number least_pivot = solve(
      Dims,
      [&](std::size_t d, std::size_t e) {
        const Number& entry = scatter[std::max(d, e)].moment[std::min(d, e)];
        return d == e ? entry + 1e-5 * now.squares[d].moment[d] + (1.0 - fit.is_fitted[d]) : entry;
      },
      gradient);
  for (Number& entry : gradient) {
    entry = choose(both(is_positive(least_pivot), is_within(abs(entry), 0.0, 1e20)), entry, 0.0);
  }
  return gradient;
}

/// The factor on c where g·(y − ȳ) has this value. Only cells of very few particles reach the
/// limits.
template <class Number>
KINCOL_INLINE Number tilt_factor(const Number& tilt) {
  return sqrt(clamp(Number(1.0F) + tilt, Number(0.25F), Number(2.25F)));
}

} // namespace kincol::detail::inline KINCOL_ISA
