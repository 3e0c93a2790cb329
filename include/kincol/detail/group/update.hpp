#pragma once

// Runs a scheme's particle loop over a group.

#include <kincol/detail/group/passes.hpp>
#include <kincol/detail/kernels/update_loop.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Law, class Shape>
WeightGain<Lanes> gain_of(const Block<Shape>& block, const Lanes& memory_loss,
                          const Lanes& stress_loss, bool corrects_small_cells) {
  return Shape::weighted && corrects_small_cells
             ? weight_gain<Law>(memory_loss, stress_loss, trace(block.moments.theta) * (1.0 / 3),
                                block.weights().total, block.weights().squares,
                                1.0 + block.geometry.dimensions())
             : WeightGain<Lanes>{};
}

/// What Loop needs for a block. Loop has a record Coefficients<Number>, `needs_uniforms`, and
/// advance(coefficients, c, draws).
template <class Loop, class Shape>
struct LoopInput {
  using Kept = typename Block<Shape>::Kept;

  Surroundings<Kept, Shape> around;
  typename Loop::template Coefficients<Kept> coefficients;

  void set(const Block<Shape>& block, const typename Loop::template Coefficients<Lanes>& values,
           const WeightGain<Lanes>& gain) {
    keep_per_cell(around, Surroundings<Lanes, Shape>{block.moments.mean,
                                                     block.moments.relative_temperature, gain});
    keep_per_cell(coefficients, values);
  }
};

template <class Loop, class Shape>
KINCOL_STAGE void update_block(Block<Shape>& block, const LoopInput<Loop, Shape>& input,
                               const Tile<Shape>& tile) {
  using Vector = typename Shape::Vector;
  sum_cells(block.energy_sums, block.cells, tile.is_first,
            [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
              return update_velocities<Loop>(
                  tile.changing_columns(block, cell),
                  spread<Surroundings<Vector, Shape>>(input.around, cell),
                  spread<typename Loop::template Coefficients<Vector>>(input.coefficients, cell),
                  tile.random, block.pieces[cell].first_random);
            });
}

template <class Loop, class Shape>
[[gnu::noinline]] void run_loop(Passes<Shape>& passes,
                                const std::array<LoopInput<Loop, Shape>, group_blocks>& inputs) {
  passes.change_at_random(
      [&](std::size_t b) { update_block(passes.blocks()[b], inputs[b], passes.tile()); });
}

} // namespace kincol::detail::inline KINCOL_ISA
