// The ScaledParticles of any gas, as floats and sorted by species. Only conservation needs double:
// a cell's moments have a noise of 1/√N, and the normals are floats already.
#pragma once

#include <kincol/detail/particles/checks.hpp>
#include <kincol/detail/relaxation/lanes/bundle_random.hpp>
#include <kincol/detail/relaxation/mixture/species_moments.hpp>
#include <kincol/detail/relaxation/scaled_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Shape, bool WithUniforms>
class SortedRuns {
public:
  static constexpr std::size_t dims = Shape::dims;
  static constexpr std::size_t kinds = Shape::kinds;
  using Layout = GasLayout<Lanes, dims, kinds, SpeciesRuns<Shape>::slots, Shape::has_weights>;

  /// Refuses the cells with an unusable species, weight or energy.
  SortedRuns(const BundleColumns<Shape>& columns, const Scaling<Lanes, dims>& scaling,
             const Range& range, CellStatus<Lanes>& status)
      : columns_(columns), runs_(columns), packets_(columns.tile.packets), random_(columns, runs_),
        most_energy_(range.most_energy), next_write_(columns.tile.writes) {
    status.require(runs_.unknown.lanes() == Lanes(0.0), Status::invalid_species);
    if constexpr (kinds > 0) {
      per_energy_ = scaling.per_speed * scaling.per_speed * (1 / runs_.present.table->unit_mass);
    }
    for (std::size_t s = 0; s < species().size(); ++s) {
      weigh(s, status);
    }
    fill(scaling, status);
  }

  [[nodiscard]] const auto& species() const { return runs_.present; }
  [[nodiscard]] Lanes weight_unit(std::size_t s) const {
    return Layout::weighted ? units_[s] : Lanes(1.0);
  }
  [[nodiscard]] const SpeciesTotals<Lanes, kinds>& totals(std::size_t s) const {
    return totals_[s];
  }

  // The loops

  template <class Sums>
  Sums sum(std::size_t s, const auto& coefficients, const auto& body,
           const LaneMask& where = LaneMask(true)) {
    return visit<Sums>(s, coefficients, where,
                       [&](std::span<Packet> packets, const auto& /*part*/, const auto& k,
                           auto& sums) KINCOL_INLINE_LAMBDA {
                         for (Packet& packet : packets) {
                           body(packet, k, sums);
                         }
                       });
  }

  template <class Sums = Nothing>
  Sums map(std::size_t s, const auto& coefficients, const auto& body) {
    return sum<Sums>(s, coefficients, body);
  }

  template <class Sums = Nothing>
  Sums map(std::size_t s, const auto& coefficients, const auto& body, const LaneMask& where) {
    return visit<Sums>(s, Joined{coefficients, select(where, 1.0, 0.0)}, where,
                       [&]<class Part>(std::span<Packet> packets, const Part& /*part*/,
                                       const auto& k, auto& sums) KINCOL_INLINE_LAMBDA {
                         for (Packet& packet : packets) {
                           [[maybe_unused]] const Triple<Floats> old = packet.c;
                           body(packet, k.first, sums);
                           if constexpr (std::same_as<Part, AllShort>) {
                             packet.c = select_each(k.second > Floats(0.0F), packet.c, old);
                           }
                         }
                       });
  }

  void update(std::size_t s, const auto& coefficients, const auto& body) {
    visit<Nothing>(s, Joined{coefficients, random_.dither(0x1p-24)}, LaneMask(true),
                   [&](std::span<Packet> packets, const auto& part, const auto& k, Nothing /*sums*/)
                       KINCOL_INLINE_LAMBDA {
                         const auto draws_of = random_.template update_draws<WithUniforms>(s, part);
                         for (std::size_t i = 0; i < packets.size(); ++i) {
                           Draws<Floats> draws = draws_of(i);
                           draws.uniform += k.second;
                           body(packets[i], k.first, draws);
                         }
                       });
  }

