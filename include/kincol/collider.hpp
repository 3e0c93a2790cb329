// The collider whose policies are template arguments, and the calls that all colliders share.
#pragma once

#include <kincol/detail/driver/engine.hpp>
#include <kincol/profile.hpp>

namespace kincol {

// The calls that Collider and RuntimeCollider share.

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

/// A store for each cell, such as a std::vector of stores. It must hold them, since a step would
/// be lost on a copy.
template <class T, class InCell>
concept StoreRange = std::ranges::random_access_range<T> && std::ranges::sized_range<T> &&
    std::is_lvalue_reference_v<std::ranges::range_reference_t<T>> &&
    StoreFor<std::ranges::range_reference_t<T>, InCell>;

/// Takes a cell's number k and its Report.
template <class T>
concept ReportSink = std::invocable<T&, std::size_t, const Report&>;

namespace detail {

struct IgnoreReports {
  static constexpr bool only_counts = true;

  KINCOL_INLINE void operator()(std::size_t /*k*/, const Report& /*report*/) const {}
};

/// Gives a Reactor what it must know of a collider.
struct ReactorAccess;

} // namespace detail

/// The calls of a collider. It is immutable and keeps nothing about cells, so any number of threads
/// may use it at once on different particles.
template <class Derived, Profile InCell>
class CollisionCalls {
public:
  /// A copy that leaves out the corrections of order 1/N (docs/theory/few-particles.md).
  [[nodiscard]] KINCOL_PER_ISA Derived without_small_cell_corrections() const {
    Derived copy = collider();
    copy.engine_.corrections = detail::no_corrections;
    return copy;
  }

  /// Collides all of `particles` as one cell. `step` picks the random numbers, so no two calls for
  /// one cell may have the same: with substeps, pass step * substeps + substep.
  template <StoreFor<InCell> Particles>
  KINCOL_PER_ISA Report collide(Particles&& particles, const Cell& cell, std::uint64_t step) const {
    const std::array<std::size_t, 2> offsets{0, detail::size_of(particles)};
    Report result{};
    const auto cell_of = [&cell](std::size_t /*k*/) -> const Cell& { return cell; };
    const auto keep = [&result](std::size_t /*k*/, const Report& report) { result = report; };
    static_cast<void>(collide_cells(particles, offsets, cell_of, step, keep));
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
    return collider().run(particles, detail::checked_layout(cells, detail::size_of(particles)),
                          cell_of, step, on_report, detail::InSeries{});
  }

  /// The same on the host's OpenMP threads, which call `cell_of` and `on_report` concurrently.
  /// Compiled without OpenMP, it runs on the calling thread.
  template <StoreFor<InCell> Particles, CellLayout Cells, CellSource CellOf,
            ReportSink OnReport = detail::IgnoreReports>
  KINCOL_PER_ISA Summary collide_cells_parallel(Particles&& particles, const Cells& cells,
                                                CellOf&& cell_of, std::uint64_t step,
                                                OnReport&& on_report = {}) const {
    return collider().run(particles, detail::checked_layout(cells, detail::size_of(particles)),
                          cell_of, step, on_report, detail::InParallel{});
  }

  /// As collide_cells, for cells that are containers of their own: cell k holds all of stores[k].
  template <StoreRange<InCell> Stores, CellSource CellOf,
            ReportSink OnReport = detail::IgnoreReports>
  KINCOL_PER_ISA Summary collide_stores(Stores&& stores, CellOf&& cell_of, std::uint64_t step,
                                        OnReport&& on_report = {}) const {
    const detail::JoinedStores all(stores);
    return collider().run(all, all, cell_of, step, on_report, detail::InSeries{});
  }

