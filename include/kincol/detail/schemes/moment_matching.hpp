#pragma once

#include <kincol/detail/physics/atoms/cubic_law.hpp>
#include <kincol/detail/physics/atoms/shakhov_law.hpp>
#include <kincol/detail/schemes/atoms.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The scheme of an operator that takes higher moments of one atomic gas, and solves for its
/// coefficients. Law is CubicLaw or ShakhovLaw.
template <class Law>
struct MomentMatching {
  static constexpr bool needs_uniforms(bool /*is_mixture*/) { return Law::jumps; }

  template <bool MayBeQuiet, ScaledParticles Particles, class Number, class Model>
  static Findings<Number, 0> step(Particles& particles, const ScaledCell<Number, 0>& cell,
                                  const Model& model) {
    GasCell<Number> gas = atomic_gas_of(cell, model);
    const Number h = step_size(gas, model);
    MomentTargets<Number> targets;
    find_targets<Law>(targets, h, gas, model);
    const Number shown = cell.freedom * cell.fit.per_mass;
    targets.count = cell.effective_count;
    targets.theta = scale_and_shift(gas.stress.deviator, shown, shown);

    const auto sums = particles.template sum<typename Law::template Moments<Number>>(
        0, Nothing{}, [](const auto& p, Nothing /*k*/, auto& moments) KINCOL_INLINE_LAMBDA {
          moments.add(scaled(p.w, p.c), p.c);
        });
    typename Law::template Coefficients<Number> coefficients;
    const Condition<Number> fell_back =
        Law::solve_for(coefficients, targets, times(cell.fit.per_mass, sums));
    update<Law>(particles, 0, coefficients,
                atomic_surroundings<Law>(particles, cell, {1.0, {}},
                                         Law::memory_loss_of_stress(targets.stress_loss),
                                         targets.stress_loss, model.corrections));
    return {.verdict = gas.verdict,
            .dt_over_tau = h,
            .stress_rate = equilibrium_stress_rate(model.op),
            .nu = 0.0,
            .prandtl = choose(fell_back, 1.5, model.op.prandtl),
            .fell_back = fell_back,
            .count = cell.effective_count};
  }
};

template <OfFamily<Family::diffusion> Op>
requires std::derived_from<Op, CubicFp>
struct SchemeFor<Op> {
  using Scheme = MomentMatching<CubicLaw>;
};

template <OfFamily<Family::resampling> Op>
requires std::derived_from<Op, Shakhov>
struct SchemeFor<Op> {
  using Scheme = MomentMatching<ShakhovLaw>;
};

} // namespace kincol::detail::inline KINCOL_ISA
