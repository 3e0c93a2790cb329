#pragma once

// Walks a range of cells: gathers them into groups, steps each group, and reports.

#include <kincol/detail/step/group_step.hpp>
#include <kincol/report.hpp>

namespace kincol::detail {
inline namespace KINCOL_ISA {

template <Family Kind, class Shape>
KINCOL_INLINE Report report_of(const Block<Shape>& block, std::size_t cell) {
  const auto& outcome = block.outcome;
  const auto status = static_cast<Status>(static_cast<int>(outcome.status[cell]));
  const auto fitted = static_cast<int>(outcome.fitted_dimensions[cell]);
  const bool ok = status == Status::ok;
  Report report{.status = status,
                .dt_over_tau = outcome.dt_over_tau[cell],
                .nu = outcome.nu[cell],
                .prandtl = ok ? prandtl_number(Kind, outcome.nu[cell]) : 0.0,
                .nu_limited = outcome.nu_limited[cell] != 0,
                .factors_limited = outcome.factors_limited[cell] != 0,
                .fitted_dimensions = fitted,
                .fit_reduced = ok && fitted < static_cast<int>(Shape::dims)};
  const auto& [ux, uy, uz] = outcome.mean_velocity;
  const auto& [xx, yx, yy, zx, zy, zz] = outcome.theta;
  report.mean_velocity << ux[cell], uy[cell], uz[cell];
  report.theta << xx[cell], yx[cell], zx[cell], yx[cell], yy[cell], zy[cell], zx[cell], zy[cell],
      zz[cell];
  return report;
}

/// Collides the cells from `begin` to `end`, where cell k holds the particles from offset(k) to
/// offset(k + 1), and calls on_report(k, report) for each in order. All scratch is on the stack.
template <class InCell, class Physics, class Stream, class Particles>
void sweep(const Physics& model, const Stream& stream, Particles& store, std::size_t begin,
           std::size_t end, const auto& offset, auto&& cell_of, auto&& on_report) {
  using Shape = ShapeOf<Particles, InCell>;
  Group<Shape> group;
  Tile<Shape> tile;
  static_assert(sizeof(group) + sizeof(tile) < 320'000, "docs/collider.md promises this bound");

  std::size_t reported = begin;
  const auto flush = [&] {
    if (group.cells() == 0) {
      return;
    }
    GroupStep(group, tile, store, offset(reported), stream).run(model);
    for (const auto& block : group.blocks()) {
      for (std::size_t cell = 0; cell < block.cells; ++cell) {
        on_report(reported++, report_of<Physics::family>(block, cell));
      }
    }
    group.clear();
  };

  for (std::size_t k = begin; k < end; ++k) {
    const std::size_t first = offset(k);
    const std::size_t count = offset(k + 1) - first;
    const bool readable = count <= max_cell_size && holds(store, first, count);
    if (!readable || !group.has_room_for(count)) {
      flush();
    }
    if (readable) {
      group.add(cell_of(k), count);
    } else {
      on_report(reported++, Report{.status = count > max_cell_size ? Status::too_many_particles
                                                                   : Status::invalid_index});
    }
  }
  flush();
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
