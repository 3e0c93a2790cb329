#pragma once

// The stages that every scheme starts with: a cell's weights, geometry, mean velocity and Θ.

#include <kincol/detail/group/passes.hpp>
#include <kincol/detail/kernels/sum_loops.hpp>
#include <kincol/detail/physics/cell/relaxation.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Takes each cell's first particle as the origin of its positions and velocities, so that a cold,
/// fast or distant cell loses no digits.
template <class Shape>
KINCOL_STAGE void sum_geometry(Block<Shape>& block, const Tile<Shape>& tile) {
  for (std::size_t cell = 0; tile.is_first && cell < block.cells; ++cell) {
    const Piece& piece = block.pieces[cell];
    if (piece.count > 0) {
      unrolled<3>([&](auto k) { block.trial[k].constant[cell] = *tile.from.of(piece)[k]; });
      unrolled<Shape::dims>([&](auto d) { block.origin[d][cell] = tile.others[d][piece.first]; });
    }
  }
  if constexpr (Shape::dims > 0) {
    sum_cells(block.fit_sums, block.cells, tile.is_first,
              [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
                const auto& [x, y, z] = block.trial;
                return sum_for_fit(tile.columns(block, cell),
                                   {x.constant[cell], y.constant[cell], z.constant[cell]});
              });
  }
}

template <class Shape>
using TrialField = VelocityField<typename Shape::Vector, Shape::dims>;

template <class Shape>
KINCOL_STAGE void sum_energy_about_trial(EnergySums<Lanes, Shape::dims>& totals,
                                         const Block<Shape>& block, const Tile<Shape>& tile) {
  sum_cells(totals, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
    return sum_energy(tile.columns(block, cell), spread<TrialField<Shape>>(block.trial, cell));
  });
}

/// A uniform cell needs its weights no sooner, and so sums them in the same pass.
template <class Shape>
KINCOL_STAGE void sum_stress_about_trial(Block<Shape>& block, const Tile<Shape>& tile) {
  const auto sum = [&](std::size_t cell, const auto& also) KINCOL_INLINE_LAMBDA {
    return sum_stress(tile.columns(block, cell), spread<TrialField<Shape>>(block.trial, cell),
                      also);
  };
  if constexpr (Shape::weighted && Shape::dims == 0) {
    Joined<StressSums<Lanes, 0>&, WeightSums<Lanes>&> totals{block.stress_sums,
                                                             block.fit_sums.weights};
    sum_cells(totals, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
      WeightSums<Lanes> weights{};
      return Joined<StressSums<Lanes, 0>, WeightSums<Lanes>>{
          sum(cell,
              [&](const auto& particles) KINCOL_INLINE_LAMBDA { add_weights(weights, particles); }),
          weights};
    });
  } else {
    sum_cells(block.stress_sums, block.cells, tile.is_first,
              [&](std::size_t cell)
                  KINCOL_INLINE_LAMBDA { return sum(cell, [](const auto& /*particles*/) {}); });
  }
}

/// (Σw)²/Σw²
template <class Shape>
Lanes effective_count(const Block<Shape>& block) {
  const WeightSums<Lanes>& weights = block.weights();
  return Shape::weighted ? weights.total * weights.total / weights.squares : weights.total;
}

template <class Shape>
KINCOL_STAGE void fit_geometry(Block<Shape>& block, const Lanes& most_dimensions) {
  const Lanes count = block.count.lanes();
  block.verdict = {0.0};
  block.verdict.require(count > Lanes(0.0), Status::too_few_particles);
  if constexpr (Shape::weighted) {
    block.verdict.require(is_within(block.weights().total, 1e-50, 1e50) &
                              (block.weights().positive == count),
                          Status::invalid_weight);
  } else {
    block.fit_sums.weights = {count, count, count};
  }
  unrolled<Shape::dims>([&](auto d) {
    block.verdict.require(is_within(block.fit_sums.positions[d].moment[d], 0.0, 1e140),
                          Status::invalid_position);
  });
  // Leave two degrees of freedom to relax; the half keeps whole counts away from the threshold.
  block.geometry = {block.weights().total, block.fit_sums.positions,
                    in_lanes<Coordinates<Lanes, Shape::dims>>(block.origin),
                    at_most(effective_count(block) - 2.5, most_dimensions)};
}

