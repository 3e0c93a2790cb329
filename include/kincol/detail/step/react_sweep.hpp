// Between a host's store and the cell that reacts.
#pragma once

#include <kincol/detail/gas/required_fields.hpp>
#include <kincol/detail/step/ledger.hpp>
#include <kincol/detail/step/members.hpp>
#include <kincol/moments.hpp>
#include <kincol/stores/selection.hpp>
#include <kincol/stores/soa_view.hpp>
#include <new>

namespace kincol::detail::inline KINCOL_ISA {

/// Fails, naming the field, unless the store has all that reactions read and write.
template <class Particles>
void require_reacting_fields(Particles& store, const GasTable& gas) {
  require_fields<true>(store, gas);
  if (!is_writable(store, fields::Species{})) {
    fail("the species are const, but reactions must change them");
  }
}

/// Reacts cells of one store, on one thread.
template <std::size_t Dims, class Particles>
class StoreReactor {
public:
  StoreReactor(Particles& store, const Mechanism& mechanism, const BlockSource& noise)
      : store_(store), gas_(*mechanism.gas), noise_(noise),
        cell_(mechanism, range_of<Particles>()) {
    for (std::size_t s = 0; s < gas_.size(); ++s) {
      energy_masks_[s] = {gas_.has(rotational, s) ? ~std::uint64_t{0} : 0,
                          gas_.has(vibrational, s) ? ~std::uint64_t{0} : 0};
    }
  }

  /// The cell's particles are index(0) to index(count − 1).
  Status react(std::size_t k, const Cell& cell, std::size_t count, const auto& index,
               auto& ledger) {
    const MaskedTraps masked;
    if (count < 2) {
      return Status::too_few_particles;
    }
    if (!is_zero_or_positive(cell.dt) || !is_positive(cell.number_density)) {
      return is_zero_or_positive(cell.dt) ? Status::invalid_density : Status::invalid_time_step;
    }
    if (!is_zero_or_positive(cell.width) || cell.dimensions < 0 || cell.dimensions > 3) {
      return Status::invalid_width;
    }
    Status status = Status::ok;
    const bool has_memory = finds_memory([&] {
      status = read(count, index);
      status = status == Status::ok ? cell_.react(cell, noise_) : status;
      if (status == Status::ok && !cell_.events.empty()) {
        ledger.enter(
            cell_, [&](const Reactant<Dims>& one) { return birth_of(one, k); },
            [&](const Reactant<Dims>& one) { return host_index(store_, one.index); });
      }
    });
    status = has_memory ? status : Status::out_of_memory;
    if (status == Status::ok && !cell_.events.empty()) {
      write();
    }
    return status;
  }

private:
  using Read = FieldList<fields::Weight, fields::Position, fields::Species, fields::Rotation,
                         fields::Vibration>;

  Status read(std::size_t count, const auto& index) {
    cell_.particles.resize(count);
    for (std::size_t i = 0; i < count; ++i) {
      cell_.particles[i].index = index(i);
      if constexpr (!LaidOutAs<Particles, SoaView>) {
        prefetch_one(store_, cell_.particles[i].index);
        Read::for_each(
            [&](auto field) { prefetch_field_of(store_, field, cell_.particles[i].index); });
      }
    }
    LoopCopy<Particles> store = store_;
    const std::size_t first = cell_.particles[0].index;
    const double weight = field_or<fields::Weight>(1.0, store, first);
    unrolled<Dims>([&](auto d) { cell_.origin[d] = coordinate(store, first, d); });
    for (Reactant<Dims>& one : cell_.particles) {
      if (const double own = field_or<fields::Weight>(1.0, store, one.index);
          Reads<Particles, fields::Weight> && !is_within(own / weight, 1 - 1e-13, 1 + 1e-13)) {
        return is_positive(own) && is_positive(weight) ? Status::unequal_weights
                                                       : Status::invalid_weight;
      }
      one.species = static_cast<std::size_t>(fields::Species::get(store, one.index));
      if (one.species >= gas_.size()) {
        return Status::invalid_species;
      }
      one.velocity = triple_of(VelocityOf<Particles>(store.velocity(one.index)));
      unrolled<Dims>([&](auto d) { one.y[d] = coordinate(store, one.index, d) - cell_.origin[d]; });
      one.energies = {
          if_it_has(rotational, one.species, field_or<fields::Rotation>(0.0, store, one.index)),
          if_it_has(vibrational, one.species,
                    field_or<fields::Vibration>(0.0, store, one.index) -
                        gas_.zero_points[one.species])};
      one.fate = Fate::unchanged;
      one.levels = 0;
    }
    return is_positive(weight) ? Status::ok : Status::invalid_weight;
  }

