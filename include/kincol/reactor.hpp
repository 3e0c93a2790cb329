// Chemical reactions, as a second operator beside the collider.
#pragma once

#include <kincol/chemistry/changes.hpp>
#include <kincol/chemistry/reaction.hpp>
#include <kincol/collider.hpp>
#include <kincol/detail/step/react_sweep.hpp>

namespace kincol {

/// A store with species(i) and set_species(i, s).
template <class T>
concept StoreWithWritableSpecies =
    StoreWithSpecies<T> && detail::Writes<T, detail::fields::Species>;

/// A store that a Reactor with this profile takes.
template <class T, class InCell>
concept ReactingStoreFor =
    StoreFor<T, InCell> && StoreWithWritableSpecies<std::remove_reference_t<T>>;

/// Takes a cell's number k and its Status.
template <class T>
concept StatusSink = std::invocable<T&, std::size_t, Status>;

namespace detail {

struct IgnoreStatuses {
  KINCOL_INLINE void operator()(std::size_t /*k*/, Status /*status*/) const {}
};

} // namespace detail

/// A step of reactions, to be called after the collisions. Like a Collider it is immutable, so any
/// number of threads may use it at once on different particles and different Changes.
template <Noise Source, Profile InCell = UniformCell>
class Reactor {
public:
  /// Give it the collider's profile: on uniform cells, the shear within a cell counts as heat. If
  /// the collider's noise is Quiet, give it a Quiet one too, or steep rates are too slow; and if it
  /// is a quiet Hybrid, its `limits` as well, since thin cells are not quiet. Throws
  /// std::invalid_argument, naming the reaction by its place, if one is out of balance or has a bad
  /// parameter.
  KINCOL_PER_ISA Reactor(const Mixture& gas, const std::vector<Reaction>& reactions,
                         const Source& noise, InCell /*profile*/ = {},
                         const std::optional<ThinLimits>& limits = {})
      : mechanism_(detail::make_mechanism(detail::table_of(gas), reactions,
                                          detail::is_quiet<Source>, limits)),
        noise_(noise) {
    detail::validate(noise_);
  }

  /// Reacts the cells of `Collider::collide_cells`, and calls on_status(k, status) for each. A
  /// refused cell is untouched. The host must apply `changes` before it uses the particles again.
  /// `step` may be the collider's.
  template <ReactingStoreFor<InCell> Particles, CellLayout Cells, CellSource CellOf,
            StatusSink OnStatus = detail::IgnoreStatuses>
  KINCOL_PER_ISA ReactionSummary react_cells(Particles&& particles, const Cells& cells,
                                             CellOf&& cell_of, std::uint64_t step, Changes& changes,
                                             OnStatus&& on_status = {}) const {
    return sweep(
        particles, cells, cell_of, step, changes, on_status,
        [](const auto& layout, const auto& work) { return detail::in_series(layout, work); });
  }

  /// The same on the host's OpenMP threads, with the same bits and the same order of changes.
  template <ReactingStoreFor<InCell> Particles, CellLayout Cells, CellSource CellOf,
            StatusSink OnStatus = detail::IgnoreStatuses>
  KINCOL_PER_ISA ReactionSummary react_cells_parallel(Particles&& particles, const Cells& cells,
                                                      CellOf&& cell_of, std::uint64_t step,
                                                      Changes& changes,
                                                      OnStatus&& on_status = {}) const {
    return sweep(
        particles, cells, cell_of, step, changes, on_status,
        [](const auto& layout, const auto& work) { return detail::in_parallel(layout, work); });
  }

private:
  template <class Particles>
  KINCOL_PER_ISA ReactionSummary sweep(Particles& particles, const auto& cells, auto& cell_of,
                                       std::uint64_t step, Changes& changes, auto& on_status,
                                       const auto& run) const {
    changes.births.clear();
    changes.deaths.clear();
    const auto layout = detail::checked_layout(cells, static_cast<std::size_t>(particles.size()));
    return detail::react_sweep<detail::dims_of<Particles, InCell>>(
        *mechanism_, detail::plain_noise(noise_), step, particles, layout, cell_of, changes,
        on_status, run);
  }

  std::shared_ptr<const detail::Mechanism> mechanism_;
  Source noise_;
};

} // namespace kincol
