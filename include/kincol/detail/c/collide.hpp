#pragma once

// The step with policies chosen at run time. The choice is made for each group, so that the code
// for a layout is compiled once, and not once for each operator and integrator.

#include <kincol/detail/c/cells.hpp>
#include <kincol/detail/c/particles.hpp>
#include <kincol/detail/c/settings.hpp>

// NOLINTNEXTLINE(modernize-concat-nested-namespaces): they are
namespace kincol::detail::inline KINCOL_ISA::c_interface {

template <class ShapeOfStore>
struct SomeStepper {
  using Shape = ShapeOfStore;

  const Setup& setup;

  [[nodiscard]] const GasTable* table() const { return Shape::mixed ? &setup.table() : nullptr; }

  [[gnu::noinline]] void operator()(Group<Shape>& group, Tile<Shape>& tile,
                                    Port<Shape>& port) const {
    const auto step = [&]<class Op>(const Op& op, const auto& integrator) {
      constexpr Range range = range_of_doubles;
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

/// One call of the interface. Under LinearFit, Dims is 3: a coordinate that is not given is
/// constant, and so is left out of the fit.
class Call {
public:
  Call(const Setup& setup, const kincol_particles& particles, const kincol_grid& grid,
       std::uint64_t step, kincol_report* reports)
      : setup_(setup), particles_(particles), grid_(grid, particles.index_base), step_(step),
        reports_(reports), dims_(setup.fits ? static_cast<int>(particles_.dims()) : 0) {}

  [[nodiscard]] const Setup& setup() const { return setup_; }

  template <std::size_t Dims>
  [[nodiscard]] Summary collide_molecules() const {
    particles_.require_fields(setup_.table());
    const auto store = particles_.molecules<Dims>();
    detail::require_fields<true>(store, setup_.table());
    return on_any_cells(
        SomeStepper<decltype(molecular_shape<decltype(store), ProfileFor<Dims>, true, true>())>{
            setup_},
        store);
  }

  template <std::size_t Dims>
  [[nodiscard]] Summary collide_atoms() const {
    if constexpr (Dims == 0) {
      if (!particles_.is_weighted()) {
        const SomeStepper<ParticleShape<double, Dims>> step{setup_};
        if (grid_.has_offsets() && particles_.is_columns()) {
          return on(step, particles_.columns(), grid_.offsets(particles_));
        }
        if (grid_.has_offsets() && particles_.is_records()) {
          return on(step, particles_.records(), grid_.offsets(particles_));
        }
        return on_any_cells(step, particles_.bare());
      }
    }
    const auto store = particles_.atoms<Dims>();
    return on_any_cells(
        SomeStepper<decltype(atomic_shape<decltype(store), ProfileFor<Dims>, true>())>{setup_},
        store);
  }

private:
  template <std::size_t Dims>
  using ProfileFor = std::conditional_t<Dims == 0, UniformCell, LinearFit>;

  [[nodiscard]] Summary on_any_cells(const auto& step, const auto& store) const {
    return grid_.has_offsets() ? on(step, store, grid_.offsets(particles_))
                               : on(step, store, grid_.lists(particles_));
  }

  [[nodiscard]] Summary on(const auto& step, const auto& store, const auto& layout) const {
    Summary summary;
    const auto keep = [&](std::size_t k, Report report) {
      report.fit_reduced = report.fit_reduced && report.fitted_dimensions < dims_;
      summary += report;
      if (reports_ != nullptr) {
        reports_[k] = to_c(report);
      }
    };
    IdWatch ids;
    sweep_cells(step, setup_.noise, step_, store, layout, 0, grid_.size(), grid_.cell_of(), keep,
                ids);
    summary.repeated_ids = ids.repeats;
    return summary;
  }

  const Setup& setup_;
  Described particles_;
  Grid grid_;
  std::uint64_t step_;
  kincol_report* reports_;
  int dims_;
};

// Each is defined by its header in c/parts.
Summary collide_fitted_atoms(const Call& call);
Summary collide_molecules(const Call& call);
Summary collide_fitted_molecules(const Call& call);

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
