#pragma once

// The order of the stages.

#include <kincol/detail/base/masked_traps.hpp>
#include <kincol/detail/group/conserve.hpp>
#include <kincol/detail/group/outcome.hpp>
#include <kincol/detail/group/quiet_stage.hpp>
#include <kincol/detail/group/reversal.hpp>
#include <kincol/detail/group/tilt.hpp>
#include <kincol/detail/group/walls.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Gives a fitted cell the first moment of its energy back.
template <class Shape>
void tilt(Passes<Shape>& passes, auto& scheme) {
  if constexpr (Shape::dims > 0 && Shape::mixed) {
    keep_energy_moment(
        passes, [&](std::size_t b) -> auto& { return scheme.species_of(b); });
  } else if constexpr (Shape::dims > 0) {
    keep_energy_moment(passes);
  }
}

/// Unless MayBeQuiet, no code of a quiet step is compiled.
template <class Scheme, bool MayBeQuiet, class Shape, class Model>
[[gnu::noinline]] void step_group(Group<Shape>& group, Tile<Shape>& tile, Port<Shape>& port,
                                  const Model& model, const Range& range) {
  const MaskedTraps masked;
  tile.species_seen = 0;
  Passes<Shape> passes(group, tile, port, Scheme::needs_uniforms);
  Scheme scheme;
  [[maybe_unused]] std::conditional_t<MayBeQuiet, QuietStage<Shape>, NoCoordinates> quiet;
  measure(passes);
  scheme.plan(passes, model, range);
  if (!passes.is_resident() && passes.blocks()[0].changes[0] == 0) {
    return;
  }
  if constexpr (MayBeQuiet) {
    if (model.is_quiet) {
      quiet.measure(passes, scheme, model);
    }
  }
  scheme.update(passes);
  if constexpr (may_reverse<decltype(model.integrator)>) {
    reverse_heat_flux(passes);
  }
  if constexpr (Shape::mixed) {
    scheme.restore_species(passes);
  }
  if constexpr (Shape::dims > 0 && may_reverse<decltype(model.integrator)>) {
    passes.each_block([&](std::size_t b) {
      if (passes.blocks()[b].has_walls && overshoots(model.integrator)) {
        correct_walls(passes.blocks()[b], b, scheme);
      }
    });
  }
  tilt(passes, scheme);
  if constexpr (MayBeQuiet) {
    if (model.is_quiet) {
      // The first tilt was large enough to disturb the moments, and the second is not.
      quiet.impose(passes);
      tilt(passes, scheme);
    }
  }
  conserve(passes, range);
}

} // namespace kincol::detail::inline KINCOL_ISA
