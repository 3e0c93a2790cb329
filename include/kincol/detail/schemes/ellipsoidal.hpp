#pragma once

#include <kincol/detail/group/outcome.hpp>
#include <kincol/detail/group/reversal.hpp>
#include <kincol/detail/group/update.hpp>
#include <kincol/detail/physics/atoms/realise.hpp>
#include <kincol/detail/physics/fit/wall_moments.hpp>
#include <kincol/detail/physics/quiet/quiet_targets.hpp>
#include <kincol/detail/schemes/scheme.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// One block's way from its gas to its coefficients.
struct EllipsoidalPlan {
  GasCell<Lanes> cells;
  Lanes weight;
  Findings<Lanes> findings;
  BasicDecay<Lanes> decay;
  Losses<Lanes> losses;
  RandomWords words;
  Update<Lanes> update;
};

// Each link of the chain runs over all blocks before the next, so that their waits overlap.

template <class Model>
KINCOL_STAGE void find_decays(std::span<EllipsoidalPlan> plans, const Model& model) {
  for (EllipsoidalPlan& plan : plans) {
    plan.findings.dt_over_tau = step_size(plan.cells, model);
  }
  for (EllipsoidalPlan& plan : plans) {
    check_target(plan.cells, model.op);
    const Lanes h = plan.findings.dt_over_tau * share_of_partners(plan.cells, model);
    plan.decay = decay_over(h, plan.cells, model);
    plan.findings.stress_rate = equilibrium_stress_rate(model.op);
    plan.findings.nu = plan.decay.nu;
    plan.findings.prandtl =
        heat_flux_rate(model.op.family) / stress_rate(model.op.family, plan.decay.nu);
    plan.findings.nu_limited = plan.decay.nu > Lanes(model.op.equilibrium_nu());
  }
}

template <class Law>
KINCOL_STAGE void correct_for_slopes(std::span<EllipsoidalPlan> plans) {
  for (EllipsoidalPlan& plan : plans) {
    plan.decay = make_up_for_slopes<Law>(plan.decay, plan.cells.small);
  }
}

template <class Law>
KINCOL_STAGE void find_updates(std::span<EllipsoidalPlan> plans, bool corrects_small_cells,
                               bool may_overshoot) {
  for (EllipsoidalPlan& plan : plans) {
    if (corrects_small_cells) {
      plan.decay = make_up_for_mean(plan.decay, plan.cells.small, may_overshoot);
    }
    plan.losses = losses_for<Law>(plan.decay);
  }
  for (EllipsoidalPlan& plan : plans) {
    if (corrects_small_cells) {
      plan.losses = make_up_for_rescaling<Law>(plan.losses, plan.cells.small);
    }
  }
  for (EllipsoidalPlan& plan : plans) {
    const auto realised = realise<Law>(plan.losses, plan.cells.stress, unit_strain(plan.words));
    assign(plan.update, realised.update);
    // Other integrators only touch the limit, where ν is limited too.
    plan.findings.factors_limited =
        realised.limited & LaneMask(may_overshoot) & plan.cells.verdict.ok();
  }
}

template <class Plan>
KINCOL_STAGE Reversal reversal_of(const Plan& plan, const WeightSums<Lanes>& weights,
                                  bool corrects_small_cells) {
  const Stress<Lanes>& stress = plan.cells.stress;
  return {plan.losses.reversal,
          stress.rt,
          deviator_after(stress, plan.losses),
          weights.total,
          {0.0, 0.0, 0.0},
          1.0,
          corrects_small_cells
              ? thinning_of_reversal(1.0 - plan.losses.stress, plan.cells.small.per_freedom)
              : Lanes(0.0),
          weights.evenness()};
}

/// The scheme of the operators that relax one atomic gas towards Π = RT·I + νD. Loop is Diffusion
/// or Resampling.
template <class Loop, class Shape>
class Ellipsoidal {
public:
  static constexpr bool needs_uniforms = Loop::needs_uniforms;

  template <class Model>
  void plan(Passes<Shape>& passes, const Model& model, const Range& range) {
    const auto blocks = passes.blocks();
    const std::span plans(plans_.data(), blocks.size());
    passes.each_block([&](std::size_t b) {
      describe(plans[b].cells, blocks[b], range, per_gas_constant_of(model.gas));
      plans[b].weight = blocks[b].weights().total;
      plans[b].words = passes.port().cell_words(blocks[b].id.lanes());
    });
    find_decays(plans, model);
    if constexpr (Shape::dims > 0) {
      if (model.corrects_small_cells) {
        correct_for_slopes<Loop>(plans);
      }
    }
    find_updates<Loop>(plans, model.corrects_small_cells, overshoots(model.integrator));
    constexpr bool takes_large_steps = may_reverse<decltype(model.integrator)>;
    passes.each_block([&](std::size_t b) {
      EllipsoidalPlan& plan = plans[b];
      if constexpr (takes_large_steps) {
        drift_where_limited<Loop>(plan.update, plan.findings.factors_limited, plan.losses,
                                  plan.cells.stress);
      }
      set_update(blocks[b], inputs_[b], plan, model.corrects_small_cells);
      if constexpr (takes_large_steps) {
        if (anywhere((plan.losses.reversal > Lanes(0.0)) & blocks[b].verdict.ok())) {
          plan_reversal(passes, b,
                        reversal_of(plan, blocks[b].weights(), model.corrects_small_cells));
        }
      }
    });
  }

  void update(Passes<Shape>& passes) const { run_loop(passes, inputs_); }

  [[nodiscard]] static std::size_t parts(std::size_t /*b*/) { return 1; }

  [[nodiscard]] WallSpecies<Lanes> at_wall(std::size_t b, std::size_t /*s*/) const {
    return {plans_[b].weight, 1.0, plans_[b].cells.stress.rt, 0.0};
  }

  [[nodiscard]] KINCOL_STAGE QuietPart<Lanes> part(std::size_t b, std::size_t /*s*/,
                                                   const auto& /*model*/) const {
    const GasCell<Lanes>& cells = plans_[b].cells;
    return quiet_part<Loop>(plans_[b].decay, cells.stress, plans_[b].weight, cells.small.count);
  }

private:
  KINCOL_STAGE static void set_update(Block<Shape>& block, LoopInput<Loop, Shape>& input,
                                      const EllipsoidalPlan& plan, bool corrects_small_cells) {
    input.set(block, plan.update,
              gain_of<Loop>(block, plan.losses.memory, plan.losses.stress, corrects_small_cells));
    conclude(block, plan.cells, plan.findings);
  }

  std::array<EllipsoidalPlan, group_blocks> plans_;
  std::array<LoopInput<Loop, Shape>, group_blocks> inputs_;
};

} // namespace kincol::detail::inline KINCOL_ISA
