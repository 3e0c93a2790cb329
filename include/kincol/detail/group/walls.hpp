// The stage that changes the first moments which a wall's cell is to end with.
#pragma once

#include <kincol/detail/group/passes.hpp>
#include <kincol/detail/physics/fit/wall_moments.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// scheme.at_wall(b, s) is a WallSpecies.
template <class Shape>
[[gnu::noinline]] void correct_walls(Block<Shape>& block, std::size_t b, const auto& scheme) {
  Coordinates<Lanes, Shape::dims> wall;
  LaneMask has_wall(false);
  unrolled<Shape::dims>([&](auto d) {
    wall[d] = block.wall[d].lanes();
    has_wall = has_wall | (wall[d] != Lanes(0.0));
  });
  has_wall = has_wall & (block.changes.lanes() > Lanes(0.0));

  WallMoments<Lanes, Shape::dims> correction(wall, block.dt.lanes(), block.geometry, block.moments);
  for (std::size_t s = 0; s < scheme.parts(b); ++s) {
    correction.add(scheme.at_wall(b, s));
  }
  Lanes share;
  const auto corrected = correction.corrected(block.moments, share);
  zip([&](Lanes& moment, const Lanes& value) { moment = choose(has_wall, value, moment); },
      block.moments, corrected);
  share = choose(has_wall, share, 0.0);
  block.outcome.wall_share.set(share);
  PerCell<double>& length = block.outcome.step_error_length;
  length.set(length.lanes() * (1.0 - (1 - error_left_at_walls) * share));
}

} // namespace kincol::detail::inline KINCOL_ISA
