#pragma once

#include <kincol/detail/schemes/cubic.hpp>
#include <kincol/detail/schemes/diffusion.hpp>
#include <kincol/detail/schemes/resampling.hpp>
#include <kincol/detail/schemes/shakhov_resampling.hpp>
#include <kincol/detail/step/linked_sweep.hpp>
#include <kincol/detail/step/model.hpp>
#include <kincol/detail/step/offsets.hpp>
#include <kincol/detail/step/parallel.hpp>
#include <kincol/noise/quiet.hpp>
#include <kincol/stores/indexed.hpp>

#include <concepts>
#include <cstdint>
#include <optional>
#include <span>

namespace kincol {

/// One atomic gas, given by its relaxation time, or a Species, or a Mixture.
template <class T>
concept GasModel = RelaxationTime<T> || MolecularGas<T>;

/// Gives the Cell for a cell's number k, or a std::optional that is empty if it is to be skipped.
template <class T>
concept CellSource = requires(T& cell_of, std::size_t k) {
  { cell_of(k) } -> std::convertible_to<Cell>;
}
|| requires(T& cell_of, std::size_t k) {
  { cell_of(k) } -> std::convertible_to<std::optional<Cell>>;
};

/// Says which particles each cell holds: offsets, or linked(first, next).
template <class T>
concept CellLayout = IntegerRange<T> || std::same_as<T, LinkedCells<decltype(T::lists)>>;

/// Takes a cell's number k and its Report.
template <class T>
concept ReportSink = std::invocable<T&, std::size_t, const Report&>;

namespace detail {

struct IgnoreReports {
  KINCOL_INLINE void operator()(std::size_t /*k*/, const Report& /*report*/) const {}
};

} // namespace detail

/// A collision step, made of policies. It is immutable and keeps nothing about cells, so any number
/// of threads may use it at once on different particles.
template <Operator Op, IntegratorFor<Op> Integrator, GasModel Gas, Noise Source,
          Profile InCell = UniformCell>
class Collider {
  static_assert(detail::takes_any_gas<Op> ||
                    (RelaxationTime<Gas> && std::same_as<InCell, UniformCell>),
                "CubicFp and Shakhov need one atomic gas, such as a VssGas, on uniform cells");
  static_assert(detail::takes_any_gas<Op> || !detail::is_quiet<Source>,
                "Quiet works with Fp, EsFp, Bgk and EsBgk, but not with CubicFp or Shakhov");

public:
  /// Throws std::invalid_argument if a policy has a bad parameter.
  KINCOL_PER_ISA Collider(const Op& op, const Integrator& integrator, const Gas& gas,
                          const Source& noise, InCell /*profile*/ = {})
      : model_{op, integrator, detail::kept(gas), true, detail::is_quiet<Source>}, noise_(noise) {
    detail::validate(model_.op);
    detail::validate(model_.integrator);
    detail::validate(noise_);
    const double nu = model_.op.equilibrium_nu();
    detail::require("the operator's equilibrium_nu()", nu, detail::is_finite(nu) && nu < 1,
                    "below 1");
  }

  /// A copy that leaves out the corrections of order 1/N (docs/theory/few-particles.md).
  [[nodiscard]] KINCOL_PER_ISA Collider without_small_cell_corrections() const {
    Collider copy = *this;
    copy.model_.corrects_small_cells = false;
    return copy;
  }

  /// Collides all of `particles` as one cell. `step` picks the random numbers, so no two calls for
  /// one cell may have the same: with substeps, pass step * substeps + substep.
  template <StoreFor<InCell> Particles>
  KINCOL_PER_ISA Report collide(Particles&& particles, const Cell& cell, std::uint64_t step) const {
    const auto size = static_cast<std::size_t>(particles.size());
    Report result{};
    detail::IdWatch ids;
    detail::sweep_cells(
        stepper(particles), detail::plain_noise(noise_), step, particles,
        [size](std::size_t k) { return k * size; }, 0, 1,
        [&cell](std::size_t /*k*/) -> const Cell& { return cell; },
        [&result](std::size_t /*k*/, const Report& report) { result = report; }, ids);
    return result;
  }

  /// Collides many cells, faster than one by one and to the same bits. Cell k is cell_of(k), and
  /// holds the particles from cells[k] to cells[k + 1], or those of list k. Malformed offsets, and
  /// a store that lacks what the gas needs, throw std::invalid_argument before any particle
  /// changes.
  template <StoreFor<InCell> Particles, CellLayout Cells, CellSource CellOf,
            ReportSink OnReport = detail::IgnoreReports>
  KINCOL_PER_ISA Summary collide_cells(Particles&& particles, const Cells& cells, CellOf&& cell_of,
                                       std::uint64_t step, OnReport&& on_report = {}) const {
    const auto layout = detail::checked_layout(cells, static_cast<std::size_t>(particles.size()));
    return detail::in_series(layout, work_on(particles, layout, cell_of, step, on_report));
  }

  /// The same on the host's OpenMP threads, which call `cell_of` and `on_report` concurrently.
  /// Compiled without OpenMP, it runs on the calling thread.
  template <StoreFor<InCell> Particles, CellLayout Cells, CellSource CellOf,
            ReportSink OnReport = detail::IgnoreReports>
  KINCOL_PER_ISA Summary collide_cells_parallel(Particles&& particles, const Cells& cells,
                                                CellOf&& cell_of, std::uint64_t step,
                                                OnReport&& on_report = {}) const {
    const auto layout = detail::checked_layout(cells, static_cast<std::size_t>(particles.size()));
    return detail::in_parallel(layout, work_on(particles, layout, cell_of, step, on_report));
  }

private:
  template <class Particles>
  [[nodiscard]] KINCOL_PER_ISA auto stepper(Particles& particles) const {
    const detail::Stepper<Particles, InCell, detail::is_quiet<Source>, Op, Integrator,
                          detail::KeptGas<Gas>>
        step{model_};
    step.check(particles);
    return step;
  }

  KINCOL_PER_ISA auto work_on(auto& particles, const auto& layout, auto& cell_of,
                              std::uint64_t step, auto& on_report) const {
    return detail::range_work(stepper(particles), detail::plain_noise(noise_), step, particles,
                              layout, cell_of, on_report);
  }

  detail::Model<Op, Integrator, detail::KeptGas<Gas>> model_;
  Source noise_;
};

} // namespace kincol