  template <class Sums>
  Sums pick(std::size_t s, const auto& coefficients, const auto& body) {
    return visit<Sums>(s, Joined{coefficients, random_.dither(0x1p-31) + 0x1p-32}, LaneMask(true),
                       [&](std::span<Packet> packets, const auto& part, const auto& k,
                           auto& sums) KINCOL_INLINE_LAMBDA {
                         std::array<RotorDraws<Floats>, chunk_particles / width + 2> draws;
                         random_.rotor_draws(draws.data(), packets.size(), s, part);
                         for (std::size_t i = 0; i < packets.size(); ++i) {
                           body(packets[i], k.first,
                                RotorDraws<Floats>{draws[i].uniform + k.second, draws[i].energy},
                                sums);
                         }
                       });
  }

  [[nodiscard]] const BundleRandom<Shape>& random() const { return random_; }
  [[nodiscard]] const Triangle<Lanes>& unit_strain() const { return random_.unit_strain(); }

  // Single oscillators, in the gas's units

  [[nodiscard]] std::size_t count(std::size_t s, std::size_t cell) const {
    return runs_(s, cell).count;
  }

  [[nodiscard]] PickedOscillator<dims> oscillator(std::size_t s, std::size_t cell,
                                                  std::size_t i) const {
    const std::size_t at = columns_.bundle.pieces[cell].first + runs_.source(runs_(s, cell), i);
    const auto& others = columns_.tile.others;
    PickedOscillator<dims> molecule{
        1.0, others[Shape::energy_column + vibrational][at] - zero_point(s), {}};
    if constexpr (Layout::weighted) {
      molecule.weight = others[Shape::weight_column][at];
    }
    unrolled<dims>([&](auto d) { molecule.y[d] = *value(packets_->y[d], s, cell, i); });
    return molecule;
  }

  /// Notes what the store is to get, if the step ends well.
  void set_vibration(std::size_t s, std::size_t cell, std::size_t i, double energy,
                     const double* levels) {
    const PickedOscillator<dims> old = oscillator(s, cell, i);
    vibration_gains_[cell] += old.weight * (energy - old.energy);
    out_of_range_[cell] += is_within(energy, 0.0, most_energy_) ? 0 : 1;
    *value(packets_->e[vibrational], s, cell, i) =
        static_cast<float>(min(energy * lane_of(per_energy_, cell), most_scaled_energy));
    const std::size_t source =
        columns_.bundle.pieces[cell].source + runs_.source(runs_(s, cell), i);
    *next_write_++ = {source, energy + zero_point(s), -1, static_cast<std::uint8_t>(cell)};
    for (std::size_t mode = 0; mode < quanta_of(species().species(s).vibration).size(); ++mode) {
      *next_write_++ = {source, levels[mode], static_cast<std::int16_t>(mode),
                        static_cast<std::uint8_t>(cell)};
    }
  }

  [[nodiscard]] std::span<VibrationWrite> vibration_writes() const {
    return {columns_.tile.writes, next_write_};
  }

