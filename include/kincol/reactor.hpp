// Chemical reactions, as a second operator beside the collider.
#pragma once

#include <kincol/chemistry/changes.hpp>
#include <kincol/chemistry/reaction.hpp>
#include <kincol/collider.hpp>
#include <kincol/detail/driver/chemistry.hpp>
#include <kincol/runtime_collider.hpp>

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

/// The profile of a RuntimeCollider.
struct ChosenProfile {};

template <class T>
concept ReactorProfile = Profile<T> || std::same_as<T, ChosenProfile>;

struct ReactorAccess {
  KINCOL_INLINE static const CollisionStage& stage_of(const auto& collider) {
    return collider.engine_.stage;
  }

  KINCOL_INLINE static const auto& noise_of(const auto& collider) { return collider.noise_; }
};

struct IgnoreStatuses {
  KINCOL_INLINE void operator()(std::size_t /*k*/, Status /*status*/) const {}
};

} // namespace detail

/// A step of reactions, to be called after the collisions. Like a Collider it is immutable, so any
/// number of threads may use it at once on different particles and different Changes.
template <Noise Source, detail::ReactorProfile InCell = DefaultProfile>
class Reactor {
public:
  /// Takes the gas, the noise, the profile and the limits from the collider, on all of which the
  /// rates depend. Throws std::invalid_argument, naming the reaction by its index, if one is out of
  /// balance or has a bad parameter.
  template <class Op, class Integrator>
  KINCOL_PER_ISA Reactor(const Collider<Op, Integrator, Mixture, Source, InCell>& collider,
                         const std::vector<Reaction>& reactions)
      : mechanism_(detail::make_mechanism(detail::ReactorAccess::stage_of(collider), reactions)),
        noise_(detail::ReactorAccess::noise_of(collider)) {}

  /// The same from a RuntimeCollider.
  template <std::same_as<Source> Plain>
  KINCOL_PER_ISA Reactor(
      const RuntimeCollider<Plain>& collider,
      const std::vector<Reaction>& reactions) requires std::same_as<InCell, detail::ChosenProfile>
      : mechanism_(detail::make_mechanism(detail::ReactorAccess::stage_of(collider), reactions)),
        noise_(detail::ReactorAccess::noise_of(collider)) {}

  /// For a host that has no collider, or wants other random numbers. `Quiet`, the profile and the
  /// `limits` of a Hybrid must be those of the collisions.
  KINCOL_PER_ISA Reactor(const Mixture& gas, const std::vector<Reaction>& reactions,
                         const Source& noise, InCell /*profile*/ = {},
                         const std::optional<ThinLimits>& limits = {})
      : noise_(noise) {
    detail::CollisionStage stage{.gas = detail::table_of(gas),
                                 .is_quiet = detail::is_quiet<Source>};
    if (limits) { // GCC 12 warns of copying an empty one
      stage.limits = *limits;
    }
    mechanism_ = detail::make_mechanism(stage, reactions);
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
    return react(particles, cells, cell_of, step, changes, on_status, detail::InSeries{});
  }

  /// The same on the host's OpenMP threads, with the same bits and the same order of changes.
  template <ReactingStoreFor<InCell> Particles, CellLayout Cells, CellSource CellOf,
            StatusSink OnStatus = detail::IgnoreStatuses>
  KINCOL_PER_ISA ReactionSummary react_cells_parallel(Particles&& particles, const Cells& cells,
                                                      CellOf&& cell_of, std::uint64_t step,
                                                      Changes& changes,
                                                      OnStatus&& on_status = {}) const {
    return react(particles, cells, cell_of, step, changes, on_status, detail::InParallel{});
  }

private:
  template <class Particles>
  KINCOL_PER_ISA ReactionSummary react(Particles& particles, const auto& cells, auto& cell_of,
                                       std::uint64_t step, Changes& changes, auto& on_status,
                                       auto threads) const {
    changes.births.clear();
    changes.deaths.clear();
    const auto layout = detail::checked_layout(cells, detail::size_of(particles));
    if constexpr (std::same_as<InCell, detail::ChosenProfile>) {
      if (!mechanism_->fits) {
        return detail::react_store<0>(*mechanism_, noise_, step, particles, layout, cell_of,
                                      changes, on_status, threads);
      }
    }
    return detail::react_store<detail::dims_of<Particles, InCell>>(
        *mechanism_, detail::plain_noise(noise_), step, particles, layout, cell_of, changes,
        on_status, threads);
  }

  std::shared_ptr<const detail::Mechanism> mechanism_;
  Source noise_;
};

/// Takes the profile from the choices.
template <Noise Source>
Reactor(RuntimeCollider<Source>, std::vector<Reaction>) -> Reactor<Source, detail::ChosenProfile>;

} // namespace kincol
