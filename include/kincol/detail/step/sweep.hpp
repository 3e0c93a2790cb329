#pragma once

// Walks a range of cells: gathers them into groups, steps each group, and reports.

#include <kincol/detail/simd/eigen_values.hpp>
#include <kincol/detail/step/port.hpp>
#include <kincol/report.hpp>

#include <optional>

namespace kincol::detail::inline KINCOL_ISA {

template <class Shape>
KINCOL_INLINE Report report_of(const Block<Shape>& block, std::size_t cell) {
  const Outcome& outcome = block.outcome;
  const auto status = static_cast<Status>(static_cast<int>(outcome.status[cell]));
  const auto fitted = static_cast<int>(outcome.fitted_dimensions[cell]);
  Report report{.status = status,
                .dt_over_tau = outcome.dt_over_tau[cell],
                .nu = outcome.nu[cell],
                .prandtl = outcome.prandtl[cell],
                .nu_limited = outcome.nu_limited[cell] != 0,
                .factors_limited = outcome.factors_limited[cell] != 0,
                .fitted_dimensions = fitted,
                .fit_reduced = status == Status::ok && fitted < static_cast<int>(Shape::dims)};
  const auto& [ux, uy, uz] = outcome.mean_velocity;
  const auto& [xx, yx, yy, zx, zy, zz] = outcome.theta;
  copy_into(report.mean_velocity, {ux[cell], uy[cell], uz[cell]});
  copy_into(report.theta, {xx[cell], yx[cell], yy[cell], zx[cell], zy[cell], zz[cell]});
  report.translational_temperature = outcome.temperatures[0][cell];
  report.rotational_temperature = outcome.temperatures[1][cell];
  report.vibrational_temperature = outcome.temperatures[2][cell];
  report.step_error_length = outcome.step_error_length[cell];
  report.fell_back = outcome.fell_back[cell] != 0;
  report.noise_error = outcome.noise_error[cell];
  report.particles = static_cast<std::size_t>(static_cast<std::int64_t>(block.count[cell]));
  report.uneven_weights = outcome.uneven_weights[cell] != 0;
  report.uneven_masses = outcome.uneven_masses[cell] != 0;
  report.quiet_faded = outcome.quiet_faded[cell] != 0;
  report.dt_p_over_mu = status == Status::ok ? outcome.dt_p_over_mu[cell] : 0.0;
  if (block.has_walls && status == Status::ok) {
    const auto& [x, y, z] = block.wall;
    report.at_wall = x[cell] != 0 || y[cell] != 0 || z[cell] != 0;
    report.wall_held_back =
        report.at_wall && block.changes[cell] != 0 && outcome.wall_share[cell] < 0.999;
  }
  return report;
}

/// Steps a group of cells by a model.
template <class T>
concept GroupStep = requires {
  typename T::Shape;
};

/// The places of a cell's particles in the store: a list or, without one, a run.
template <class Index>
struct Members {
  std::size_t first;
  const Index* list;

  KINCOL_INLINE std::size_t operator()(std::size_t i) const {
    return list != nullptr ? list[i] : first + i;
  }
};

struct NoThinCells {};

/// What takes thin cells away from this step.
template <class Step>
KINCOL_INLINE auto thin_cells_of([[maybe_unused]] const Step& step, [[maybe_unused]] auto& store,
                                 [[maybe_unused]] const auto& noise,
                                 [[maybe_unused]] std::uint64_t step_number) {
  if constexpr (requires { step.thin_cells(store, noise, step_number); }) {
    return step.thin_cells(store, noise, step_number);
  } else {
    return NoThinCells{};
  }
}

/// Takes cells one by one, and calls on_report(k, report) for each in order. It holds the group and
/// the tile, and lives on the stack.
template <class Step, class OnReport>
class Sweep {
public:
  using Shape = typename Step::Shape;

  Sweep(const Step& step, Port<Shape>& port, OnReport& on_report)
      : step_(step), port_(port), on_report_(on_report) {}

  /// Makes room for a cell, and returns how many particles are in the group before it.
  KINCOL_INLINE std::size_t make_room(std::size_t count) {
    if (!group_.has_room_for(count)) {
      flush();
    }
    return group_.particles();
  }

  KINCOL_INLINE void add(std::size_t k, const Cell& cell, std::size_t source, std::size_t count) {
    numbers_[group_.cells()] = k;
    group_.add(cell, source, count);
  }

  void refuse(std::size_t k, Status status) {
    flush();
    on_report_(k, Report{.status = status});
  }