  /// Zero for an energy that the species lacks, whatever the host keeps there. A branch would be
  /// mispredicted.
  [[nodiscard]] double if_it_has(std::size_t kind, std::size_t species, double energy) const {
    return std::bit_cast<double>(std::bit_cast<std::uint64_t>(energy) &
                                 energy_masks_[species][kind]);
  }

  static double coordinate(auto& store, std::size_t i, std::size_t d) {
    return static_cast<double>(fields::Position::get(store, i).data()[d]);
  }

  void write() {
    using Velocity = VelocityOf<Particles>;
    using Scalar = typename Velocity::Scalar;
    for (const Reactant<Dims>& one : cell_.particles) {
      if (one.fate != Fate::unchanged && one.fate != Fate::changed) {
        continue;
      }
      const auto [x, y, z] = one.velocity;
      store_.set_velocity(one.index, Velocity(static_cast<Scalar>(x), static_cast<Scalar>(y),
                                              static_cast<Scalar>(z)));
      if (one.fate == Fate::changed) {
        const std::size_t old_modes =
            quanta_of(
                gas_.species[static_cast<std::size_t>(fields::Species::get(store_, one.index))]
                    .vibration)
                .size();
        const auto levels = cell_.levels_of(one);
        fields::Species::set(store_, one.index, 0, static_cast<double>(one.species));
        if (gas_.any_has(rotational)) {
          set_if_kept<fields::Rotation>(store_, one.index, 0, one.energies[rotational]);
        }
        if (gas_.any_has(vibrational)) {
          set_if_kept<fields::Vibration>(store_, one.index, 0,
                                         one.energies[vibrational] + gas_.zero_points[one.species]);
        }
        for (std::size_t mode = 0; mode < std::max(old_modes, levels.size()); ++mode) {
          set_if_kept<fields::Levels>(store_, one.index, mode,
                                      mode < levels.size() ? levels[mode] : 0.0);
        }
      }
    }
  }

  [[nodiscard]] Birth birth_of(const Reactant<Dims>& one, std::size_t k) const {
    Birth birth{.parent = host_index(store_, one.index),
                .species = one.species,
                .rotational_energy = one.energies[rotational],
                .vibrational_energy = one.energies[vibrational] + gas_.zero_points[one.species],
                .cell = k};
    copy_into(birth.velocity, one.velocity);
    const auto levels = cell_.levels_of(one);
    std::transform(levels.begin(), levels.end(), birth.vibrational_levels.begin(),
                   [](double level) { return static_cast<int>(std::min(level, 2e9)); });
    return birth;
  }

  Particles& store_;
  const GasTable& gas_;
  const BlockSource& noise_;
  ReactingCell<Dims> cell_;
  PerSpecies<std::array<std::uint64_t, 2>, max_species> energy_masks_;
};

/// One call of a Reactor. run(layout, work) is in_series or in_parallel.
template <std::size_t Dims, class Particles, class Source>
ReactionSummary react_sweep(const Mechanism& mechanism, const Source& noise, std::uint64_t step,
                            Particles& store, const auto& layout, auto& cell_of, auto& changes,
                            auto& on_status, const auto& run) {
  require_reacting_fields(store, *mechanism.gas);
  const StreamBlocks<Source> blocks(noise, reaction_step(step));
  ReactionSummary summary;
  Ledger ledger(changes, summary, mechanism.reactions);
  const Summary cells = run(layout, [&](std::size_t begin, std::size_t end, IdWatch& ids) {
    Summary part;
    StoreReactor<Dims, Particles> reactor(store, mechanism, blocks);
    for_each_member_list(
        store, layout, begin, end, cell_of, ids,
        [&](std::size_t k, const Cell& cell, Status status, std::size_t count, const auto& index) {
          status = status == Status::ok ? reactor.react(k, cell, count, index, ledger) : status;
          part += Report{.status = status};
          on_status(k, status);
        });
    return part;
  });
  summary.repeated_ids = cells.repeated_ids;
  for (std::size_t status = 0; status < status_count; ++status) {
    summary.statuses[status] = cells.count(static_cast<Status>(status));
  }
  return summary;
}

} // namespace kincol::detail::inline KINCOL_ISA
