#pragma once

// How the physics asks a policy. The library's own are written for any Number, and so answer for a
// whole vector of cells at once. A host's take doubles, and are asked cell by cell.

#include <kincol/detail/physics/cell/verdict.hpp>
#include <kincol/detail/simd/per_cell.hpp>
#include <kincol/gas/fixed_tau.hpp>
#include <kincol/gas/vss_gas.hpp>
#include <kincol/integrators/exact.hpp>
#include <kincol/integrators/forward_euler.hpp>
#include <kincol/integrators/second_order.hpp>
#include <kincol/operators/bgk.hpp>
#include <kincol/operators/cubic_fp.hpp>
#include <kincol/operators/es_bgk.hpp>
#include <kincol/operators/es_fp.hpp>
#include <kincol/operators/fp.hpp>
#include <kincol/operators/shakhov.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class T, class... List>
concept OneOf = (std::same_as<T, List> || ...);

/// Only the very types count: one derived from them may hide their members. It changes how a policy
/// is called, and never whether its results are checked.
template <class Policy>
inline constexpr bool takes_any_number =
    OneOf<Policy, Fp, Bgk, EsBgk, CubicFp, Shakhov, EsFp<AdaptiveNu>, EsFp<FixedNu>, Exact,
          SecondOrder, ForwardEuler, FixedTau, PowerLawGas, VssGas>;

/// question(inputs…), a std::array of answers. Unless `AtOnce`, it gets doubles, and only those of
/// cells that are not refused: a host's policy never sees bad input.
template <bool AtOnce, class Number, class Question, class... Inputs>
auto ask(const Verdict<Number>& verdict, const Question& question, const Inputs&... inputs) {
  if constexpr (AtOnce) {
    return question(inputs...);
  } else if constexpr (std::same_as<Number, double>) {
    return verdict.ok() ? question(inputs...) : decltype(question(inputs...)){};
  } else {
    constexpr std::size_t count = std::tuple_size_v<decltype(question(lane_of(inputs, 0)...))>;
    std::array<PerCell<double>, count> answers{};
    for (std::size_t cell = 0; cell < lane_count; ++cell) {
      if (lane_of(verdict.status, cell) == 0) {
        const auto answer = question(lane_of(inputs, cell)...);
        zip([cell](PerCell<double>& to, double from) { to[cell] = from; }, answers, answer);
      }
    }
    return in_lanes<std::array<Lanes, count>>(answers);
  }
}

/// The same, for question(state, inputs…).
template <bool AtOnce, class Number, class Question, class... Inputs>
auto ask_about(const BasicCellState<Number>& state, const Verdict<Number>& verdict,
               const Question& question, const Inputs&... inputs) {
  const auto of_parts = [&]<class T>(const T& density, const T& rt, const T& anisotropy,
                                     const auto&... rest) {
    return question(BasicCellState<T>{density, rt, anisotropy}, rest...);
  };
  return ask<AtOnce>(verdict, of_parts, state.number_density, state.rt, state.anisotropy,
                     inputs...);
}

template <class Gas, class Number>
Number ask_tau(const Gas& gas, const BasicCellState<Number>& state, double stress_rate,
               const Verdict<Number>& verdict) {
  return ask_about<takes_any_number<Gas>>(
      state, verdict, [&]<class T>(const BasicCellState<T>& one) {
        return std::array{static_cast<T>(gas.tau(one, stress_rate))};
      })[0];
}

template <class Op, class Number>
Number ask_nu(const Op& op, const BasicCellState<Number>& state, const Verdict<Number>& verdict) {
  return ask_about<takes_any_number<Op>>(state, verdict,
                                         [&]<class T>(const BasicCellState<T>& one) {
                                           return std::array{static_cast<T>(op.nu(one))};
                                         })[0];
}

template <class Op, class Integrator, class Number>
BasicDecay<Number> ask_decay(const Op& op, const Integrator& integrator,
                             const BasicCellState<Number>& state, const Number& h,
                             const Verdict<Number>& verdict) {
  const auto question = [&]<class T>(const BasicCellState<T>& one, const T& step) {
    const BasicDecay<T> decay = integrator.decay(op, one, step);
    return std::array{decay.stress_loss, decay.heat_flux_loss, decay.nu};
  };
  constexpr bool at_once = takes_any_number<Op> && takes_any_number<Integrator>;
  const auto answers = ask_about<at_once>(state, verdict, question, h);
  return {answers[0], answers[1], answers[2]};
}

/// The heat flux alone, whose rate does not depend on ν.
template <class Op, class Integrator, class Number>
Number ask_heat_flux_loss(const Op& op, const Integrator& integrator,
                          const BasicCellState<Number>& state, const Number& h,
                          const Verdict<Number>& verdict) {
  return ask_decay(op, integrator, BasicCellState<Number>{state.number_density, state.rt, 0.0}, h,
                   verdict)
      .heat_flux_loss;
}

/// Whether the integrator's factors may be negative.
template <class Integrator>
constexpr bool overshoots(const Integrator& /*integrator*/) {
  return requires {
    requires Integrator::overshoots;
  };
}

inline constexpr double no_step_limit = 1e200;

/// The largest h = Δt/τ that a policy takes.
template <class Policy>
constexpr double step_limit(const Policy& /*policy*/) {
  if constexpr (requires { Policy::max_dt_over_tau; }) {
    return Policy::max_dt_over_tau;
  } else {
    return no_step_limit;
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