/// Moves the trial field onto the fit, in the cells where `condition` holds. Returns if there are
/// any.
template <class Shape>
bool improve_trial(Block<Shape>& block, const VelocityField<Lanes, Shape::dims>& offset,
                   const LaneMask& condition) {
  const LaneMask where = condition & block.verdict.ok();
  if (!anywhere(where)) {
    return false;
  }
  zip([&](auto& trial,
          const Lanes& change) { trial.set(choose(where, trial.lanes() + change, trial.lanes())); },
      block.trial, offset);
  return true;
}

/// The fit of |c|² needs c about the fitted mean, so a first pass finds that.
template <class Shape>
KINCOL_STAGE void fit_trial(Block<Shape>& block) {
  improve_trial(block, block.geometry.fit(block.fit_sums.velocity), LaneMask(true));
}

/// Moves the trial field onto the fit of the updated velocities, and returns their energy about it.
template <class Shape>
Lanes centre_trial(Block<Shape>& block) {
  const auto after = centre(block.geometry, block.energy_sums.velocity, block.energy_sums.squares);
  keep_per_cell(block.trial, after.offset);
  return after.energy;
}

/// The divisor that makes Θ unbiased: each parameter of the mean takes a degree of freedom.
template <class Shape>
Lanes degrees_of_freedom(const Block<Shape>& block) {
  const Lanes one_particle =
      Shape::weighted ? block.weights().squares * block.geometry.per_weight() : Lanes(1.0);
  return block.weights().total - (1.0 + block.geometry.dimensions()) * one_particle;
}

/// Returns true if it changed a trial field, and so asks for the sums again.
template <class Shape>
KINCOL_STAGE bool find_moments(Block<Shape>& block, bool may_ask_again) {
  const auto& sums = block.stress_sums;
  const auto centred = centre(block.geometry, sums.velocity, trace(sums.products));
  assign(block.moments,
         to_moments(block.geometry, block.trial_field(), sums, centred, degrees_of_freedom(block)));
  return may_ask_again && improve_trial(block, centred.offset, centred.imprecise);
}

/// The cells whose fit is exact get their mean velocity as their trial field.
template <class Shape>
KINCOL_STAGE LaneMask give_up_exact_fits(Block<Shape>& block) {
  const LaneMask exact =
      is_exact(block.moments.mean, block.geometry, block.moments.energy) & block.verdict.ok();
  if (anywhere(exact)) {
    VelocityField<Lanes, Shape::dims> uniform{};
    unrolled<3>(
        [&](auto k) { uniform[k].constant = block.moments.mean[k].at(block.geometry.centre()); });
    zip([&](auto& trial, const Lanes& value) { trial.set(choose(exact, value, trial.lanes())); },
        block.trial, uniform);
  }
  return exact;
}

/// Moves those cells' trial fields onto their new fits.
template <class Shape>
KINCOL_STAGE void refit_trial(Block<Shape>& block, const LaneMask& cells) {
  improve_trial(block, block.geometry.fit(block.stress_sums.velocity), cells);
}

/// Takes one coordinate after the other from the cells whose fit leaves no thermal motion.
template <class Shape>
void reduce_exact_fits(Block<Shape>& block, const auto& sum_again) {
  Lanes most(3.0);
  for (LaneMask exact = give_up_exact_fits(block); anywhere(exact);
       exact = give_up_exact_fits(block)) {
    most = choose(exact, block.geometry.dimensions() - 1.0, most);
    fit_geometry(block, most);
    sum_again();
    refit_trial(block, exact);
    sum_again();
    find_moments(block, false);
  }
}

template <class Shape>
[[gnu::noinline]] void measure(Passes<Shape>& passes) {
  const auto blocks = passes.blocks();
  const Tile<Shape>& tile = passes.tile();
  const auto geometry = [&](std::size_t b) { sum_geometry(blocks[b], tile); };
  const auto fit = [&](std::size_t b) { fit_geometry(blocks[b], 3.0); };
  const auto stress = [&](std::size_t b) { sum_stress_about_trial(blocks[b], tile); };
  if constexpr (Shape::dims > 0) {
    passes.read(geometry);
    passes.each_block(fit);

    passes.each_block([&](std::size_t b) { fit_trial(blocks[b]); });
    passes.read(stress);
  } else {
    passes.read_first_tile(geometry);
    passes.read(stress);
    passes.each_block(fit);
  }
  passes.each_block([&](std::size_t b) {
    if (find_moments(blocks[b], true)) {
      passes.read(b, stress);
      find_moments(blocks[b], false);
    }
    if constexpr (Shape::dims > 0) {
      reduce_exact_fits(blocks[b], [&] { passes.read(b, stress); });
    }
  });
}

} // namespace kincol::detail::inline KINCOL_ISA