  /// Puts the velocities and rotational energies into the tile's columns, in the host's order.
  [[nodiscard]] KINCOL_STAGE Updated<Lanes, dims> finish() const {
    const Tile<Shape>& tile = columns_.tile;
    const bool rotates = kinds > 0 && tile.table->any_has(rotational);
    [[maybe_unused]] double* rotation =
        rotates ? tile.copied_others[Shape::energy_column + rotational] : nullptr;
    const PerCell<double> units = per_cell(1.0 / per_energy_);
    using Sums = Joined<EnergySums<Lanes, dims>, PerKind<Lanes, kinds == 0 ? 0 : 2>>;
    const Sums all = sum_cells<Sums, double>(
        [&](std::size_t cell) { return runs_.unknown[cell] == 0 ? columns_.count(cell) : 0; },
        [&](std::size_t cell, std::size_t first, std::size_t length,
            Sums& sums) KINCOL_INLINE_LAMBDA {
          if (first == 0) {
            runs_.find_places(cell);
          }
          const auto unsorted = runs_.unsorter(cell);
          const Packet& packet = *packets_;
          const Lanes unit(units[cell]);
          [[maybe_unused]] const Lanes most(most_energy_);
          [[maybe_unused]] const std::size_t start = columns_.bundle.pieces[cell].first + first;
          for_each_vector(
              columns_.part(cell, first, length, tile.copied, tile.copied),
              [&](const auto& particles) KINCOL_INLINE_LAMBDA {
                const std::size_t i = first + particles.first();
                const Triple<Lanes> c = particles.keep(
                    {unsorted(packet.c[0], i), unsorted(packet.c[1], i), unsorted(packet.c[2], i)});
                particles.store(c);
                sums.first.add(particles.weigh(c), c, particles.y());
                if constexpr (kinds > 0) {
                  if (rotates) {
                    const Lanes drawn = unsorted(packet.drawn, i) * unit;
                    const Lanes old = particles.energy(rotational);
                    const LaneMask is_picked = drawn >= Lanes(0.0);
                    particles.store(rotation + start, select(is_picked, drawn, old));
                    sums.second[0] +=
                        particles.keep(particles.times_weight(select(is_picked, drawn - old, 0.0)));
                    sums.second[1] += particles.keep(select(drawn > most, 1.0, 0.0));
                  }
                }
              });
        });
    Updated<Lanes, dims> updated{all.first, 0.0, 0.0};
    if constexpr (kinds > 0) {
      PerCell<double> gains;
      std::copy(vibration_gains_.begin(), vibration_gains_.end(), gains.values.begin());
      updated.internal_gain = all.second[0] + gains.lanes();
      updated.out_of_range = all.second[1] + out_of_range_.lanes();
    }
    return updated;
  }

private:
  using Packet = typename Tile<Shape>::Packet;
  static constexpr std::size_t width = Floats::size;
  /// Only a particle of next to no weight, or a gas that is next to frozen, gets beyond these.
  /// Floats must hold their powers.
  static constexpr double most_scaled = 1e8;
  static constexpr double most_scaled_energy = 1e14;

  /// About as many loops as a step has. They leave memory idle, and so fetch the next group.
  static constexpr std::size_t loops = 4 + (kinds > 0 ? 5 : 0) + (Shape::mixed ? 1 : 0);

  /// Calls loop(packets, part, k, sums) on the packets of a species. The part is AllShort or a
  /// LongChunk.
  template <class Sums, class Record>
  KINCOL_STAGE Sums visit(std::size_t s, const Record& coefficients, const LaneMask& where,
                          const auto& loop) {
    const Coefficients<float, Record> kept(coefficients);
    const ShortRuns& shared = runs_.short_runs(s);
    Sums totals = Shape::mixed && !shared.beside_long ? zeroed<Sums>()
                                                      : visit_long<Sums>(s, kept, where, loop);
    if constexpr (Shape::mixed) {
      if (shared.longest > 0) {
        auto sums = zeroed<Rebound<Sums, Lanes, Floats>>();
        loop({packets_ + shared.first_packet, shared.packets()}, AllShort{}, kept.of_all(), sums);
        const LaneMask is_short = shared.counts.lanes() > Lanes(0.0);
        zip([&](Lanes& total, const Floats& sum)
                KINCOL_INLINE_LAMBDA { total = select(is_short, sum_of_halves(sum), total); },
            totals, sums);
        fetch_ahead(shared.longest * lane_count);
      }
    }
    if constexpr (Layout::weighted) {
      zip([&](Lanes& total) KINCOL_INLINE_LAMBDA { total *= units_[s]; }, totals);
    }
    return totals;
  }

  template <class Sums>
  KINCOL_INLINE Sums visit_long(std::size_t s, const auto& kept, const LaneMask& where,
                                const auto& loop) {
    const PerCell<double> is_taken = per_cell(select(where, 1.0, 0.0));
    return sum_cells<Sums, float>(
        [&](std::size_t cell) { return is_taken[cell] != 0 ? runs_.long_count(s, cell) : 0; },
        [&](std::size_t cell, std::size_t first, std::size_t length, auto& sums)
            KINCOL_INLINE_LAMBDA {
              loop({packets_ + runs_(s, cell).first_packet + first / width,
                    (length + width - 1) / width},
                   LongChunk{cell, first, length}, kept.of(cell), sums);
              fetch_ahead(length);
            });
  }