  /// Whether the cell was thin, and so is done.
  template <class Thin, class Index>
  KINCOL_INLINE bool diverts([[maybe_unused]] Thin& thin, [[maybe_unused]] std::size_t k,
                             [[maybe_unused]] const Cell& cell, [[maybe_unused]] std::size_t count,
                             [[maybe_unused]] const Members<Index>& members) {
    if constexpr (!std::same_as<Thin, NoThinCells>) {
      if (const std::optional<Report> report = thin.take(cell, count, members)) {
        flush();
        on_report_(k, *report);
        return true;
      }
    }
    return false;
  }

  void flush() { flush(port_); }

  /// Steps the group through this port.
  void flush(Port<Shape>& port) {
    if (group_.cells() == 0) {
      return;
    }
    const bool has_memory =
        of_this_thread<Workspace>().make_room<Shape>(group_.particles(), step_.table());
    if (has_memory) {
      step_(group_, tile_, port);
    }
    std::size_t reported = 0;
    for (const auto& block : group_.blocks()) {
      for (std::size_t cell = 0; cell < block.cells; ++cell) {
        on_report_(numbers_[reported++],
                   has_memory ? report_of(block, cell) : Report{.status = Status::out_of_memory});
      }
    }
    group_.clear();
  }

private:
  const Step& step_;
  Port<Shape>& port_;
  OnReport& on_report_;
  std::array<std::size_t, group_cells> numbers_;
  Group<Shape> group_;
  Tile<Shape> tile_;
};

/// Counts the cells that have the id of the one before them.
struct IdWatch {
  std::uint64_t first = 0;
  std::uint64_t last = 0;
  std::size_t seen = 0;
  std::size_t repeats = 0;

  KINCOL_INLINE void see(std::uint64_t id) {
    first = seen == 0 ? id : first;
    repeats += seen > 0 && id == last ? 1 : 0;
    last = id;
    ++seen;
  }

  /// Goes on with the cells that another has seen.
  void append(const IdWatch& later) {
    if (later.seen > 0) {
      see(later.first);
      last = later.last;
      repeats += later.repeats;
    }
  }
};

/// take(cell), unless cell_of gave an empty std::optional.
template <class Given>
KINCOL_INLINE void unless_skipped(Given&& given, const auto& take) {
  if constexpr (std::convertible_to<Given, Cell>) {
    take(std::forward<Given>(given));
  } else if (given) {
    take(*given);
  }
}

/// Collides the cells from `begin` to `end`, where cell k holds the particles from offset(k) to
/// offset(k + 1).
template <GroupStep Step, class Source, class Particles, std::invocable<std::size_t> Offset>
void sweep_cells(const Step& step, const Source& noise, std::uint64_t step_number, Particles& store,
                 const Offset& offset, std::size_t begin, std::size_t end, auto&& cell_of,
                 auto&& on_report, IdWatch& ids) {
  StorePort<typename Step::Shape, Particles, Source> port(store, noise, step_number, step.table());
  Sweep sweep(step, port, on_report);
  auto thin = thin_cells_of(step, store, noise, step_number);
  // Indices are checked a tile's worth at a time, unless the host may skip cells.
  constexpr std::size_t ahead =
      std::convertible_to<decltype(cell_of(begin)), Cell> ? tile_particles : 0;
  std::size_t checked = 0;
  const auto is_held = [&](std::size_t first, std::size_t count) KINCOL_INLINE_LAMBDA {
    if (first + count > checked && count < ahead) {
      const std::size_t more = std::min(ahead, offset(end) - first);
      checked = holds(store, first, more) ? first + more : 0;
    }
    return first + count <= checked || holds(store, first, count);
  };
  for (std::size_t k = begin; k < end; ++k) {
    unless_skipped(cell_of(k), [&](const Cell& cell) KINCOL_INLINE_LAMBDA {
      ids.see(cell.id);
      const std::size_t first = offset(k);
      const std::size_t count = offset(k + 1) - first;
      if (count > max_cell_size || !is_held(first, count)) {
        sweep.refuse(k, count > max_cell_size ? Status::too_many_particles : Status::invalid_index);
      } else if (!sweep.diverts(thin, k, cell, count, Members<std::uint32_t>{first, nullptr})) {
        sweep.make_room(count);
        sweep.add(k, cell, first, count);
      }
    });
  }
  sweep.flush();
}

} // namespace kincol::detail::inline KINCOL_ISA
