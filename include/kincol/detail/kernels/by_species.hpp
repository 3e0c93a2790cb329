#pragma once

// Particles stay in the host's order, so a loop looks up each one's values by its species.

#include <kincol/detail/gas/transport.hpp>
#include <kincol/detail/kernels/columns.hpp>
#include <kincol/detail/simd/lane_picker.hpp>
#include <kincol/detail/simd/per_cell.hpp>
#include <kincol/detail/simd/row_loader.hpp>

namespace kincol::detail::inline KINCOL_ISA {

// Both lookups give a Record<Lanes> for a vector of particles. kept(s) is the Record<PerCell> of
// one species of the present. A species that is not in the list gets the values of any that is.

/// For short vectors: a choice between two species, or else a row in memory for each.
template <class Record, std::size_t Slots>
class LoadedBySpecies {
public:
  KINCOL_INLINE LoadedBySpecies(const SpeciesList<Slots>& present, const auto& kept,
                                std::size_t cell)
      : has_rows_(present.size() > 2), second_id_(present.size() == 2 ? present.ids[1] : -1.0) {
    if (!has_rows_) {
      assign(first_, spread<Record>(kept(0), cell));
      assign(second_, spread<Record>(kept(present.size() - 1), cell));
      return;
    }
    for (std::size_t s = 0; s < present.size(); ++s) {
      double* next = table_[present.ids[s]].data();
      const auto& own = kept(s);
      zip([&](const PerCell<double>& value) KINCOL_INLINE_LAMBDA { *next++ = value[cell]; }, own);
    }
    // Lanes without a particle have the id 0, and unknown species the id Slots.
    table_[0] = table_[Slots] = table_[present.ids[0]];
  }

  KINCOL_INLINE Record operator()(const auto& particles) {
    const Lanes ids = particles.get(fields::Species{});
    Record record;
    if (has_rows_) {
      const RowLoader<length> rows(table_.data(), ids);
      std::size_t k = 0;
      zip([&](Lanes& to) KINCOL_INLINE_LAMBDA { to = rows.entry(k++); }, record);
      return record;
    }
    asm("" : "+m"(first_), "+m"(second_)); // which leaves the registers to the loop
    const LaneMask is_second = ids == second_id_;
    zip([&](Lanes& to, const Lanes& first, const Lanes& second)
            KINCOL_INLINE_LAMBDA { to = choose(is_second, second, first); },
        record, first_, second_);
    return record;
  }

private:
  static constexpr std::size_t length = (leaf_count<Record>() + 1) / 2 * 2;

  bool has_rows_;
  Lanes second_id_;
  Record first_;
  Record second_;
  alignas(16) std::array<std::array<double, length>, Slots + 1> table_;
};

/// For long vectors: each value has a vector with a lane for each species.
template <class Record, std::size_t Slots, class Kept>
class PickedBySpecies {
public:
  KINCOL_INLINE PickedBySpecies(const SpeciesList<Slots>& present, const Kept& kept,
                                std::size_t cell)
      : present_(present), kept_(kept), cell_(cell), first_id_(static_cast<double>(present.ids[0])),
        fits_table_(std::size_t{present.ids[present.size() - 1]} - present.ids[0] < lane_count) {
    auto table = spread<Record>(kept(0), cell);
    for (std::size_t s = 1; s < present.size(); ++s) {
      enter(table, s, first_id_ + lane_numbers<double>());
    }
    assign(table_, table);
    keep_in_memory();
  }

  KINCOL_INLINE Record operator()(const auto& particles) {
    const Lanes ids = particles.get(fields::Species{});
    Lanes places = ids - first_id_;
    if (!fits_table_) [[unlikely]] {
      // Value by value, or this rare path would take the registers of the whole loop.
      for (std::size_t s = 0; s < present_.size(); ++s) {
        enter(table_, s, ids);
        keep_in_memory();
      }
      places = lane_numbers<double>();
    }
    const LanePicker pick(places);
    Record record;
    zip([&](Lanes& to, const Lanes& all) KINCOL_INLINE_LAMBDA { to = pick(all); }, record, table_);
    return record;
  }

private:
  /// Sets the lanes that have the id of species s.
  KINCOL_INLINE void enter(Record& table, std::size_t s, const Lanes& ids) const {
    const LaneMask own = ids == Lanes(static_cast<double>(present_.ids[s]));
    zip([&](Lanes& to, const PerCell<double>& value)
            KINCOL_INLINE_LAMBDA { to = choose(own, value[cell_], to); },
        table, kept_(s));
  }

  /// That leaves the registers to the loop.
  KINCOL_INLINE void keep_in_memory() { asm("" : "+m"(table_)); }

  const SpeciesList<Slots>& present_;
  Kept kept_;
  std::size_t cell_;
  Lanes first_id_;
  bool fits_table_;
  Record table_;
};

/// A function that gives one cell's Record<Lanes> for each particle.
template <class Record, class Shape, class Kept, std::size_t Slots>
KINCOL_INLINE auto by_species(const Kept& kept, const SpeciesList<Slots>& present,
                              std::size_t cell) {
  if constexpr (!Shape::mixed) {
    return [record = spread<Record>(kept(0), cell)](const auto& /*particles*/)
               KINCOL_INLINE_LAMBDA -> const Record& { return record; };
  } else if constexpr (LanePicker::exists) {
    return PickedBySpecies<Record, Slots, Kept>(present, kept, cell);
  } else {
    return LoadedBySpecies<Record, Slots>(present, kept, cell);
  }
}

/// Makes zero of what belongs to particles of other species than one.
template <class Shape>
class OnlySpecies {
public:
  KINCOL_INLINE OnlySpecies(const auto& particles, const Lanes& id) : own_(true) {
    if constexpr (Shape::mixed) {
      own_ = particles.get(fields::Species{}) == id;
    }
  }

  KINCOL_INLINE Lanes operator()(const Lanes& value) const {
    return Shape::mixed ? choose(own_, value, 0.0) : value;
  }

  KINCOL_INLINE Triple<Lanes> operator()(const Triple<Lanes>& v) const {
    return {(*this)(v[0]), (*this)(v[1]), (*this)(v[2])};
  }

private:
  LaneMask own_;
};

} // namespace kincol::detail::inline KINCOL_ISA
