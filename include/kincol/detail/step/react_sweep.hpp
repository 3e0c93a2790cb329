// Between a host's store and the cell that reacts.
#pragma once

#include <kincol/detail/gas/required_fields.hpp>
#include <kincol/detail/step/cell_reader.hpp>
#include <kincol/detail/step/ledger.hpp>
#include <kincol/detail/step/members.hpp>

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
      : store_(store), gas_(*mechanism.gas), noise_(noise), reader_(store, gas_, true),
        cell_(mechanism, range_of<Particles>()) {}

  /// The cell's particles are index(0) to index(count − 1).
  Status react(std::size_t k, const Cell& cell, std::size_t count, const auto& index,
               auto& ledger) {
    const MaskedTraps masked;
    Status status = check_cell(cell, count);
    if (status != Status::ok) {
      return status;
    }
    const bool has_memory = finds_memory([&] {
      cell_.particles.resize(count);
      status = reader_.read(cell_.particles, cell_.origin, index);
      status = status == Status::ok ? cell_.react(cell, noise_) : status;
      if (status == Status::ok && !cell_.events.empty()) {
        ledger.enter(
            cell_, [&](const Particle<Dims>& one) { return birth_of(one, k); },
            [&](const Particle<Dims>& one) { return host_index(store_, one.index); });
      }
    });
    status = has_memory ? status : Status::out_of_memory;
    if (status == Status::ok && !cell_.events.empty()) {
      write();
    }
    return status;
  }

private:
  void write() {
    for (const Particle<Dims>& one : cell_.particles) {
      if (one.fate != Fate::unchanged && one.fate != Fate::changed) {
        continue;
      }
      write_velocity(store_, one.index, one.velocity);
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

  [[nodiscard]] Birth birth_of(const Particle<Dims>& one, std::size_t k) const {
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
  CellReader<Dims, Particles> reader_;
  ReactingCell<Dims> cell_;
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
          static_cast<void>(part +=
                            Report{.status = status}); // nvcc takes the sum for a new Summary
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
