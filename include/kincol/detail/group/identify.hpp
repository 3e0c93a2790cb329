#pragma once

// Readies the particles of a molecular gas, each time that they are read into a tile.

#include <kincol/detail/group/tile.hpp>
#include <kincol/detail/kernels/by_species.hpp>

#include <algorithm>

namespace kincol::detail::inline KINCOL_ISA {

/// The species of the particles whose own is not in the mixture.
inline constexpr std::size_t unknown_species = max_species;

/// Replaces ids beyond a table of this size, and returns a bit for each id. It runs on to the end
/// of a vector: what lies there is read later, or never.
inline std::uint64_t check_ids(double* ids, std::size_t count, std::size_t table_size) {
  const Lanes end(static_cast<double>(table_size));
  Words bits(0);
  Lanes(count > 0 ? ids[0] : 0.0).store_unaligned(ids + count);
  for (std::size_t i = 0; i < count; i += lane_count) {
    const Lanes given = Lanes::load_unaligned(ids + i);
    const Lanes id =
        choose((given >= Lanes(0.0)) & (given < end), given, static_cast<double>(unknown_species));
    id.store_unaligned(ids + i);
    const Lanes two_to_id =
        reinterpret<double>(reinterpret<std::uint64_t>(id + (0x1p52 + 1023)) << mantissa_width);
    bits = bits | reinterpret<std::uint64_t>(two_to_id + 0x1p52);
  }
  PerCell<std::uint64_t> seen;
  bits.store_aligned(seen.values.data());
  std::uint64_t found = 0;
  for (const std::uint64_t lane : seen.values) {
    found |= lane;
  }
  return found;
}

/// Sets Count columns, from `first_column` on, to make(particles, values). values_of(slot) gives
/// Count numbers for the species of each particle.
template <std::size_t Count, class Shape>
void fill_by_species(Tile<Shape>& tile, const Run& run, const SpeciesList<max_species>& present,
                     std::size_t first_column, const auto& values_of, const auto& make) {
  const auto kept = [&](std::size_t s) {
    std::array<PerCell<double>, Count> values{};
    zip([](PerCell<double>& to, double value) { to[0] = value; }, values, values_of(s));
    return values;
  };
  auto lookup = by_species<std::array<Lanes, Count>, Shape>(kept, present, 0);
  for_each_vector(tile.columns(run), [&](const auto& particles) {
    const std::array<Lanes, Count> made = make(particles, lookup(particles));
    unrolled<Count>([&](std::size_t k) {
      made[k].store_unaligned(&tile.copied_others[first_column + k][run.first + particles.first()]);
    });
  });
  for (std::size_t column = first_column; column < first_column + Count; ++column) {
    tile.others[column] = tile.copied_others[column].data();
  }
}

/// Counts the vibrational energies from the ground state.
template <class Shape>
void remove_zero_points(Tile<Shape>& tile, const Run& run,
                        const SpeciesList<max_species>& present) {
  fill_by_species<1>(
      tile, run, present, Shape::template column<fields::Vibration>,
      [&](std::size_t s) { return std::array{present.table->zero_points[present.ids[s]]}; },
      [](const auto& particles, const auto& zero_point) {
        return std::array{particles.energy(vibrational) - zero_point[0]};
      });
}

/// Gives each particle its mass, and zero for those of the first Kinds of energy that its species
/// lacks. Their columns follow that of the mass.
template <std::size_t Kinds, class Shape>
void fill_masses(Tile<Shape>& tile, const Run& run, const SpeciesList<max_species>& present) {
  constexpr std::size_t mass_column = Shape::template column<fields::Mass>;
  if constexpr (Kinds > 0) {
    constexpr std::size_t first_energy = Shape::template column<fields::Rotation>;
    static_assert(first_energy == mass_column + 1);
  }
  fill_by_species<1 + Kinds>(
      tile, run, present, mass_column,
      [&](std::size_t s) {
        std::array<double, 1 + Kinds> values{present.mass(s)};
        unrolled<Kinds>([&](auto kind) { values[1 + kind] = present.has(kind, s) ? 1.0 : 0.0; });
        return values;
      },
      [](const auto& particles, std::array<Lanes, 1 + Kinds> values) {
        unrolled<Kinds>([&](auto kind) {
          values[1 + kind] = choose(values[1 + kind] > Lanes(0.0), particles.energy(kind), 0.0);
        });
        return values;
      });
}

/// Gives each particle its mass, and zero for an energy that its species lacks, whatever the host
/// keeps there.
template <class Shape>
KINCOL_STAGE void identify(Tile<Shape>& tile, const Run& run, const GasTable& table) {
  if constexpr (Shape::mixed) {
    const std::uint64_t found =
        check_ids(tile.copied_others[Shape::template column<fields::Species>].data() + run.first,
                  run.count, table.size());
    tile.species_seen |= found;
    const auto present = species_in<max_species>(table, found);
    if (present.all_have(rotational) && (Shape::kinds < 2 || present.all_have(vibrational))) {
      fill_masses<0>(tile, run, present);
    } else {
      fill_masses<Shape::kinds>(tile, run, present);
    }
  } else {
    constexpr std::size_t first_energy = Shape::template column<fields::Rotation>;
    for (std::size_t kind = 0; kind < Shape::kinds; ++kind) {
      if (!table.has(kind, 0)) {
        auto& zeros = tile.copied_others[first_energy + kind];
        std::fill_n(zeros.data() + run.first, run.count, 0.0);
        tile.others[first_energy + kind] = zeros.data();
      }
    }
  }
  if constexpr (Shape::kinds == 2) {
    if (table.has_zero_points) {
      remove_zero_points(tile, run,
                         species_in<max_species>(table, Shape::mixed ? tile.species_seen : 1));
    }
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
