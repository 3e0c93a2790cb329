#pragma once

#include <kincol/detail/base/require.hpp>
#include <kincol/detail/schemes/diffusion.hpp>
#include <kincol/detail/schemes/resampling.hpp>
#include <kincol/detail/step/model.hpp>
#include <kincol/detail/step/offsets.hpp>
#include <kincol/detail/step/parallel.hpp>
#include <kincol/detail/step/sweep.hpp>
#include <kincol/stores/indexed.hpp>

#include <concepts>
#include <cstdint>
#include <span>

namespace kincol {

/// Gives the Cell for a cell's number k.
template <class T>
concept CellSource = requires(T& cell_of, std::size_t k) {
  { cell_of(k) } -> std::convertible_to<Cell>;
};

/// Takes a cell's number k and its Report.
template <class T>
concept ReportSink = std::invocable<T&, std::size_t, const Report&>;

namespace detail {

struct IgnoreReports {
  void operator()(std::size_t /*k*/, const Report& /*report*/) const {}
};

} // namespace detail

/// A collision step, made of policies. It is immutable and keeps nothing about cells, so any number
/// of threads may use it at once on different particles.
template <Operator Op, IntegratorFor<Op> Integrator, RelaxationTime Gas, Noise Source,
          Profile InCell = UniformCell>
class Collider {
public:
  /// Throws std::invalid_argument if a policy has a bad parameter.
  KINCOL_PER_ISA Collider(const Op& op, const Integrator& integrator, const Gas& gas,
                          const Source& noise, InCell /*profile*/ = {})
      : model_{op, integrator, gas}, noise_(noise) {
    validate();
  }

  /// A copy that leaves out the corrections of order 1/N (docs/few-particles.md).
  [[nodiscard]] Collider without_small_cell_corrections() const {
    Collider copy = *this;
    copy.model_.corrects_small_cells = false;
    return copy;
  }

  /// Collides all of `particles` as one cell. `step` picks fresh random numbers.
  template <StoreFor<InCell> Particles>
  KINCOL_PER_ISA Report collide(Particles&& particles, const Cell& cell, std::uint64_t step) const {
    const auto size = static_cast<std::size_t>(particles.size());
    Report result;
    detail::sweep_offsets(
        stepper(particles), noise_, step, particles, [size](std::size_t k) { return k * size; }, 0,
        1, [&cell](std::size_t /*k*/) { return cell; },
        [&result](std::size_t /*k*/, const Report& report) { result = report; });
    return result;
  }

  /// Collides many cells, faster than one by one and to the same bits. Cell k is cell_of(k) and
  /// holds the particles from offsets[k] to offsets[k + 1]. Malformed offsets throw
  /// std::invalid_argument before any particle changes.
  template <StoreFor<InCell> Particles, IntegerRange Offsets, CellSource CellOf,
            ReportSink OnReport = detail::IgnoreReports>
  KINCOL_PER_ISA Summary collide_cells(Particles&& particles, const Offsets& offsets,
                                       CellOf&& cell_of, std::uint64_t step,
                                       OnReport&& on_report = {}) const {
    const auto offset = checked(offsets, particles);
    return collide_range(particles, offset, 0, offset.cells(), cell_of, step, on_report);
  }

  /// The same on the host's OpenMP threads, which call `cell_of` and `on_report` concurrently.
  /// Compiled without OpenMP, it runs on the calling thread.
  template <StoreFor<InCell> Particles, IntegerRange Offsets, CellSource CellOf,
            ReportSink OnReport = detail::IgnoreReports>
  KINCOL_PER_ISA Summary collide_cells_parallel(Particles&& particles, const Offsets& offsets,
                                                CellOf&& cell_of, std::uint64_t step,
                                                OnReport&& on_report = {}) const {
    const auto offset = checked(offsets, particles);
    return detail::in_parallel(offset, [&](std::size_t begin, std::size_t end) {
      return collide_range(particles, offset, begin, end, cell_of, step, on_report);
    });
  }

private:
  KINCOL_PER_ISA void validate() const {
    detail::validate(model_.op);
    detail::validate(model_.integrator);
    detail::validate(model_.gas);
    detail::validate(noise_);
    const double nu = model_.op.equilibrium_nu();
    detail::require("the operator's equilibrium_nu()", nu, nu < 1, "below 1");
  }

  template <class Offsets, class Particles>
  KINCOL_PER_ISA static auto checked(const Offsets& offsets, const Particles& particles) {
    return detail::Offsets<std::ranges::range_value_t<Offsets>>(
        offsets, static_cast<std::size_t>(particles.size()));
  }

  template <class Particles>
  KINCOL_PER_ISA auto stepper(Particles& /*particles*/) const {
    return detail::Stepper<Particles, InCell, Op, Integrator, Gas>{model_};
  }

  KINCOL_PER_ISA Summary collide_range(auto& particles, const auto& offset, std::size_t begin,
                                       std::size_t end, auto& cell_of, std::uint64_t step,
                                       auto& on_report) const {
    Summary summary;
    detail::sweep_offsets(stepper(particles), noise_, step, particles, offset, begin, end, cell_of,
                          [&](std::size_t k, const Report& report) KINCOL_INLINE_LAMBDA {
                            summary += report;
                            on_report(k, report);
                          });
    return summary;
  }

  detail::Model<Op, Integrator, Gas> model_;
  Source noise_;
};

} // namespace kincol
