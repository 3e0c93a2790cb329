#pragma once

// The stage of a quiet step. It measures each species before the update, and afterwards moves its
// particles a little, so that their moments are those that the update gives on average.

#include <kincol/detail/group/measure.hpp>
#include <kincol/detail/kernels/quiet_loops.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Shape>
class QuietStage {
public:
  /// scheme.part(b, s, model) is a QuietPart.
  [[gnu::noinline]] void measure(Passes<Shape>& passes, const auto& scheme, const auto& model) {
    passes.each_block([&](std::size_t b) {
      parts_[b] = scheme.parts(b);
      for (std::size_t s = 0; s < parts_[b]; ++s) {
        species_[b][s].part = scheme.part(b, s, model);
      }
      measure_block(passes, b);
    });
  }

  /// Cells that are too small are left out, so that no cell's bits depend on its neighbours.
  [[gnu::noinline]] void impose(Passes<Shape>& passes) {
    passes.each_block([&](std::size_t b) {
      Block<Shape>& block = passes.blocks()[b];
      const PerCell<double> changes = block.changes;
      for (Species& own : std::span(species_[b]).first(parts_[b])) {
        if (anywhere(own.strength > Lanes(0.0))) {
          block.changes.set(own.strength);
          impose_on(own, passes, b);
        }
      }
      block.changes = changes;
    });
  }

private:
  using Frame = QuietFrame<Lanes, Shape::dims>;

  struct Species {
    QuietPart<Lanes> part;
    Lanes strength;
    QuietMoments<Lanes> targets;
  };

  [[gnu::noinline]] void measure_block(Passes<Shape>& passes, std::size_t b) {
    Block<Shape>& block = passes.blocks()[b];
    for (Species& own : std::span(species_[b]).first(parts_[b])) {
      start(own, block);
      if (anywhere(own.strength > Lanes(0.0))) {
        passes.read(b, [&](std::size_t /*b*/) { sum(own, block, passes.tile()); });
        find_targets(own, block);
      }
    }
    report(block, std::span(species_[b]).first(parts_[b]));
  }

  [[gnu::noinline]] void impose_on(const Species& own, Passes<Shape>& passes, std::size_t b) {
    Block<Shape>& block = passes.blocks()[b];
    const Tile<Shape>& tile = passes.tile();
    constexpr int turns = 2;
    for (int turn = 0; turn < turns; ++turn) {
      recentre(own, block);
      passes.read(b, [&](std::size_t /*b*/) {
        sum(own, block, tile);
        if (turn == 0) {
          sum_mobile(own, block, tile);
        }
      });
      if (turn == 0) {
        find_responses(own);
      }
      find_move();
      EnergySums<Lanes, Shape::dims> moved;
      passes.change(b, [&](std::size_t /*b*/) { move(moved, own, block, tile); });
      zip([&](Lanes& sum,
              const Lanes& after) { sum = choose(own.strength > Lanes(0.0), after, sum); },
          block.energy_sums, moved);
    }
  }

  KINCOL_STAGE void start(Species& own, const Block<Shape>& block) {
    own.strength = choose(block.changes.lanes() > Lanes(0.0), quietness(own.part.count), 0.0);
    const Lanes speed = sqrt(own.part.rt);
    keep_per_cell(frame_, Frame{block.moments.mean, own.part.mean_before, speed, 1.0 / speed, 0.0});
  }

  KINCOL_STAGE void find_targets(Species& own, const Block<Shape>& block) const {
    assign(own.targets,
           quiet_targets(moments_, own.part, block.geometry.dimensions(),
                         block.geometry.variance_of(block.moments.relative_temperature)));
  }

  /// A cell counts as faded if over a tenth of its noise is left.
  KINCOL_STAGE static void report(Block<Shape>& block, std::span<const Species> all) {
    Lanes excess(0.0);
    for (const Species& own : all) {
      excess = multiply_add(own.part.weight, 0.9 - own.strength, excess);
    }
    block.outcome.quiet_faded.set(choose(excess > Lanes(0.0), block.changes.lanes(), 0.0));
  }

  KINCOL_STAGE void recentre(const Species& own, const Block<Shape>& block) {
    const auto after =
        centre(block.geometry, block.energy_sums.velocity, block.energy_sums.squares);
    const Lanes speed = sqrt(own.part.rt);
    keep_per_cell(frame_, Frame{after.offset, own.part.mean_after, speed, 1.0 / speed,
                                own.part.count / own.part.weight});
  }

  KINCOL_STAGE void sum(const Species& own, const Block<Shape>& block, const Tile<Shape>& tile) {
    sum_cells(moments_, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
      return sum_quiet_moments(tile.changing_columns(block, cell), spread<Frame>(frame_, cell),
                               own.part.species);
    });
  }

  KINCOL_STAGE void sum_mobile(const Species& own, const Block<Shape>& block,
                               const Tile<Shape>& tile) {
    sum_cells(mobile_, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
      return sum_mobile_moments(tile.changing_columns(block, cell), spread<Frame>(frame_, cell),
                                own.part.species);
    });
  }

  /// The goal keeps the energy that the species has, and lies as far towards the targets as its
  /// size allows.
  KINCOL_STAGE void find_responses(const Species& own) {
    finder_.set(mobile_);
    const Lanes speed = sqrt(trace(moments_.second) / (3.0 * own.part.weight));
    assign(goal_, add_scaled(moments_, own.strength,
                             add_scaled(own.targets.scaled_by(speed, own.part.weight), Lanes(-1.0),
                                        moments_)));
  }

  KINCOL_STAGE void find_move() {
    keep_per_cell(move_, finder_.move_for(add_scaled(goal_, Lanes(-1.0), moments_)));
  }

  KINCOL_STAGE void move(EnergySums<Lanes, Shape::dims>& sums, const Species& own,
                         const Block<Shape>& block, const Tile<Shape>& tile) const {
    sum_cells(sums, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
      return move_velocities(tile.changing_columns(block, cell), spread<Frame>(frame_, cell),
                             own.part.species, spread<Move<Lanes>>(move_, cell));
    });
  }

  std::array<std::size_t, blocks_of<Shape>> parts_;
  std::array<std::array<Species, Shape::mixed ? max_species : 1>, blocks_of<Shape>> species_;

  // Of the species in hand.
  QuietFrame<PerCell<double>, Shape::dims> frame_;
  QuietMoments<Lanes> moments_;
  QuietMoments<Lanes> goal_;
  MobileMoments<Lanes> mobile_;
  MoveFinder<Lanes> finder_;
  Move<PerCell<double>> move_;
};

} // namespace kincol::detail::inline KINCOL_ISA
