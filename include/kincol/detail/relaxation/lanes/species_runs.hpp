// Sorts the cells of a bundle by species, into runs, and lays the runs out in packets, which are
// vectors of particles. A long run has packets of its own. The short runs of a species share
// theirs: each cell has its lane in both halves of a packet, so that one loop serves them all.
// Places that are left over have no weight.
#pragma once

#include <kincol/detail/gas/transport.hpp>
#include <kincol/detail/relaxation/lanes/tile.hpp>
#include <kincol/detail/simd/some_lanes.hpp>

namespace kincol::detail::inline KINCOL_ISA {

struct SpeciesRun {
  std::size_t count;
  /// How many of the cell's particles come before it, and how many entries of the tile's `order`.
  std::size_t first;
  std::size_t first_listed;
  std::size_t first_packet;
  bool is_short;
}; /// The short runs of one species.
struct ShortRuns {
  /// Zero in the other cells.
  PerCell<double> counts;
  std::size_t longest;
  std::size_t first_packet;
  /// Some cell has a long run.
  bool beside_long;

  [[nodiscard]] KINCOL_INLINE std::size_t packets() const { return (longest + 1) / 2; }
};

template <class Shape>
class SpeciesRuns {
public:
  static constexpr std::size_t slots = Shape::mixed ? max_species : 1;
  static constexpr std::size_t width = Floats::size;

  SpeciesList<slots> present;
  /// 1 for each cell with a particle that is of no species of the mixture.
  PerCell<double> unknown{};

  KINCOL_STAGE explicit SpeciesRuns(const BundleColumns<Shape>& columns) : columns_(columns) {
    if constexpr (Shape::mixed) {
      sort();
    } else {
      present = {columns.tile.table, 1, {}};
      for (std::size_t cell = 0; cell < lane_count; ++cell) {
        runs_[0][cell] = {columns.count(cell), 0, 0, 0, false};
      }
    }
    lay_out();
  }

  [[nodiscard]] KINCOL_INLINE const SpeciesRun& operator()(std::size_t s, std::size_t cell) const {
    return runs_[s][cell];
  }
  [[nodiscard]] KINCOL_INLINE const ShortRuns& short_runs(std::size_t s) const { return short_[s]; }

  KINCOL_INLINE static bool is_short(const SpeciesRun& run) { return Shape::mixed && run.is_short; }

  /// Zero for a short run.
  [[nodiscard]] KINCOL_INLINE std::size_t long_count(std::size_t s, std::size_t cell) const {
    return is_short(runs_[s][cell]) ? 0 : runs_[s][cell].count;
  }

  /// Where in its cell the particle number i of a run is.
  [[nodiscard]] KINCOL_INLINE std::size_t source(const SpeciesRun& run, std::size_t i) const {
    return Shape::mixed ? columns_.tile.order[run.first_listed + i] : i;
  }

  /// Where in the packets it is: in floats, from a member of the first packet.
  [[nodiscard]] KINCOL_INLINE std::size_t offset(std::size_t s, std::size_t cell,
                                                 std::size_t i) const {
    const SpeciesRun& run = runs_[s][cell];
    return offset_of(run.first_packet * width + (is_short(run) ? i * lane_count + cell : i));
  }

  /// Calls body(particles, i, used) for each vector of a part of a long run. It starts with
  /// particle i of the run, and used(value) is zero beyond the end.
  KINCOL_INLINE void read(std::size_t s, std::size_t cell, std::size_t first, std::size_t length,
                          const auto& body) const {
    const auto& given = columns_.tile.given;
    if constexpr (Shape::mixed) {
      const Columns<Shape> whole = columns_.part(cell, 0, 0, given, given);
      const std::uint32_t* order = columns_.tile.order + runs_[s][cell].first_listed;
      Lanes left = static_cast<double>(static_cast<std::int64_t>(length)) - lane_numbers<double>();
      for (std::size_t i = first; i < first + length; i += lane_count, left -= double{lane_count}) {
        body(Particles<Shape, GatheredLanes<std::uint32_t>>(whole, 0, {order + i}), i,
             kept_where(left));
      }
    } else {
      for_each_vector(columns_.part(cell, first, length, given, given),
                      [&](const auto& particles) KINCOL_INLINE_LAMBDA {
                        body(particles, first + particles.first(),
                             [&](const Lanes& value)
                                 KINCOL_INLINE_LAMBDA { return particles.keep(value); });
                      });
    }
  }

  /// The same for the short runs, with a cell in each lane. i counts the places of their packets.
  KINCOL_INLINE void read_short(std::size_t s, const auto& body) const {
    const ShortRuns& runs = short_[s];
    if (runs.longest == 0) {
      return;
    }
    const Columns<Shape> all = columns_.across();
    // A lane that has no particle left reads one of the bundle's, and the body drops it.
    const auto& pieces = columns_.bundle.pieces;
    const Piece& some =
        *std::max_element(pieces.begin(), pieces.end(),
                          [](const Piece& a, const Piece& b) { return a.count < b.count; });
    std::array<const std::uint32_t*, lane_count> order;
    std::array<std::size_t, lane_count> last;
    std::array<std::size_t, lane_count> in_tile;
    std::array<std::size_t, lane_count> in_given;
    unrolled<lane_count>([&](std::size_t cell) KINCOL_INLINE_LAMBDA {
      static constexpr std::uint32_t first_particle = 0;
      const SpeciesRun& run = runs_[s][cell];
      const Piece& piece = run.count > 0 ? columns_.bundle.pieces[cell] : some;
      order[cell] = run.count > 0 ? columns_.tile.order + run.first_listed : &first_particle;
      last[cell] = run.count > 0 ? run.count - 1 : 0;
      in_tile[cell] = piece.first;
      in_given[cell] = columns_.tile.given.start_of(piece);
    });
    Lanes left = runs.counts.lanes();
    for (std::size_t i = 0, end = 2 * runs.packets(); i < end; ++i, left -= 1.0) {
      std::array<std::size_t, lane_count> others;
      std::array<std::size_t, lane_count> velocities;
      unrolled<lane_count>([&](std::size_t cell) KINCOL_INLINE_LAMBDA {
        const std::size_t own = order[cell][std::min(i, last[cell])];
        others[cell] = in_tile[cell] + own;
        velocities[cell] = in_given[cell] + own;
      });
      body(Particles<Shape, GatheredLanes<std::size_t>>(all, 0, {others.data()},
                                                        {velocities.data()}),
           i * lane_count, kept_where(left));
    }
  }