  KINCOL_INLINE void fetch_ahead(std::size_t visited) {
    if (columns_.tile.given.are_the_stores && (visited_ += visited) >= 32 * loops) {
      columns_.port.prefetch(std::exchange(visited_, 0) / loops);
    }
  }

  KINCOL_STAGE void weigh(std::size_t s, CellStatus<Lanes>& status) {
    PerCell<double> counts;
    for (std::size_t cell = 0; cell < lane_count; ++cell) {
      counts[cell] = static_cast<double>(static_cast<std::int64_t>(count(s, cell)));
    }
    SpeciesTotals<Lanes, kinds>& own = totals_[s];
    own.weight = own.weight_squares = counts.lanes();
    if constexpr (Layout::weighted) {
      const auto adder = [](std::array<Lanes, 2>& powers) KINCOL_INLINE_LAMBDA {
        return [&powers](const auto& particles, std::size_t /*i*/, const auto& used)
                   KINCOL_INLINE_LAMBDA {
                     const Lanes w = used(particles.get(Shape::weight_column));
                     powers = {powers[0] + w, multiply_add(w, w, powers[1])};
                   };
      };
      auto sums = sum_cells<std::array<Lanes, 2>, double>(
          [&](std::size_t cell) { return runs_.long_count(s, cell); },
          [&](std::size_t cell, std::size_t first, std::size_t length, std::array<Lanes, 2>& powers)
              KINCOL_INLINE_LAMBDA { runs_.read(s, cell, first, length, adder(powers)); });
      if constexpr (Shape::mixed) {
        runs_.read_short(s, adder(sums));
      }
      const LaneMask is_there = counts.lanes() > Lanes(0.0);
      status.require((!is_there) | (sums[0] > Lanes(1e-100)), Status::invalid_weight);
      own.weight = sums[0];
      own.weight_squares = sums[1];
      units_[s] = select(is_there, own.weight / counts.lanes(), 1.0);
    }
  }

  /// Takes a cell's long runs one after the other, while the cell is in the first cache.
  KINCOL_STAGE void fill(const Scaling<Lanes, dims>& scaling, CellStatus<Lanes>& status) {
    const Coefficients<double, Scaling<Lanes, dims>> kept(scaling);
    Each<Layout, PerKind<PerCell<double>, kinds>> energies;
    for (std::size_t s = 0; s < species().size(); ++s) {
      auto sums = zeroed<PerKind<Lanes, kinds>>();
      if constexpr (Shape::mixed) {
        sums = fill_packets(
            packets_ + runs_.short_runs(s).first_packet, s, scaling, weight_unit(s), per_energy_,
            [&](const auto& body) KINCOL_INLINE_LAMBDA { runs_.read_short(s, body); });
      }
      unrolled<kinds>([&](auto kind) { energies[s][kind].set(sums[kind]); });
    }
    for (std::size_t cell = 0; cell < lane_count; ++cell) {
      for (std::size_t s = 0;
           columns_.count(cell) > (Shape::mixed ? short_run : 0) && s < species().size(); ++s) {
        if (const std::size_t count = runs_.long_count(s, cell); count > 0) {
          Packet* packets = packets_ + runs_(s, cell).first_packet;
          // The loop may fill only the first half of the last packet.
          zip([](Floats& member) KINCOL_INLINE_LAMBDA { member = 0.0F; },
              packets[(count - 1) / width]);
          const auto sums = fill_packets(
              packets, s, kept.of(cell), lane_of(weight_unit(s), cell), lane_of(per_energy_, cell),
              [&](const auto& body) KINCOL_INLINE_LAMBDA { runs_.read(s, cell, 0, count, body); });
          unrolled<kinds>([&](auto kind) { energies[s][kind][cell] = sum_of_lanes(sums[kind]); });
        }
      }
    }
    for (std::size_t s = 0; s < species().size(); ++s) {
      unrolled<kinds>([&](auto kind) {
        const Lanes total = energies[s][kind].lanes();
        status.require(
            is_within(abs(total) / max(totals_[s].weight, tiny), 0.0, std::min(1e90, most_energy_)),
            Status::invalid_energy);
        totals_[s].energies[kind] = total * per_energy_;
      });
    }
  }

