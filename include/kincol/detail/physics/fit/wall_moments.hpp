// In a long step, the molecules that a wall emits lack the stress and the heat flux that swing back
// and forth in the gas. The wall's cell gets back the first moments that this costs.
// docs/theory/walls.md has the same symbols.
#pragma once

#include <kincol/detail/physics/cell/cell_moments.hpp>

#include <numbers>

namespace kincol::detail::inline KINCOL_ISA {

/// What is left of the step's error where a wall is corrected in full: about this much, in
/// `validate long-steps`.
inline constexpr double error_left_at_walls = 0.2;

/// One species in a wall's cell.
template <class Number>
struct WallSpecies {
  /// Σw, m/m₀ and kT/m₀
  Number weight;
  double mass;
  Number theta;
  /// Of its internal energies, over k.
  Number heat_capacity;
};

template <class Number, std::size_t Dims>
class WallMoments {
public:
  using Point = Coordinates<Number, Dims>;

  /// `wall` is (A/V)·n.
  WallMoments(const Point& wall, const Number& dt, const LeastSquares<Number, Dims>& cell,
              const CellMoments<Number, Dims>& moments)
      : cell_(cell), dt_(dt), area_(sqrt(dot(wall, wall))),
        normal_(add_scaled({}, 1.0 / at_least(area_, tiny), wall)),
        depth_(cell.fit(
            Projection<Number, Dims>{0.0, add_scaled({}, 1.0 / cell.per_weight(), normal_)})),
        per_variance_(at_least(dot(depth_.slope, normal_), 0.0)),
        variance_(choose(per_variance_ > Number(tiny), 1.0 / per_variance_, 0.0)),
        warming_(dot(moments.relative_temperature.slope, normal_)),
        to_wall_(sqrt(3.0 * variance_)) {}

  void add(const WallSpecies<Number>& species) {
    const Number rt = species.theta * (1 / species.mass);
    const Number wall_rt = rt * clamp(1.0 - warming_ * to_wall_, 0.25, 4.0);
    // Eq. (W2)
    const Number wanted =
        at_most(factor * (area_ * dt_ * sqrt(wall_rt)) * (dt_ * dt_ * rt * per_variance_), 1e30);
    const Number gain =
        at_most(at_most(wanted, most_gain), 2 * most_gain * most_gain / at_least(wanted, tiny));
    wanted_ += species.weight * species.mass * wanted;
    momentum_gain_ += species.weight * species.mass * gain;
    energy_gain_ += species.weight * gain * (13.0 / 4 + species.heat_capacity) * species.theta;
  }

  /// Eq. (W3): the moments that the step is to end with. `share` is how much of the correction they
  /// hold.
  [[nodiscard]] CellMoments<Number, Dims> corrected(CellMoments<Number, Dims> moments,
                                                    Number& share) const {
    const Triple<Number> shear{dot(moments.mean[0].slope, normal_),
                               dot(moments.mean[1].slope, normal_),
                               dot(moments.mean[2].slope, normal_)};
    const Number shear_energy = squared_norm(shear) * variance_;
    // The steeper shear is paid for by the thermal motion, of which it may take a quarter.
    const Number total_gain =
        at_most(momentum_gain_, 0.08 * moments.energy / at_least(shear_energy, tiny));
    const Number gain = total_gain * cell_.per_weight();
    const Number paid = total_gain * (2.0 + gain) * shear_energy;
    const Number heat =
        2.0 * (energy_gain_ * warming_ * variance_ - total_gain * shear_energy * to_wall_);
    unrolled<3>([&](auto k) {
      moments.mean[k] = add_scaled(moments.mean[k], gain * variance_ * shear[k], depth_);
    });
    moments.energy -= paid;
    moments.energy_moment =
        add_scaled(add_scaled(moments.energy_moment, heat, normal_), Number(-paid), cell_.centre());
    share = choose(variance_ > Number(0.0), (total_gain + tiny) / (wanted_ + tiny), 0.0);
    return moments;
  }

private:
  /// Eq. (W1): ⟨v_n³⟩₊/12, with RT = 1.
  static constexpr double factor = std::numbers::sqrt2 * std::numbers::inv_sqrtpi / 12;
  /// The derivation fails once particles cross the cell. This is G where √(RT)·Δt is its width.
  /// From twice that G on, the correction fades.
  static constexpr double most_gain = 12 * factor;

  static Number dot(const Point& a, const Point& b) {
    Number sum(0.0);
    unrolled<Dims>([&](auto d) { sum = multiply_add(a[d], b[d], sum); });
    return sum;
  }

  const LeastSquares<Number, Dims>& cell_;
  Number dt_;
  /// A/V and n
  Number area_;
  Point normal_;
  /// The line whose mean is 0 and whose first moment is n. In one coordinate it is (y − ȳ)/σ².
  Affine<Number, Dims> depth_;
  /// 1/σ² and σ² along n, or zeros if the fit lacks that direction.
  Number per_variance_;
  Number variance_;
  /// ∂ ln T/∂n, and how far the wall is from the centre.
  Number warming_;
  Number to_wall_;
  /// Sums over the species: of W·G before and after it is held back, and of w·G·(13/4 + c)·θ.
  Number wanted_ = 0.0;
  Number momentum_gain_ = 0.0;
  Number energy_gain_ = 0.0;
};

} // namespace kincol::detail::inline KINCOL_ISA
