#pragma once

// The stages that every scheme ends with: each cell gets its fit and its energy back.

#include <kincol/detail/group/measure.hpp>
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

template <class Shape>
KINCOL_STAGE void restore_block(const Block<Shape>& block, const Tile<Shape>& tile) {
  using Coefficients = Restoration<typename Shape::Vector, Shape::dims>;
  for_each_cell(block.cells, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
    restore_velocities(tile.changing_columns(block, cell),
                       spread<Coefficients>(block.restore, cell));
  });
}

template <class Shape>
[[gnu::noinline]] void conserve(Passes<Shape>& passes) {
  const auto blocks = passes.blocks();
  const Tile<Shape>& tile = passes.tile();
  passes.each_block([&](std::size_t b) {
    if (plan_restore(blocks[b], true)) {
      EnergySums<Lanes, Shape::dims> second;
      passes.read(b, [&](std::size_t /*b*/) { sum_energy_about_trial(second, blocks[b], tile); });
      accept_second_sums(blocks[b], second);
      plan_restore(blocks[b], false);
    }
  });
  passes.change([&](std::size_t b) { restore_block(blocks[b], tile); });
}

} // namespace kincol::detail::inline KINCOL_ISA