  /// Notes where in the packets each particle of a cell is, for its unsorter.
  KINCOL_INLINE void find_places(std::size_t cell) const {
    [[maybe_unused]] std::size_t* places = Shape::mixed ? columns_.tile.places : nullptr;
    for (std::size_t s = 0; Shape::mixed && s < present.size(); ++s) {
      const SpeciesRun run = runs_[s][cell];
      const std::uint32_t* order = columns_.tile.order + run.first_listed;
      const auto note = [&](std::size_t start, auto stride) KINCOL_INLINE_LAMBDA {
        for (std::size_t first = 0; first < run.count;
             first += width, start += offset_of(width * stride)) {
          // Backwards, since the run's last particle also stands in the places beyond it.
          unrolled<width>([&](std::size_t turn) KINCOL_INLINE_LAMBDA {
            const std::size_t i = width - 1 - turn;
            places[order[first + i]] = start + offset_of(i * stride);
          });
        }
      };
      is_short(run) ? note(offset(s, cell, 0), lane_count)
                    : note(offset(s, cell, 0), std::size_t{1});
    }
    if constexpr (Shape::mixed) {
      std::fill_n(places + columns_.count(cell), lane_count, places[0]);
    }
  }

  /// A member of the first packet stands for that of all. This gives its values for the particles
  /// of that cell from i on, in the host's order.
  [[nodiscard]] KINCOL_INLINE auto unsorter(std::size_t cell) const {
    return [places = Shape::mixed ? columns_.tile.places : nullptr,
            start = runs_[0][cell].first_packet * width](const Floats& member, std::size_t i)
               KINCOL_INLINE_LAMBDA {
                 const auto* values = reinterpret_cast<const float*>(&member);
                 return Shape::mixed ? gather(values, places + i)
                                     : load_floats<double>(values + offset_of(start + i));
               };
  }

private:
  KINCOL_INLINE static std::size_t offset_of(std::size_t place) {
    return place / width * (sizeof(typename Tile<Shape>::Packet) / sizeof(float)) + place % width;
  }

  KINCOL_INLINE static auto kept_where(const Lanes& left) {
    return [used = left > Lanes(0.0)](const Lanes& value)
               KINCOL_INLINE_LAMBDA { return select(used, value, 0.0); };
  }

  /// Keeps the host's order within a species. A counting sort would wait for its counters.
  void sort() {
    const Tile<Shape>& tile = columns_.tile;
    std::uint64_t seen = 0;
    for (std::size_t cell = 0, listed = 0; cell < lane_count; ++cell) {
      const std::size_t count = columns_.count(cell);
      std::size_t before = 0;
      for (std::size_t id = 0; id < tile.table->size(); ++id) {
        SpeciesRun& run = runs_[id][cell] = {0, before, listed, 0, false};
        if (before < count) {
          std::uint32_t* order = tile.order + listed;
          run.count =
              list_matches(order, tile.species + columns_.bundle.pieces[cell].first, count, id);
          std::fill_n(order + run.count, width, run.count > 0 ? order[run.count - 1] : 0U);
        }
        seen |= static_cast<std::uint64_t>(run.count > 0) << id;
        before += run.count;
        listed += round_up(run.count, width);
      }
      unknown[cell] = before < count ? 1.0 : 0.0;
    }
    present = species_in<slots>(*tile.table, seen);
    for (std::size_t s = 0; s < present.size(); ++s) {
      if (s != present.ids[s]) {
        runs_[s] = runs_[present.ids[s]];
      }
    }
  }

  void lay_out() {
    for (std::size_t s = 0, packets = 0; s < present.size(); ++s) {
      ShortRuns& shared = short_[s];
      shared.longest = 0;
      shared.first_packet = packets;
      shared.beside_long = false;
      for (std::size_t cell = 0; cell < lane_count; ++cell) {
        // The cell alone decides, so that its sums do not depend on the other cells.
        runs_[s][cell].is_short =
            runs_[s][cell].count <= short_run && columns_.count(cell) <= most_with_short_runs;
        const std::size_t count = runs_[s][cell].count - long_count(s, cell);
        shared.counts[cell] = static_cast<int>(count);
        shared.longest = std::max(shared.longest, count);
        shared.beside_long = shared.beside_long || !is_short(runs_[s][cell]);
      }
      packets += shared.packets();
      for (std::size_t cell = 0; cell < lane_count; ++cell) {
        runs_[s][cell].first_packet = is_short(runs_[s][cell]) ? shared.first_packet : packets;
        packets += (long_count(s, cell) + width - 1) / width;
      }
    }
  }

  const BundleColumns<Shape>& columns_;
  std::array<std::array<SpeciesRun, lane_count>, slots> runs_;
  std::array<ShortRuns, slots> short_;
};

} // namespace kincol::detail::inline KINCOL_ISA
