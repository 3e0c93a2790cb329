#pragma once

// What the drift does where the noise is not enough, in units in which RT = 1. docs/large-steps.md
// has the same symbols.

#include <kincol/detail/physics/measure.hpp>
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

/// Takes Θ = I + D to (k + isotropic)·I + rD, for a step that remembers the share k. The noise does
/// all that it can, and B = ((I + ρD)(I + D)⁻¹)^½ the rest, with kρ = r + isotropic/x. A direction
/// in which I + D is below `thinnest` is stretched less, and there the noise fills up what is
/// missing.
template <class Number>
Drift<Number> anisotropic_drift(const Triangle<Number>& deviator, const Number& x, const Number& k,
                                const Number& isotropic, const Number& r, double thinnest) {
  const Number rho = at_most((r + isotropic / x) / at_least(k, 1e-9), 1.0);
  const auto stretch = [&](const Number& value) {
    return sqrt(clamp(1.0 + (rho - 1.0) * value / at_least(1.0 + value, thinnest), 0.0, 4.0));
  };
  const auto noise = [&](const Number& value) {
    const Number b = stretch(value);
    return at_least(k + isotropic + r * value - k * b * b * (1.0 + value), 0.0) + 1e-9;
  };
  return {function_of(deviator, x, stretch), function_of(deviator, x, noise)};
}

/// γ of the map c → c + γ(c² − tr Θ), which gives a Gaussian gas the third moment ⟨c² c⟩ =
/// (2 tr Θ²·I + 4Θ²)γ. It is cut where it would no longer be small: at γ² = 0.01·room.
template <class Number>
Triple<Number> quadratic_drift(const Triangle<Number>& theta, Triple<Number> third,
                               const Number& room) {
  const Triangle<Number> square = commuting_product(theta, theta);
  const Triangle<Number> response = scale_and_shift(square, Number(4.0), 2.0 * trace(square));
  solve(
      3,
      [&](std::size_t i, std::size_t j) {
        return entry(response, static_cast<unsigned>(i), static_cast<unsigned>(j));
      },
      third);
  const Number most = 0.1 * sqrt(room);
  return scaled(most / sqrt(at_least(squared_norm(third), most * most)), third);
}

/// That map. Speeds are taken times `per_speed`, and γ over it.
template <class Number>
KINCOL_INLINE Triple<Number> drifted(const Triple<Number>& c, const Triple<Number>& gamma,
                                     const Number& per_speed, const Number& mean_square) {
  return add_scaled(c, squared_norm(scaled(per_speed, c)) - mean_square, gamma);
}

/// It heats a species by the share 2γ²RT, so the lightest most, and the rescaling cools all alike.
/// This factor on a species' velocities beforehand keeps its temperature.
template <class Number>
Number make_up_for_drift(const Number& gamma_squared, const Number& rt) {
  return sqrt(2.0 / (1.0 + sqrt(1.0 + 8.0 * gamma_squared * rt)));
}

/// The factor 1 + β·(y − ȳ) on c that takes the slope of |c|² from what it is to what it was. Each
/// is given as Σ w |c|² and Σ w |c|² y.
template <class Number, std::size_t Dims>
Affine<Number, Dims> tilt(const LeastSquares<Number, Dims>& cell,
                          const Projection<Number, Dims>& was, const Projection<Number, Dims>& is) {
  Projection<Number, Dims> missing{0.0, {}};
  const Number scale = 0.5 / cell.per_weight();
  unrolled<Dims>([&](auto d) {
    missing.moment[d] =
        scale * (was.moment[d] / was.total - is.moment[d] / at_least(is.total, tiny));
  });
  Affine<Number, Dims> factor = cell.fit(missing);
  factor.constant += 1.0;
  return factor;
}

/// A wall emits molecules without the stress and heat flux that swing back and forth in a large
/// step, which shortens the flow by about this. z is Δt·p/μ, and the factor is measured.
template <class Number>
Number step_error_length(const Number& dt, const Number& z, const Number& rt) {
  return at_most(0.1 * dt * z * sqrt(rt), 1e300);
}

} // namespace kincol::detail::inline KINCOL_ISA
