#pragma once

// The stages that every scheme ends with: each cell gets its fit and its energy back.

#include <kincol/detail/group/outcome.hpp>
#include <kincol/detail/kernels/restore.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Returns true if it changed a trial field, and so asks for sums about that.
template <class Shape>
KINCOL_STAGE bool plan_restore(Block<Shape>& block, bool may_ask_again) {
  const auto after = centre(block.geometry, block.energy_sums.velocity, block.energy_sums.squares);
  keep_per_cell(block.restore, restoration(block.moments, block.trial_field(), after));
  return may_ask_again && improve_trial(block, after.offset, after.imprecise);
}

/// Takes the second sums only for cells that asked, since the others' would round differently.
template <class Shape>
KINCOL_STAGE void accept_second_sums(Block<Shape>& block,
                                     const EnergySums<Lanes, Shape::dims>& second) {
  LaneMask asked(false);
  zip([&](const auto& trial) { asked = asked | (trial.lanes() != Lanes(0.0)); }, block.trial);
  zip([&](Lanes& sum, const Lanes& better) { sum = choose(asked, better, sum); }, block.energy_sums,
      second);
}

/// Refuses the cells that would get a number which is not finite, or not their energy. Any such
/// velocity shows in the sums.
template <class Shape>
KINCOL_STAGE void judge_result(Block<Shape>& block, const Range& range) {
  const auto restore = in_lanes<Restoration<Lanes, Shape::dims>>(block.restore);
  const Lanes mean_square = block.moments.energy * block.geometry.per_weight();
  block.verdict.require(is_positive(block.energy_sums.squares) &
                            is_within(restore.scale, 1e-100, 1e14) &
                            range.holds(mean_square, mean_square_of(restore.added, block.geometry)),
                        Status::non_finite_result);
  const LaneMask failed =
      (block.changes.lanes() > Lanes(0.0)) & (block.verdict.status > Lanes(0.0));
  if (anywhere(failed)) {
    Outcome& outcome = block.outcome;
    outcome.status.set(choose(failed, block.verdict.status, outcome.status.lanes()));
    for (PerCell<double>* cleared :
         {&block.changes, &outcome.step_error_length, &outcome.noise_error}) {
      cleared->set(choose(failed, 0.0, cleared->lanes()));
    }
  }
}

template <class Shape>
KINCOL_STAGE void restore_block(const Block<Shape>& block, const Tile<Shape>& tile) {
  using Coefficients = Restoration<typename Shape::Vector, Shape::dims>;
  for_each_cell(block.cells, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
    restore_velocities(tile.changing_columns(block, cell),
                       spread<Coefficients>(block.restore, cell));
  });
}

template <class Shape>
[[gnu::noinline]] void conserve(Passes<Shape>& passes, const Range& range) {
  const auto blocks = passes.blocks();
  const Tile<Shape>& tile = passes.tile();
  passes.each_block([&](std::size_t b) {
    if (plan_restore(blocks[b], true)) {
      EnergySums<Lanes, Shape::dims> second;
      passes.read(b, [&](std::size_t /*b*/) { sum_energy_about_trial(second, blocks[b], tile); });
      accept_second_sums(blocks[b], second);
      plan_restore(blocks[b], false);
    }
    judge_result(blocks[b], range);
  });
  passes.finish([&](std::size_t b) { restore_block(blocks[b], tile); });
}

} // namespace kincol::detail::inline KINCOL_ISA
