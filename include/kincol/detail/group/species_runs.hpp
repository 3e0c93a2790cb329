#pragma once

// Sorts the cells of a block by species. Each species of a cell becomes one run of packets, which
// are vectors of particles. A run's last packet is filled up with places of no weight.

#include <kincol/detail/gas/transport.hpp>
#include <kincol/detail/group/block_columns.hpp>

namespace kincol::detail::inline KINCOL_ISA {

struct SpeciesRun {
  std::size_t count;
  /// How many of the cell's particles, and how many of the block's packets, come before it.
  std::size_t first;
  std::size_t first_packet;
};

template <class Shape>
class SpeciesRuns {
public:
  static constexpr std::size_t slots = Shape::mixed ? max_species : 1;
  static constexpr std::size_t width = Floats::size;

  SpeciesList<slots> present;
  /// For each cell: how many particles are of no species of the mixture.
  PerCell<double> unknown{};

  KINCOL_STAGE explicit SpeciesRuns(const BlockColumns<Shape>& columns) : columns_(columns) {
    if constexpr (Shape::mixed) {
      sort();
    } else {
      present = {columns.tile.table, 1, {}};
      for (std::size_t cell = 0, packets = 0; cell < lane_count; ++cell) {
        runs_[0][cell] = {columns.count(cell), 0, packets};
        packets += (columns.count(cell) + width - 1) / width;
      }
    }
  }

  [[nodiscard]] KINCOL_INLINE const SpeciesRun& operator()(std::size_t s, std::size_t cell) const {
    return runs_[s][cell];
  }

  /// Where in its cell the particle number i of a run is.
  [[nodiscard]] KINCOL_INLINE std::size_t source(const SpeciesRun& run, std::size_t i) const {
    return Shape::mixed ? columns_.tile.order[run.first_packet * width + i] : i;
  }

  /// Calls body(particles, i, used) for each vector of a part of a run. It starts with particle i
  /// of the run, and used(value) is zero beyond the end.
  KINCOL_INLINE void read(std::size_t s, std::size_t cell, std::size_t first, std::size_t length,
                          const auto& body) const {
    const auto& given = columns_.tile.given;
    if constexpr (Shape::mixed) {
      const Columns<Shape> whole = columns_.part(cell, 0, 0, given, given);
      const std::uint32_t* order = columns_.tile.order + runs_[s][cell].first_packet * width;
      Lanes left = static_cast<double>(static_cast<std::int64_t>(length)) - lane_numbers<double>();
      for (std::size_t i = first; i < first + length; i += lane_count, left -= double{lane_count}) {
        body(Particles<Shape, GatheredLanes>(whole, 0, {order + i}), i,
             [used = left > Lanes(0.0)](const Lanes& value)
                 KINCOL_INLINE_LAMBDA { return choose(used, value, 0.0); });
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

  /// A member of the first packet stands for that of all. This gives its values for the particles
  /// of a cell from i on, in the host's order.
  [[nodiscard]] KINCOL_INLINE auto unsorter(std::size_t cell) const {
    return [places = Shape::mixed ? places_of(cell) : nullptr,
            start = runs_[0][cell].first_packet * width](const Floats& member, std::size_t i)
               KINCOL_INLINE_LAMBDA {
                 const auto* values = reinterpret_cast<const float*>(&member);
                 return Shape::mixed ? gather(values, places + i)
                                     : load_floats<double>(values + offset_of(start + i));
               };
  }

  /// In floats, from a member of the first packet to that of a place.
  KINCOL_INLINE static std::size_t offset_of(std::size_t place) {
    return place / width * (sizeof(typename Tile<Shape>::Packet) / sizeof(float)) + place % width;
  }

private:
  [[nodiscard]] KINCOL_INLINE std::size_t* places_of(std::size_t cell) const {
    const auto& pieces = columns_.block.pieces;
    return columns_.tile.places + (pieces[cell].first - pieces[0].first) + cell * lane_count;
  }

  /// A counting sort, which keeps the host's order within a species.
  void sort() {
    const Tile<Shape>& tile = columns_.tile;
    std::array<std::array<std::uint32_t, max_species + 1>, lane_count> counts{};
    std::uint64_t seen = 0;
    for (std::size_t cell = 0; cell < columns_.block.cells; ++cell) {
      const std::uint8_t* ids = tile.species + columns_.block.pieces[cell].first;
      std::size_t* ranks = places_of(cell);
      for (std::size_t i = 0, count = columns_.count(cell); i < count; ++i) {
        ranks[i] = counts[cell][ids[i]]++;
      }
      unknown[cell] = counts[cell][unknown_species];
      for (std::size_t id = 0; id < tile.table->size(); ++id) {
        seen |= static_cast<std::uint64_t>(counts[cell][id] > 0) << id;
      }
    }
    present = species_in<slots>(*tile.table, seen);

    std::size_t packets = 0;
    for (std::size_t cell = 0; cell < lane_count; ++cell) {
      std::array<std::size_t, max_species + 1> starts;
      std::size_t before = 0;
      const auto add_run = [&](std::size_t id) {
        const SpeciesRun run{counts[cell][id], before, packets};
        starts[id] = packets * width;
        before += run.count;
        packets += (run.count + width - 1) / width;
        std::fill_n(tile.order + starts[id] + run.count, lane_count, 0U);
        return run;
      };
      for (std::size_t s = 0; s < present.size(); ++s) {
        runs_[s][cell] = add_run(present.ids[s]);
      }
      add_run(unknown_species);
      if (const std::size_t count = columns_.count(cell); count > 0) {
        const std::uint8_t* ids = tile.species + columns_.block.pieces[cell].first;
        std::size_t* places = places_of(cell);
        std::uint32_t* order = tile.order;
        for (std::size_t i = 0; i < count; ++i) {
          const std::size_t place = starts[ids[i]] + places[i];
          order[place] = static_cast<std::uint32_t>(i);
          places[i] = offset_of(place);
        }
        std::fill_n(places + count, lane_count, places[0]);
      }
    }
  }

  const BlockColumns<Shape>& columns_;
  std::array<std::array<SpeciesRun, lane_count>, slots> runs_;
};

} // namespace kincol::detail::inline KINCOL_ISA
