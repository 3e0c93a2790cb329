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
      report(block, std::span(species_[b]).first(parts_[b]));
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
        passes.read(b, [&](std::size_t /*b*/) {
          fill(own, block, passes.tile());
          sum(block, passes.tile());
        });
        find_targets(own, block);
      }
    }
  }

  [[gnu::noinline]] void impose_on(Species& own, Passes<Shape>& passes, std::size_t b) {
    Block<Shape>& block = passes.blocks()[b];
    const Tile<Shape>& tile = passes.tile();
    // A cell larger than a tile must fill the columns anew in each pass.
    const auto refill = [&] {
      if (!passes.is_resident()) {
        fill(own, block, tile);
        find_mobilities(block);
      }
    };
    recentre(own, block);
    passes.read(b, [&](std::size_t /*b*/) {
      fill(own, block, tile);
      find_mobilities(block);
      sum(block, tile);
      sum_mobile(block, tile);
    });
    aim(own);
    const Lanes first_turn = improve_move();
    passes.read(b, [&](std::size_t /*b*/) {
      refill();
      sum_moved(block, tile);
    });
    give_up_unless_converging(own, block, first_turn, improve_move());
    EnergySums<Lanes, Shape::dims> moved;
    passes.change(b, [&](std::size_t /*b*/) {
      refill();
      apply(moved, block, tile);
    });
    zip([&](Lanes& sum,
            const Lanes& after) { sum = choose(own.strength > Lanes(0.0), after, sum); },
        block.energy_sums, moved);
  }

  KINCOL_STAGE void start(Species& own, const Block<Shape>& block) {
    own.strength = choose(block.changes.lanes() > Lanes(0.0), quietness(own.part.count), 0.0);
    const Lanes speed = sqrt(own.part.rt);
    keep_per_cell(frame_, Frame{block.moments.mean, own.part.mean_before, speed, 1.0 / speed,
                                own.part.count / own.part.weight});
  }

  KINCOL_STAGE void find_targets(Species& own, const Block<Shape>& block) const {
    own.strength = choose(has_thermal_motion(moments_, own.part.count), own.strength, 0.0);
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

  [[nodiscard]] KINCOL_INLINE QuietColumns<Shape> columns(const Block<Shape>& block,
                                                          std::size_t cell) {
    const Piece& piece = block.pieces[cell];
    const std::size_t first =
        round_up(piece.first - block.pieces[0].first, Floats::size) + 2 * cell * Floats::size;
    const auto at = [&](std::size_t k) KINCOL_INLINE_LAMBDA { return &floats_[k][first]; };
    return {block.changes[cell] == 0 ? 0 : piece.count, {at(0), at(1), at(2)}, at(3), at(4)};
  }

  KINCOL_STAGE void fill(const Species& own, const Block<Shape>& block, const Tile<Shape>& tile) {
    for (std::size_t cell = 0; cell < block.cells; ++cell) {
      columns(block, cell)
          .fill(tile.changing_columns(block, cell), spread<Frame>(frame_, cell), own.part.species);
    }
  }

  KINCOL_STAGE void find_mobilities(const Block<Shape>& block) {
    for (std::size_t cell = 0; cell < block.cells; ++cell) {
      columns(block, cell).find_mobilities();
    }
  }

  KINCOL_STAGE void sum(const Block<Shape>& block, const Tile<Shape>& tile) {
    sum_cells(moments_, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
      return columns(block, cell).moments();
    });
  }

  KINCOL_STAGE void sum_mobile(const Block<Shape>& block, const Tile<Shape>& tile) {
    sum_cells(mobile_, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
      return columns(block, cell).mobile_moments();
    });
  }

  KINCOL_STAGE void sum_moved(const Block<Shape>& block, const Tile<Shape>& tile) {
    sum_cells(moments_, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
      return columns(block, cell).moments_after(spread<Move<Floats>>(move_, cell));
    });
  }

  /// The goal keeps the energy that the species has, and lies as far towards the targets as its
  /// size allows.
  KINCOL_STAGE void aim(const Species& own) {
    finder_.set(mobile_);
    const Lanes speed = sqrt(trace(moments_.second) / (3.0 * own.part.count));
    assign(goal_, add_scaled(moments_, own.strength,
                             add_scaled(own.targets.scaled_by(speed, own.part.count), Lanes(-1.0),
                                        moments_)));
    move_ = {};
  }

  /// One turn of Newton's method. Returns its mean square.
  KINCOL_STAGE Lanes improve_move() {
    const Turn<Lanes> turn = finder_.turn_for(add_scaled(goal_, Lanes(-1.0), moments_));
    zip([](PerCell<float>& sum, const Lanes& more) { sum.set(sum.lanes() + more); }, move_,
        turn.move);
    return turn.mean_square;
  }

  /// Such a species keeps the plain update.
  KINCOL_STAGE static void give_up_unless_converging(Species& own, Block<Shape>& block,
                                                     const Lanes& first, const Lanes& second) {
    own.strength = choose(converges(first, second), own.strength, 0.0);
    block.changes.set(own.strength);
  }

  KINCOL_STAGE void apply(EnergySums<Lanes, Shape::dims>& sums, const Block<Shape>& block,
                          const Tile<Shape>& tile) {
    sum_cells(sums, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
      return columns(block, cell)
          .apply(spread<Move<Floats>>(move_, cell), tile.changing_columns(block, cell),
                 spread<Frame>(frame_, cell));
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
  Move<PerCell<float>> move_;
  /// Each cell starts on a whole vector, and has a spare one behind it.
  alignas(vector_bytes) std::array<
      std::array<float, tile_particles + (2 * lane_count + 2) * Floats::size>, 5> floats_;
};

} // namespace kincol::detail::inline KINCOL_ISA
