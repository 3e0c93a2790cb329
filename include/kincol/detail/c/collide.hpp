#pragma once

// The step with policies chosen at run time. The choice is made for each group, so that the code
// for a layout is compiled once, and not once for each operator and integrator.

#include <kincol/detail/c/particles.hpp>
#include <kincol/detail/c/settings.hpp>

// NOLINTNEXTLINE(modernize-concat-nested-namespaces): they are
namespace kincol::detail::inline KINCOL_ISA::c_interface {

/// Linked lists of integers of any width.
struct SomeLists {
  using Index = std::uint32_t;

  std::size_t cells;
  Integers heads;
  Integers links;
  Integers counts;

  /// What an Index cannot hold stays an end, or stays out of range.
  KINCOL_INLINE static std::int64_t narrowed(std::int64_t link) {
    return std::clamp<std::int64_t>(link, -1, INT32_MAX);
  }

  [[nodiscard]] KINCOL_INLINE std::int64_t first(std::size_t k) const {
    return narrowed(heads.get(k));
  }
  [[nodiscard]] KINCOL_INLINE std::int64_t next(std::size_t i) const {
    return narrowed(links.get(i));
  }
  [[nodiscard]] KINCOL_INLINE std::optional<std::int64_t> count(std::size_t k) const {
    return counts.exist() ? std::optional(counts.get(k)) : std::nullopt;
  }
};

template <class ShapeOfStore>
struct SomeStepper {
  using Shape = ShapeOfStore;

  const Setup& setup;

  [[nodiscard]] const GasTable* table() const { return Shape::mixed ? &setup.table() : nullptr; }

  [[gnu::noinline]] void operator()(Group<Shape>& group, Tile<Shape>& tile,
                                    Port<Shape>& port) const {
    const auto step = [&]<class Op>(const Op& op, const auto& integrator) {
      constexpr TemperatureRange range = temperature_range<double>;
      // Setup has refused the other combinations.
      if constexpr (Shape::mixed && takes_any_gas<Op>) {
        step_molecules<true>(group, tile, port, op, integrator, *table(), true, setup.is_quiet,
                             range);
      } else if constexpr (!Shape::mixed && (Shape::dims == 0 || takes_any_gas<Op>)) {
        step_group<typename SchemeFor<Op>::template Scheme<Shape>, takes_any_gas<Op>>(
            group, tile, port,
            Model<Op, std::remove_cvref_t<decltype(integrator)>, PowerLawGas>{
                op, integrator, *setup.atoms, true, setup.is_quiet},
            range);
      }
    };
    std::visit(step, setup.op, setup.integrator);
  }
};

inline kincol_report to_c(const Report& report) {
  kincol_report result{static_cast<int>(report.status),
                       report.nu_limited ? 1 : 0,
                       report.factors_limited ? 1 : 0,
                       report.dt_over_tau,
                       report.nu,
                       report.prandtl,
                       {},
                       {},
                       report.fitted_dimensions,
                       report.fit_reduced ? 1 : 0,
                       report.fell_back ? 1 : 0,
                       report.translational_temperature,
                       report.rotational_temperature,
                       report.vibrational_temperature,
                       report.step_error_length,
                       report.noise_error,
                       static_cast<std::int64_t>(report.particles),
                       report.uneven_weights ? 1 : 0,
                       report.uneven_masses ? 1 : 0,
                       report.quiet_faded ? 1 : 0};
  for (int i = 0; i < 3; ++i) {
    result.mean_velocity[i] = report.mean_velocity[i];
    for (int j = 0; j < 3; ++j) {
      result.theta[i][j] = report.theta(i, j);
    }
  }
  return result;
}

inline kincol_summary to_c(const Summary& summary) {
  const auto whole = [](std::size_t count) { return static_cast<std::int64_t>(count); };
  return {whole(summary.cells()),
          whole(summary.refused()),
          whole(summary.count(Status::too_few_particles)),
          whole(summary.nu_limited),
          whole(summary.factors_limited),
          whole(summary.fit_reduced),
          whole(summary.fell_back),
          whole(summary.repeated_ids),
          summary.max_dt_over_tau,
          summary.step_error_length,
          summary.noise_error,
          whole(summary.uneven_weights),
          whole(summary.uneven_masses),
          whole(summary.particles()),
          summary.mean_step_error_length(),
          summary.mean_noise_error(),
          whole(summary.quiet_faded)};
}

/// One call of the interface.
class Call {
public:
  Call(const Setup& setup, const kincol_particles& particles, const kincol_grid& grid,
       std::uint64_t step, kincol_report* reports)
      : setup_(setup), particles_(particles), grid_(grid), base_(particles.index_base), step_(step),
        reports_(reports), dims_(setup.fits ? static_cast<int>(particles_.dims()) : 0) {
    if (grid.cell_count > 0) {
      required(grid.cells, "cells");
    }
  }

