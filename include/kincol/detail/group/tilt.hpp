#pragma once

// The stage that gives a fitted cell the first moment of its energy back.

#include <kincol/detail/group/measure.hpp>
#include <kincol/detail/physics/fit/energy_tilt.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// One gas is tilted about the centre of its energy. A mixture brings a type with the same two
/// members, by which each species is tilted about its own and so keeps its temperature.
template <std::size_t Dims>
class OneCentre {
public:
  void centre(EnergyScatter<Lanes, Dims>& scatter, const Lanes& energy,
              const PositionSums<Lanes, Dims>& moments) {
    Coordinates<Lanes, Dims> at;
    unrolled<Dims>([&](auto d) { at[d] = moments[d].total / energy; });
    scatter.centre(energy, at);
    keep_per_cell(at_, at);
  }

  /// A function that gives the centre for each particle of a cell.
  [[nodiscard]] KINCOL_INLINE auto centres(std::size_t cell) const {
    return [at = spread<Coordinates<Lanes, Dims>>(at_, cell)](const auto& /*particles*/)
               KINCOL_INLINE_LAMBDA { return at; };
  }

private:
  Coordinates<PerCell<double>, Dims> at_;
};

template <class Shape>
class Tilt {
public:
  KINCOL_STAGE void start(Block<Shape>& block) {
    energy_ = at_least(centre_trial(block), 1e-30 * block.moments.energy);
    keep_per_cell(mean_, block.moments.mean);
  }

  KINCOL_STAGE void sum(const Block<Shape>& block, const Tile<Shape>& tile) {
    sum_cells(moments_, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
      return sum_energy_moments(tile.changing_columns(block, cell),
                                spread<TrialField<Shape>>(block.trial, cell),
                                spread<TrialField<Shape>>(mean_, cell));
    });
  }

  KINCOL_STAGE void plan(const Block<Shape>& block, auto& parts) {
    EnergyScatter<Lanes, dims> scatter(moments_.squares);
    parts.centre(scatter, energy_, moments_.squares);
    const Lanes scale = block.moments.energy / energy_;
    scale_.set(scale);
    keep_per_cell(gradient_, tilt_gradient(block.geometry, block.moments.energy_moment, moments_,
                                           scale, scatter));
  }

  KINCOL_STAGE void apply(Block<Shape>& block, const Tile<Shape>& tile, const auto& parts) const {
    sum_cells(
        block.energy_sums, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
          const auto trial = spread<TrialField<Shape>>(block.trial, cell);
          const Affine<Lanes, dims> line{0.0, spread<Coordinates<Lanes, dims>>(gradient_, cell)};
          const Lanes scale(scale_[cell]);
          auto centre_of = parts.centres(cell);
          return map_velocities(
              tile.changing_columns(block, cell), [&](const auto& particles) KINCOL_INLINE_LAMBDA {
                const Lanes tilt =
                    line.at(add_scaled(particles.y(), Lanes(-1.0), centre_of(particles)));
                return scaled(tilt_factor(scale, tilt), particles.relative_to(trial));
              });
        });
  }

private:
  static constexpr std::size_t dims = Shape::dims;

  /// Of the updated velocities, about their fit.
  Lanes energy_;
  EnergyMoments<Lanes, dims> moments_;
  VelocityField<PerCell<double>, dims> mean_;
  PerCell<double> scale_;
  Coordinates<PerCell<double>, dims> gradient_;
};

/// parts_of(b) is block b's OneCentre, or its like.
template <class Shape>
[[gnu::noinline]] void keep_energy_moment(Passes<Shape>& passes, const auto& parts_of) {
  const auto blocks = passes.blocks();
  const Tile<Shape>& tile = passes.tile();
  std::array<Tilt<Shape>, blocks_of<Shape>> tilts;
  passes.each_block([&](std::size_t b) { tilts[b].start(blocks[b]); });
  passes.read([&](std::size_t b) { tilts[b].sum(blocks[b], tile); });
  passes.each_block([&](std::size_t b) { tilts[b].plan(blocks[b], parts_of(b)); });
  passes.change([&](std::size_t b) { tilts[b].apply(blocks[b], tile, parts_of(b)); });
  passes.each_block([&](std::size_t b) { blocks[b].trial = {}; });
}

template <class Shape>
[[gnu::noinline]] void keep_energy_moment(Passes<Shape>& passes) {
  std::array<OneCentre<Shape::dims>, blocks_of<Shape>> whole;
  keep_energy_moment(
      passes, [&](std::size_t b) -> auto& { return whole[b]; });
}

} // namespace kincol::detail::inline KINCOL_ISA