  /// The same on the host's OpenMP threads, as collide_cells_parallel.
  template <StoreRange<InCell> Stores, CellSource CellOf,
            ReportSink OnReport = detail::IgnoreReports>
  KINCOL_PER_ISA Summary collide_stores_parallel(Stores&& stores, CellOf&& cell_of,
                                                 std::uint64_t step,
                                                 OnReport&& on_report = {}) const {
    const detail::JoinedStores all(stores);
    return collider().run(all, all, cell_of, step, on_report, detail::InParallel{});
  }

private:
  [[nodiscard]] KINCOL_INLINE const Derived& collider() const {
    return static_cast<const Derived&>(*this);
  }
};

/// A collision step, made of policies.
template <CollisionOperator Op, IntegratorFor<detail::ModelOf<Op>> Integrator, GasModel Gas,
          Noise Source, Profile InCell = DefaultProfile>
class Collider : public CollisionCalls<Collider<Op, Integrator, Gas, Source, InCell>, InCell> {
  using ModelOp = detail::ModelOf<Op>;
  static_assert(detail::takes_any_gas<ModelOp> ||
                    (RelaxationTime<Gas> && !std::same_as<InCell, LinearFit>),
                "CubicFp and Shakhov need one atomic gas, such as a VssGas, on uniform cells");
  static_assert(detail::takes_any_gas<ModelOp> || !detail::is_quiet<Source>,
                "Quiet works with Fp, EsFp, Bgk and EsBgk, but not with CubicFp or Shakhov");
  static_assert(
      !detail::has_thin_cells<Op> || detail::has_cross_section<Gas>,
      "Pairwise and Hybrid need a gas with a cross-section: a VssGas, a Species or a Mixture");

public:
  /// Throws std::invalid_argument if a policy has a bad parameter.
  KINCOL_PER_ISA Collider(const Op& op, const Integrator& integrator, const Gas& gas,
                          const Source& noise, InCell /*profile*/ = {})
      : engine_{detail::model_of(op),
                integrator,
                detail::as_atoms(gas),
                {detail::table_for<needs.dsmc>(gas), std::same_as<Gas, Mixture>}},
        noise_(noise) {
    detail::CollisionStage& stage = engine_.stage;
    stage.is_all_dsmc = !has_model;
    stage.leaves_to_host = std::same_as<typename detail::PartsOf<Op>::Thin, LeaveToHost>;
    stage.is_quiet = has_model && detail::is_quiet<Source>;
    if constexpr (needs.dsmc && has_model) {
      op.limits.validate();
      stage.limits = op.limits;
    }
    detail::validate(engine_.op);
    detail::validate(engine_.integrator);
    detail::validate(noise_);
    const double nu = engine_.op.equilibrium_nu();
    detail::require("the operator's equilibrium_nu()", nu, detail::is_finite(nu) && nu < 1,
                    "below 1");
  }

  /// The defaults, which are right for a flow: `Hybrid{EsFp{}}` and `SecondOrder`. A gas without a
  /// cross-section gets `EsFp` alone.
  KINCOL_PER_ISA Collider(const Gas& gas, const Source& noise, InCell profile = {})
      : Collider(Op{}, Integrator{}, gas, noise, profile) {}

private:
  friend CollisionCalls<Collider, InCell>;
  friend struct detail::Ablation;
  friend struct detail::ReactorAccess;

  static constexpr bool has_model = !std::same_as<Op, Pairwise>;
  static constexpr detail::Needs needs{detail::has_thin_cells<Op>, has_model, has_model,
                                       detail::is_quiet<Source> ? detail::IsQuiet::yes
                                                                : detail::IsQuiet::no};

  template <class Particles>
  KINCOL_PER_ISA Summary run(Particles& store, const auto& layout, auto& cell_of,
                             std::uint64_t step, auto& on_report, auto threads) const {
    constexpr std::size_t dims =
        detail::takes_any_gas<ModelOp> ? detail::dims_of<Particles, InCell> : 0;
    return engine_.template collide_store<Gas, dims, needs>(
        store, layout, cell_of, detail::plain_noise(noise_), step, on_report, threads);
  }

  detail::Engine<ModelOp, Integrator, decltype(detail::as_atoms(std::declval<Gas>()))> engine_;
  Source noise_;
};

/// Chooses the default operator and integrator.
template <GasModel Gas, Noise Source, Profile InCell = DefaultProfile>
Collider(Gas, Source, InCell = {})
    -> Collider<std::conditional_t<detail::has_cross_section<Gas>, Hybrid<EsFp<>>, EsFp<>>,
                SecondOrder, Gas, Source, InCell>;

} // namespace kincol
