#pragma once

#include <kincol/cell.hpp>
#include <kincol/operators/concept.hpp>

#include <concepts>

namespace kincol {

/// What one step does to the gas. Losses, not factors, so that a tiny step keeps its digits.
template <class Number>
struct BasicDecay {
  /// 1 − r, where the step multiplies the stress by r
  Number stress_loss;
  /// 1 − s, where the step multiplies the heat flux by s
  Number heat_flux_loss;
  /// The ν that was used
  Number nu;
};

/// What a host's own integrator returns.
using Decay = BasicDecay<double>;

/// An integrator turns an operator's rates and h = Δt/τ into the decay over one step.
template <class T, class Op>
concept IntegratorFor = std::copy_constructible<T> &&
    requires(const T& integrator, const Op& op, const CellState& state, double h) {
  { integrator.decay(op, state, h) } -> std::convertible_to<Decay>;
};

} // namespace kincol
