#pragma once

#include <kincol/detail/group/outcome.hpp>
#include <kincol/detail/group/update.hpp>
#include <kincol/detail/physics/atoms/moment_targets.hpp>
#include <kincol/detail/schemes/scheme.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The scheme of an operator that takes higher moments of one atomic gas, and solves for its
/// coefficients. Loop has what run_loop needs, a record Moments<Number>, and solve_for.
template <class Loop, class Shape>
class MomentMatching {
public:
  static constexpr bool needs_uniforms = Loop::needs_uniforms;

  template <class Model>
  void plan(Passes<Shape>& passes, const Model& model, const Range& range) {
    const auto blocks = passes.blocks();
    std::array<Plan, group_blocks> plans;
    passes.each_block([&](std::size_t b) {
      describe(plans[b].cells, blocks[b], range, per_gas_constant_of(model.gas));
      relax(plans[b], blocks[b], model);
    });
    passes.read([&](std::size_t b) { sum(plans[b], blocks[b], passes.tile()); });
    passes.each_block([&](std::size_t b) {
      set_update(blocks[b], inputs_[b], plans[b], model.op.prandtl, model.corrects_small_cells);
    });
  }

  void update(Passes<Shape>& passes) const { run_loop(passes, inputs_); }

private:
  using Kept = typename Block<Shape>::Kept;
  using Vector = typename Shape::Vector;

  struct Plan {
    GasCell<Lanes> cells;
    Lanes dt_over_tau;
    double stress_rate;
    MomentTargets<Lanes> targets;
    VelocityField<Kept, 0> mean;
    Kept per_speed;
    typename Loop::template Moments<Lanes> moments;
  };

  template <class Model>
  KINCOL_STAGE static void relax(Plan& plan, const Block<Shape>& block, const Model& model) {
    plan.dt_over_tau = step_size(plan.cells, model);
    plan.stress_rate = equilibrium_stress_rate(model.op);
    find_targets<Loop>(plan.targets, plan.dt_over_tau, plan.cells, model);
    keep_per_cell(plan.mean, block.moments.mean);
    plan.per_speed.set(1.0 / sqrt(plan.cells.stress.rt));
  }

  KINCOL_STAGE static void sum(Plan& plan, const Block<Shape>& block, const Tile<Shape>& tile) {
    sum_cells(plan.moments, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
      return sum_moments<typename Loop::template Moments<Vector>>(
          tile.columns(block, cell), spread<TrialField<Shape>>(plan.mean, cell),
          Vector(plan.per_speed[cell]));
    });
  }

  KINCOL_STAGE static void set_update(Block<Shape>& block, LoopInput<Loop, Shape>& input,
                                      Plan& plan, double prandtl, bool corrects_small_cells) {
    MomentTargets<Lanes>& targets = plan.targets;
    const Lanes per_weight = block.geometry.per_weight();
    const Lanes shown = degrees_of_freedom(block) * per_weight;
    targets.count = effective_count(block);
    targets.rt = plan.cells.stress.rt;
    targets.theta = scale_and_shift(plan.cells.stress.deviator, shown, shown);
    zip([&](Lanes& sum) { sum *= per_weight; }, plan.moments);

    typename Loop::template Coefficients<Lanes> coefficients;
    const LaneMask fell_back = Loop::solve_for(coefficients, targets, plan.moments);
    input.set(block, coefficients,
              gain_of<Loop>(block, Loop::memory_loss_of_stress(targets.stress_loss),
                            targets.stress_loss, corrects_small_cells));
    conclude(block, plan.cells,
             {plan.dt_over_tau, plan.stress_rate, 0.0, choose(fell_back, 1.5, prandtl),
              LaneMask(false), LaneMask(false)});
    block.outcome.fell_back.set(choose(fell_back, block.changes.lanes(), 0.0));
  }

  std::array<LoopInput<Loop, Shape>, group_blocks> inputs_;
};

} // namespace kincol::detail::inline KINCOL_ISA
