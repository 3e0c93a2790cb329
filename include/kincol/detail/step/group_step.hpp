#pragma once

// The order of the stages.

#include <kincol/detail/base/quiet_arithmetic.hpp>
#include <kincol/detail/group/conserve.hpp>
#include <kincol/detail/group/outcome.hpp>
#include <kincol/detail/group/reshape.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Scheme, class Shape, class Model>
[[gnu::noinline]] void step_group(Group<Shape>& group, Tile<Shape>& tile, Port<Shape>& port,
                                  const Model& model, const TemperatureRange& range) {
  const QuietArithmetic quiet;
  tile.species_seen = 0;
  Passes<Shape> passes(group, tile, port, Scheme::needs_uniforms);
  Scheme scheme;
  measure(passes);
  scheme.plan(passes, model, range);
  if (!passes.is_resident() && passes.blocks()[0].changes[0] == 0) {
    return;
  }
  scheme.update(passes);
  if constexpr (Shape::dims > 0 || may_reverse<decltype(model.integrator)>) {
    reshape(passes);
  }
  conserve(passes);
  passes.finish();
}

} // namespace kincol::detail::inline KINCOL_ISA
