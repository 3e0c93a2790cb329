#pragma once

// What the drift does where the noise is not enough, in units in which RT = 1. docs/theory/atoms.md
// has the same symbols.

#include <kincol/detail/simd/linear_systems.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// t², and the product of any two tensors that commute.
template <class Number>
Triangle<Number> commuting_product(const Triangle<Number>& a, const Triangle<Number>& b) {
  return triangle_of([&](unsigned row, unsigned column) {
    return dot(Triple<Number>{entry(a, row, 0), entry(a, row, 1), entry(a, row, 2)},
               Triple<Number>{entry(b, 0, column), entry(b, 1, column), entry(b, 2, column)});
  });
}

/// f(D), for a traceless D with the largest eigenvalue x: the parabola through f at its
/// eigenvalues.
template <class Number, class Function>
Triangle<Number> function_of(const Triangle<Number>& d, const Number& x, const Function& f) {
  constexpr double apart = 1e-5; // so that the differences keep their digits
  const Number least = -largest_eigenvalue_traceless(scale_and_shift(d, Number(-1.0), Number(0.0)));
  const Number middle = at_least(-x - least, least + apart);
  const Number largest = at_least(x, middle + apart);
  const Triple<Number> values{f(least), f(middle), f(largest)};
  const Number slope = (values[1] - values[0]) / (middle - least);
  const Number bend = ((values[2] - values[1]) / (largest - middle) - slope) / (largest - least);
  const auto from_least = scale_and_shift(d, Number(1.0), Number(-least));
  return scale_and_shift(
      commuting_product(from_least, scale_and_shift(d, bend, slope - bend * middle)), Number(1.0),
      values[0]);
}

template <class Number>
struct Drift {
  /// B in A = a·B, and what the noise must then add to Θ.
  Triangle<Number> stretch;
  Triangle<Number> noise;
};

/// Eq. (A12). Takes Θ = I + D to I + rD, for a step that remembers the share k. The noise does
/// all that it can, and B = ((I + ρD)(I + D)⁻¹)^½ the rest, with kρ = r + (1 − k)/x. A direction
/// in which I + D is below `thinnest` is stretched less, and there the noise fills up what is
/// missing.
template <class Number>
Drift<Number> anisotropic_drift(const Triangle<Number>& deviator, const Number& x, const Number& k,
                                const Number& r, double thinnest) {
  const Number rho = at_most((r + (1.0 - k) / x) / at_least(k, 1e-9), 1.0);
  const auto stretch = [&](const Number& value) {
    return sqrt(clamp(1.0 + (rho - 1.0) * value / at_least(1.0 + value, thinnest), 0.0, 4.0));
  };
  const auto noise_root = [&](const Number& value) {
    const Number b = stretch(value);
    return sqrt(at_least(1.0 + r * value - k * b * b * (1.0 + value), 0.0));
  };
  // A square is semidefinite, whatever errors the eigenvalues have.
  const Triangle<Number> root = function_of(deviator, x, noise_root);
  return {function_of(deviator, x, stretch), commuting_product(root, root)};
}

/// A move that grows with the speed must fade for fast particles, or it would give a Maxwellian a
/// hot tail. This is 1/(1 + (c²/16RT)⁴), for c² over its mean.
template <class Number>
KINCOL_INLINE Number fade_of_fast(const Number& relative_square) {
  const Number beyond = at_most(relative_square, Number(1e6F)) * Number(3.0F / 16);
  return Number(1.0F) / (Number(1.0F) + (beyond * beyond) * (beyond * beyond));
}

/// The share of its effect on a Maxwellian that the quadratic drift keeps when it fades so.
inline constexpr double drift_response = 0.89;

/// Eq. (A13): γ of the map c → c + γ(c² − tr Θ), which gives a Gaussian gas the third moment ⟨c² c⟩
/// = (2 tr Θ²·I + 4Θ²)γ. It is cut where it would no longer be small: at γ² = 0.01·speed_ratio.
template <class Number>
Triple<Number> quadratic_drift(const Triangle<Number>& theta, Triple<Number> third,
                               const Number& speed_ratio) {
  const Triangle<Number> square = commuting_product(theta, theta);
  const Triangle<Number> response = scale_and_shift(square, Number(4.0), 2.0 * trace(square));
  solve(
      3,
      [&](std::size_t i, std::size_t j) {
        return entry(response, static_cast<unsigned>(i), static_cast<unsigned>(j));
      },
      third);
  const Number most = 0.1 * sqrt(speed_ratio);
  return scaled((1 / drift_response) * most / sqrt(at_least(squared_norm(third), most * most)),
                third);
}

/// That map, where c² has this mean.
template <class Number>
KINCOL_INLINE Triple<Number> drifted(const Triple<Number>& c, const Triple<Number>& gamma,
                                     const Number& mean_square, const Number& per_mean_square) {
  const Number square = squared_norm(c);
  return add_scaled(c, (square - mean_square) * fade_of_fast(square * per_mean_square), gamma);
}

} // namespace kincol::detail::inline KINCOL_ISA
