#pragma once

// In a large step, the drift helps to reverse the stress, and a quadratic drift reverses the heat
// flux.

#include <kincol/detail/group/measure.hpp>
#include <kincol/detail/physics/atoms/realise.hpp>
#include <kincol/detail/physics/corrections/thin_tails.hpp>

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
  /// RT over that of the fastest species.
  Lanes speed_ratio;
  /// μ of Eq. (C21), without the part of γ.
  Lanes thinning;
  /// (Σw)²/(NΣw²). The drift would heat particles of great weight, and so is cut sooner.
  Lanes evenness;
};

template <class Shape>
KINCOL_STAGE void set_drift(Block<Shape>& block, const Reversal& reversal,
                            const HeatFluxMoments<Lanes>& sums) {
  const Lanes per_speed = block.per_speed.lanes();
  const Triple<Lanes> third =
      add_scaled(sums.third, -per_speed * (per_speed * per_speed), reversal.enthalpy_flux);
  const Triple<Lanes> gamma =
      quadratic_drift(scale_and_shift(reversal.deviator, Lanes(1.0), Lanes(1.0)),
                      scaled(-reversal.factor / reversal.carriers, third),
                      reversal.speed_ratio * reversal.evenness);
  block.reverses.set(choose(reversal.factor > Lanes(0.0), block.changes.lanes(), 0.0));
  unrolled<3>([&](auto k) { block.drift[k].set(gamma[k] / per_speed); });
  // Unlike weights have unlike variances here, and would trade energy.
  const Lanes evenness = reversal.evenness * reversal.evenness;
  const Lanes thinning =
      reversal.thinning + thinning_of_drift(squared_norm(gamma) / reversal.speed_ratio);
  block.thinning.set(at_most(thinning, most_thinning) * evenness * evenness);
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

/// A cell without a drift keeps its sums: taken again, they might round differently, and it would
/// depend on its neighbours' needs.
template <class Shape>
KINCOL_STAGE void drift_block(Block<Shape>& block, const Tile<Shape>& tile) {
  using Vector = typename Shape::Vector;
  Affine<typename Block<Shape>::Kept, Shape::dims> mean_square;
  keep_per_cell(mean_square, add_scaled({}, Lanes(3.0), block.moments.relative_temperature));
  auto sums = block.energy_sums;
  sum_cells(sums, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
    Columns<Shape> columns = tile.columns(block, cell);
    columns.count = block.reverses[cell] == 0 ? 0 : columns.count;
    const auto gamma = spread<Triple<Vector>>(block.drift, cell);
    const auto local = spread<Affine<Vector, Shape::dims>>(mean_square, cell);
    const Vector per_speed(block.per_speed[cell]);
    const Vector thinning(block.thinning[cell]);
    return map_velocities(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
      const Vector mean = particles.over_mass(simd::max(local.at(particles.y()), Vector(0.15F)));
      const Triple<Vector> c = drifted(particles.velocity(), gamma, per_speed, mean);
      return scaled(
          thinning_factor(thinning, Vector(3.0F) * squared_norm(scaled(per_speed, c)) / mean), c);
    });
  });
  const LaneMask reverses = block.reverses.lanes() > Lanes(0.0);
  zip([&](Lanes& kept, const Lanes& sum) { kept = choose(reverses, sum, kept); }, block.energy_sums,
      sums);
}

template <class Shape>
void reverse_heat_flux(Passes<Shape>& passes) {
  const auto blocks = passes.blocks();
  if (std::any_of(blocks.begin(), blocks.end(),
                  [](const auto& block) { return block.has_drift; })) {
    passes.change([&](std::size_t b) {
      if (blocks[b].has_drift) {
        drift_block(blocks[b], passes.tile());
      }
    });
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