  /// With the particles that read(body) gives. Returns Σ w e of each lane, which is out of all
  /// range if an energy is too low. An energy that the species lacks is zero, whatever the host
  /// keeps there.
  KINCOL_INLINE PerKind<Lanes, kinds> fill_packets(Packet* packets, std::size_t s,
                                                   const Scaling<Lanes, dims>& scaling,
                                                   const Lanes& unit_weight, const Lanes per_energy,
                                                   const auto& read) {
    const Lanes per_weight = 1.0 / unit_weight;
    std::array<bool, kinds> has{};
    unrolled<kinds>([&](auto kind) { has[kind] = species().has(kind, s); });
    const std::array<Lanes, 2> ground{0.0, kinds > vibrational ? zero_point(s) : 0.0};
    const Lanes least = kinds > vibrational ? species().table->least_energy(species().ids[s]) : 0.0;

    auto sums = zeroed<PerKind<Lanes, kinds>>();
    Lanes lowest(0.0);
    read([&](const auto& particles, std::size_t i, const auto& used) KINCOL_INLINE_LAMBDA {
      PerKind<Lanes, kinds> e;
      unrolled<kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
        e[kind] = has[kind] ? used(particles.energy(kind) - ground[kind]) : Lanes(0.0);
        sums[kind] += Layout::weighted ? used(particles.times_weight(e[kind])) : e[kind];
        lowest = min(lowest, e[kind]);
      });
      const Triple<Lanes> c = scaled(scaling.per_speed, particles.relative_to(scaling.mean));
      const Lanes w = Layout::weighted ? particles.times_weight(per_weight) : 1.0;

      Packet& p = packets[i / width];
      const auto put = [&](Floats& to, const Lanes& value) KINCOL_INLINE_LAMBDA {
        store_floats(reinterpret_cast<float*>(&to) + i % width, value);
      };
      const auto held = [](const Lanes& value) KINCOL_INLINE_LAMBDA {
        return Layout::weighted ? clamp(value, -most_scaled, most_scaled) : value;
      };
      unrolled<3>([&](auto d) KINCOL_INLINE_LAMBDA { put(p.c[d], held(c[d])); });
      unrolled<dims>([&](auto d) KINCOL_INLINE_LAMBDA {
        put(p.y[d], held(particles.keep(scaling.axes[d].at(particles.y()))));
      });
      put(p.w, used(w));
      unrolled<kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
        put(p.e[kind], min(e[kind] * per_energy, most_scaled_energy));
      });
      if constexpr (kinds > 0) {
        if (!has[rotational]) {
          put(p.drawn, -1.0); // the others' are set when they are picked
        }
      }
    });
    if constexpr (kinds > 0) {
      sums[0] = select(lowest < least, 1e300, sums[0]);
    }
    return sums;
  }

  [[nodiscard]] double zero_point(std::size_t s) const {
    return species().table->zero_points[species().ids[s]];
  }

  /// Of particle i of a run, where `member` is of the first packet.
  [[nodiscard]] float* value(Floats& member, std::size_t s, std::size_t cell, std::size_t i) const {
    return reinterpret_cast<float*>(&member) + runs_.offset(s, cell, i);
  }

  const BundleColumns<Shape>& columns_;
  SpeciesRuns<Shape> runs_;
  Packet* packets_;
  BundleRandom<Shape> random_;
  double most_energy_;
  std::size_t visited_ = 0;
  Lanes per_energy_ = 1.0;
  Each<Layout> units_;
  Each<Layout, SpeciesTotals<Lanes, kinds>> totals_;

  VibrationWrite* next_write_;
  /// The gains of 10⁷ molecules would lose digits in double.
  std::array<long double, lane_count> vibration_gains_{};
  PerCell<double> out_of_range_{};
};

} // namespace kincol::detail::inline KINCOL_ISA