  [[nodiscard]] Summary run() const {
    if (!setup_.atoms) {
      particles_.require_fields(setup_.table());
    }
#ifdef KINCOL_C_UNIFORM_ATOMS_ONLY
    if (setup_.fits || !setup_.atoms) {
      fail(
          "this build has KINCOL_C_UNIFORM_ATOMS_ONLY, and so no molecules, mixtures or LinearFit");
    }
    return run_in<0>();
#else
    if (!setup_.fits) {
      return run_in<0>();
    }
    // A coordinate that is not given is constant, and so is left out of the fit.
    return run_in<3>();
#endif
  }

private:
  template <std::size_t Dims>
  [[nodiscard]] Summary run_in() const {
    using InCell = std::conditional_t<Dims == 0, UniformCell, LinearFit>;
#ifndef KINCOL_C_UNIFORM_ATOMS_ONLY
    if (!setup_.atoms) {
      const auto store = particles_.molecules<Dims>();
      SomeStepper<decltype(molecular_shape<decltype(store), InCell, true, true>())> step{setup_};
      detail::require_fields<true>(store, setup_.table());
      return on_any_cells(step, store);
    }
#endif
    if constexpr (Dims == 0) {
      if (!particles_.is_weighted()) {
        const SomeStepper<ParticleShape<double, 0>> step{setup_};
        if (grid_.offsets != nullptr && particles_.is_columns()) {
          return on_offsets(step, particles_.columns());
        }
        if (grid_.offsets != nullptr && particles_.is_records()) {
          return on_offsets(step, particles_.records());
        }
        return on_any_cells(step, particles_.bare());
      }
    }
    const auto store = particles_.atoms<Dims>();
    return on_any_cells(
        SomeStepper<decltype(atomic_shape<decltype(store), InCell, true>())>{setup_}, store);
  }

  [[nodiscard]] Summary on_offsets(const auto& step, const auto& store) const {
    return on(step, store,
              checked_layout(std::span(grid_.offsets, grid_.cell_count + 1), store.size()));
  }

  [[nodiscard]] Summary on_any_cells(const auto& step, const auto& store) const {
    return grid_.offsets != nullptr ? on_offsets(step, store) : on(step, store, lists());
  }

  [[nodiscard]] LinkedCells<SomeLists> lists() const {
    if ((grid_.cell_count > 0 && grid_.first.first == nullptr) ||
        (particles_.size() > 0 && grid_.next.first == nullptr)) {
      fail("offsets is null, and so is first or next");
    }
    if (particles_.is_listed()) {
      fail("give linked lists or an index list, not both");
    }
    require("the number of linked particles", static_cast<double>(particles_.size()),
            particles_.size() <= INT32_MAX, "below 2^31");
    return {{grid_.cell_count, {grid_.first, base_}, {grid_.next, base_}, {grid_.counts, 0}}};
  }

  [[nodiscard]] Summary on(const auto& step, const auto& store, const auto& layout) const {
    const auto cell_of = [cells = grid_.cells](std::size_t k) {
      const kincol_cell& cell = cells[k];
      return Wanted{{cell.id, cell.dt, cell.number_density, cell.density_is_averaged != 0,
                     cell.width, cell.dimensions},
                    cell.skip == 0};
    };
    Summary summary;
    const auto keep = [&](std::size_t k, Report report) {
      report.fit_reduced = report.fit_reduced && report.fitted_dimensions < dims_;
      summary += report;
      if (reports_ != nullptr) {
        reports_[k] = to_c(report);
      }
    };
    IdWatch ids;
    sweep_cells(step, setup_.noise, step_, store, layout, 0, grid_.cell_count, cell_of, keep, ids);
    summary.repeated_ids = ids.repeats;
    return summary;
  }

  /// As a std::optional, whose copies GCC would send through memory.
  struct Wanted {
    Cell cell;
    bool wanted;

    explicit operator bool() const { return wanted; }
    const Cell& operator*() const { return cell; }
  };

  const Setup& setup_;
  Described particles_;
  const kincol_grid& grid_;
  int base_;
  std::uint64_t step_;
  kincol_report* reports_;
  int dims_;
};

/// The whole of an array as one cell, right after one of its lists in the same step, can only be an
/// empty list that was taken for none.
inline void catch_empty_list(const void* collider, const kincol_particles& particles,
                             const kincol_cell& cell, std::uint64_t step) {
  struct LastList {
    std::tuple<const void*, const void*, std::size_t, std::uint64_t> call;
    std::uint64_t id;
  };
  thread_local LastList last{};
  const LastList now{{collider, particles.vx, particles.count, step}, cell.id};
  if (particles.selection != KINCOL_LISTED_OR_ALL) {
    return;
  }
  if (particles.index32 != nullptr || particles.index64 != nullptr) {
    last = now;
  } else if (particles.index_count == 0 && now.call == last.call && now.id != last.id) {
    fail("the index list is null, which means all particles, but this step has collided a list of "
         "them already: set selection to KINCOL_LISTED, or to KINCOL_ALL if all are meant");
  }
}

} // namespace kincol::detail::inline KINCOL_ISA::c_interface
