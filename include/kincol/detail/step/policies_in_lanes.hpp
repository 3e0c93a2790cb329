#pragma once

// Asks the policies about a block of cells: all at once if they run in lanes, else one by one.

#include <kincol/detail/step/per_cell.hpp>
#include <kincol/detail/step/verdict.hpp>
#include <kincol/gas/concept.hpp>
#include <kincol/integrators/concept.hpp>

namespace kincol::detail {
inline namespace KINCOL_ISA {

using LaneState = BasicCellState<Lanes>;
using LaneDecay = BasicDecay<Lanes>;

/// visit(cell, state) for the cells that are not refused: a host's policy never sees bad input.
template <class Visit>
void for_each_good_cell(const LaneState& state, const Verdict& verdict, const Visit& visit) {
  const auto status = per_cell(verdict.status);
  const auto density = per_cell(state.number_density);
  const auto rt = per_cell(state.rt);
  const auto anisotropy = per_cell(state.anisotropy);
  for (std::size_t cell = 0; cell < lane_count; ++cell) {
    if (status[cell] == 0) {
      visit(cell, CellState{density[cell], rt[cell], anisotropy[cell]});
    }
  }
}

/// ask(state), for a policy that answers with one number.
template <class Policy, class Ask>
KINCOL_INLINE Lanes ask_policy(const LaneState& state, const Verdict& verdict, const Ask& ask) {
  if constexpr (RunsInLanes<Policy>) {
    return ask(state);
  } else {
    PerCell<double> answer{};
    for_each_good_cell(state, verdict,
                       [&](std::size_t cell, const CellState& one) { answer[cell] = ask(one); });
    return answer.lanes();
  }
}

template <class Op, class Integrator>
KINCOL_INLINE LaneDecay ask_decay(const Op& op, const Integrator& integrator,
                                  const LaneState& state, const Lanes& h, const Verdict& verdict) {
  if constexpr (RunsInLanes<Op> && RunsInLanes<Integrator>) {
    return integrator.decay(op, state, h);
  } else {
    const auto steps = per_cell(h);
    BasicDecay<PerCell<double>> all{};
    for_each_good_cell(state, verdict, [&](std::size_t cell, const CellState& one) {
      const Decay decay = integrator.decay(op, one, steps[cell]);
      all.stress_loss[cell] = decay.stress_loss;
      all.heat_flux_loss[cell] = decay.heat_flux_loss;
      all.nu[cell] = decay.nu;
    });
    return {all.stress_loss.lanes(), all.heat_flux_loss.lanes(), all.nu.lanes()};
  }
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
