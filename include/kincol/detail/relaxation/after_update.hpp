// What follows the update of one atomic gas, beyond the paper's step.
#pragma once

#include <kincol/detail/relaxation/measure.hpp>
#include <kincol/detail/relaxation/policies.hpp>
#include <kincol/detail/relaxation/reconstruction/walls.hpp>
#include <kincol/detail/relaxation/reversal.hpp>
#include <kincol/detail/relaxation/update.hpp>
#include <kincol/detail/relaxation/variance_reduction/moment_matching.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Number, std::size_t Dims>
GasCell<Number> atomic_gas_of(const ScaledCell<Number, Dims>& cell, const Model<Number>& model) {
  Stress<Number> stress = stress_of(cell.products);
  stress.rt = 1.0;
  return cell.gas.with(small_cell(cell.effective_count, 1.0 + cell.fit.dimensions,
                                  model.corrections, model.overshoots),
                       stress);
}

/// What the later stages must know of the old velocities.
template <class Layout, class Number = typename Layout::Number>
struct OldMotion {
  /// −s, where the heat flux is to be reversed.
  Number reversal;
  MotionSums<Number, Layout> sums;
  /// Of the temperature.
  Affine<Number, Layout::dims> profile;
};

template <ScaledParticles Particles, class Number, std::size_t Dims,
          class Layout = typename Particles::Layout>
OldMotion<Layout> old_motion(Particles& particles, const ScaledCell<Number, Dims>& cell,
                             const Number& reversal) {
  MotionSums<Number, Layout> sums{};
  if (Dims > 0 || any(reversal > Number(0.0))) {
    sums = sum_motion(particles, 0, cell);
  }
  return {reversal, sums, {1.0, times(1.0 / trace(cell.products), sums.squares.moment)}};
}

/// Reverses the heat flux in a long step, gives a fitted cell its first moments back, and moves a
/// quiet cell to its `goal`.
template <bool MayBeQuiet, ScaledParticles Particles, class Number, std::size_t Dims, class Layout>
void finish_atoms(Particles& particles, const ScaledCell<Number, Dims>& cell,
                  const GasCell<Number>& gas, const Losses<Number>& losses,
                  const OldMotion<Layout>& old,
                  [[maybe_unused]] const std::array<QuietGoal<Number>, 1>& goal,
                  const Model<Number>& model, Diagnostics<Number, Dims>& diagnostics) {
  if (any(old.reversal > Number(0.0))) {
    reverse_heat_flux(
        particles,
        Reversal<Number>{old.reversal, 1.0, deviator_after(gas.stress, losses),
                         scaled(cell.fit.per_mass, old.sums.cubes), 1.0,
                         thinning_of_reversal(1.0 - losses.stress, gas.small.per_freedom),
                         cell.effective_count / cell.particles},
        old.profile, model.corrections);
  }

  auto due = invariants_of(
      cell, OneSpecies{}, [&](std::size_t /*s*/) -> const auto& { return old.sums; });
  if constexpr (Dims > 0) {
    if (cell.has_walls && model.overshoots) {
      const auto species = [&](std::size_t /*s*/) {
        return WallSpecies<Number>{cell.fit.mass, 1.0, 1.0, 0.0, 0.0};
      };
      due = correct_for_wall(particles, due, cell, old.profile, species, diagnostics);
    }
  }
  const auto tilt = [&] {
    if constexpr (Dims > 0) {
      map_and_tilt(particles, centring_maps(particles, cell.fit), due, cell.fit,
                   [](std::size_t /*s*/) { return Condition<Number>(false); });
    }
  };
  tilt();
  if constexpr (MayBeQuiet) {
    if (model.is_quiet) {
      // The first tilt was large enough to disturb the moments, and the second is not.
      diagnostics.quiet_faded = make_quiet(
          particles, goal, cell.fit, [](std::size_t /*s*/) { return Coordinates<Number, Dims>{}; });
      tilt();
    }
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
