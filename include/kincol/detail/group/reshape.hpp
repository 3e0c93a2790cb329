#pragma once

// Two small maps of the updated velocities. The quadratic drift reverses the heat flux in a large
// step. The tilt gives a fitted cell its slope of temperature back.

#include <kincol/detail/group/measure.hpp>
#include <kincol/detail/physics/realise.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Shape>
KINCOL_STAGE void sum_heat_flux(HeatFluxMoments<Lanes>& sums, const Block<Shape>& block,
                                const Tile<Shape>& tile) {
  using Vector = typename Shape::Vector;
  VelocityField<typename Block<Shape>::Kept, Shape::dims> mean;
  keep_per_cell(mean, block.moments.mean);
  sum_cells(sums, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
    return sum_moments<HeatFluxMoments<Vector>>(tile.columns(block, cell),
                                                spread<TrialField<Shape>>(mean, cell),
                                                Vector(block.per_speed[cell]));
  });
}

/// Only for these integrators are the drifts compiled. Exact and ForwardEuler stay the paper's
/// model.
template <class Integrator>
inline constexpr bool may_reverse = !OneOf<Integrator, Exact, ForwardEuler>;

template <class Law>
KINCOL_STAGE void drift_in_lanes(Update<Lanes>& update, LaneMask& limited,
                                 const Losses<Lanes>& losses, const Stress<Lanes>& stress) {
  help_with_drift<Law>(update, limited, losses, stress);
}

template <class Law>
void drift_where_limited(Update<Lanes>& update, LaneMask& limited, const Losses<Lanes>& losses,
                         const Stress<Lanes>& stress) {
  if (anywhere(limited)) {
    drift_in_lanes<Law>(update, limited, losses, stress);
  }
}

/// What a block's quadratic drift must do.
struct Reversal {
  /// −s
  Lanes factor;
  /// RT of a particle of unit mass, and the deviator after the step over that.
  Lanes rt;
  Triangle<Lanes> deviator;
  /// Σ w/m, and the part of Σ W|c|²c that is only the enthalpy of diffusing species.
  Lanes carriers;
  Triple<Lanes> enthalpy_flux;
  /// RT over that of the fastest species, or less with uneven weights, whose heavy particles it
  /// would heat.
  Lanes room;
};

template <class Shape>
KINCOL_STAGE void set_drift(Block<Shape>& block, const Reversal& reversal,
                            const HeatFluxMoments<Lanes>& sums) {
  const Lanes per_speed = block.per_speed.lanes();
  const Triple<Lanes> third =
      add_scaled(sums.third, -per_speed * (per_speed * per_speed), reversal.enthalpy_flux);
  const Triple<Lanes> gamma =
      quadratic_drift(scale_and_shift(reversal.deviator, Lanes(1.0), Lanes(1.0)),
                      scaled(-reversal.factor / reversal.carriers, third), reversal.room);
  const LaneMask reverses = (reversal.factor > Lanes(0.0)) & (block.changes.lanes() > Lanes(0.0));
  unrolled<3>([&](auto k) { block.drift[k].set(choose(reverses, gamma[k] / per_speed, 0.0)); });
  block.has_drift = true;
}

/// Measures the heat flux of block b, before its velocities change, and sets its drift.
template <class Shape>
[[gnu::noinline]] void plan_reversal(Passes<Shape>& passes, std::size_t b,
                                     const Reversal& reversal) {
  Block<Shape>& block = passes.blocks()[b];
  block.per_speed.set(1.0 / sqrt(reversal.rt));
  HeatFluxMoments<Lanes> sums;
  passes.read(b, [&](std::size_t /*b*/) { sum_heat_flux(sums, block, passes.tile()); });
  set_drift(block, reversal, sums);
}

template <class Number, std::size_t Dims>
struct Reshaping {
  Affine<Number, Dims> tilt;
  Affine<Number, Dims> temperature;
  Triple<Number> drift;
  Number per_speed;

  static auto fields(auto& r) { return tied(r.tilt, r.temperature, r.drift, r.per_speed); }
};

template <class Shape>
using KeptReshaping = Reshaping<typename Block<Shape>::Kept, Shape::dims>;

template <class Shape>
KINCOL_STAGE void plan_reshaping(KeptReshaping<Shape>& map, const Block<Shape>& block) {
  const auto& after = block.energy_sums;
  keep_per_cell(map.tilt,
                tilt<Lanes, Shape::dims>(block.geometry,
                                         {block.moments.energy, block.stress_sums.squares_moment},
                                         {after.squares, after.squares_moment}));
  keep_per_cell(map.temperature, block.moments.relative_temperature);
  map.drift = block.has_drift ? block.drift : decltype(map.drift){};
  map.per_speed = block.has_drift ? block.per_speed : decltype(map.per_speed){};
}

/// Without a drift or a slope it changes no bit, so a cell does not depend on its neighbours'
/// needs.
template <class Shape>
KINCOL_STAGE void reshape_block(Block<Shape>& block, const KeptReshaping<Shape>& kept,
                                const Tile<Shape>& tile) {
  using Vector = typename Shape::Vector;
  using Scalar = typename Shape::Scalar;
  sum_cells(
      block.energy_sums, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
        const auto map = spread<Reshaping<Vector, Shape::dims>>(kept, cell);
        return map_velocities(
            tile.changing_columns(block, cell), [&](const auto& particles) KINCOL_INLINE_LAMBDA {
              Triple<Vector> c = particles.velocity();
              if (block.has_drift) {
                c = drifted(c, map.drift, map.per_speed,
                            Vector(Scalar{3}) * map.temperature.at(particles.y()));
              }
              if constexpr (Shape::dims > 0) {
                c = scaled(clamp(map.tilt.at(particles.y()), 0.5, 1.5), c);
              }
              return c;
            });
      });
}

template <class Shape>
void reshape(Passes<Shape>& passes) {
  const auto blocks = passes.blocks();
  const auto needs_it = [](const Block<Shape>& block) {
    return Shape::dims > 0 || block.has_drift;
  };
  if (std::none_of(blocks.begin(), blocks.end(), needs_it)) {
    return;
  }
  std::array<KeptReshaping<Shape>, blocks_of<Shape>> maps;
  passes.each_block([&](std::size_t b) { plan_reshaping(maps[b], blocks[b]); });
  passes.change([&](std::size_t b) {
    if (needs_it(blocks[b])) {
      reshape_block(blocks[b], maps[b], passes.tile());
    }
  });
}

} // namespace kincol::detail::inline KINCOL_ISA
