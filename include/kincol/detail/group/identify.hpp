#pragma once

// Readies the particles of a molecular gas, each time that they are read into a tile.

#include <kincol/detail/gas/transport.hpp>
#include <kincol/detail/group/tile.hpp>

#include <functional>
#include <numeric>

namespace kincol::detail::inline KINCOL_ISA {

/// The species of the particles whose own is not in the mixture.
inline constexpr std::size_t unknown_species = max_species;

/// Gives each particle its mass, and zero for an energy that its species lacks, whatever the host
/// keeps there.
template <class Shape>
KINCOL_STAGE void identify(Tile<Shape>& tile, const Run& run, const GasTable& table) {
  const auto column = [&]<class Field>(Field /*field*/, std::size_t next = 0) {
    return tile.others[Shape::template column<Field> + next].data() + run.first;
  };
  if constexpr (!Shape::mixed) {
    unrolled<Shape::kinds>([&](auto kind) {
      std::fill_n(column(fields::Rotation{}, kind), table.has(kind, 0) ? 0 : run.count, 0.0);
    });
  } else {
    // These loops run on to the end of a vector. What lies there is read later, or never.
    double* ids = column(fields::Species{});
    double* masses = column(fields::Mass{});
    std::fill_n(ids + run.count, lane_count, run.count > 0 ? ids[0] : 0.0);
    Words bits(0);
    for (std::size_t i = 0; i < run.count; i += lane_count) {
      const Lanes given = Lanes::load_unaligned(ids + i);
      const Lanes id =
          choose((given >= Lanes(0.0)) & (given < Lanes(static_cast<double>(table.size()))), given,
                 static_cast<double>(unknown_species));
      id.store_unaligned(ids + i);
      Lanes(1.0).store_unaligned(masses + i);
      const Lanes two_to_id =
          reinterpret<double>(reinterpret<std::uint64_t>(id + (0x1p52 + 1023)) << mantissa_width);
      bits = bits | reinterpret<std::uint64_t>(two_to_id + 0x1p52);
    }
    PerCell<std::uint64_t> seen;
    bits.store_aligned(seen.values.data());
    const std::uint64_t present =
        std::reduce(seen.values.begin(), seen.values.end(), std::uint64_t{0}, std::bit_or{});
    tile.species_seen |= present;

    const auto roster = roster_of<max_species>(table, present);
    for (std::size_t s = 0; s < roster.size(); ++s) {
      const auto set = [&](double* values, const Lanes& value) {
        const Lanes own(static_cast<double>(roster.ids[s]));
        for (std::size_t i = 0; i < run.count; i += lane_count) {
          choose(Lanes::load_unaligned(ids + i) == own, value, Lanes::load_unaligned(values + i))
              .store_unaligned(values + i);
        }
      };
      if (roster.mass(s) != 1) {
        set(masses, roster.mass(s));
      }
      unrolled<Shape::kinds>([&](auto kind) {
        if (!roster.has(kind, s)) {
          set(column(fields::Rotation{}, kind), 0.0);
        }
      });
    }
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
