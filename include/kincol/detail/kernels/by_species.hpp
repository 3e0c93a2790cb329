#pragma once

// Particles stay in the host's order, so a loop looks up each one's values by its species.

#include <kincol/detail/gas/transport.hpp>
#include <kincol/detail/kernels/columns.hpp>
#include <kincol/detail/simd/lane_picker.hpp>
#include <kincol/detail/simd/per_cell.hpp>
#include <kincol/detail/simd/row_loader.hpp>

namespace kincol::detail::inline KINCOL_ISA {

// Both lookups give a Record<Lanes> for a vector of particles. of_slot(s) has the values of one
// species of the present in all lanes. A species that is not in the list gets those of any that is.

/// For short vectors: a choice between two species, or else a row in memory for each.
template <class OfSlot, std::size_t Slots>
class LoadedBySpecies {
public:
  using Record = std::invoke_result_t<OfSlot, std::size_t>;

  KINCOL_INLINE LoadedBySpecies(const SpeciesList<Slots>& present, const OfSlot& of_slot)
      : has_rows_(present.size() > 2), second_id_(present.size() == 2 ? present.ids[1] : -1.0) {
    assign(first_, of_slot(0));
    assign(second_, of_slot(present.size() - 1));
    if (has_rows_) {
      // Lanes without a particle have the id 0, and unknown species the id Slots.
      fill_row(0, first_);
      fill_row(Slots, first_);
      for (std::size_t s = 0; s < present.size(); ++s) {
        fill_row(present.ids[s], of_slot(s));
      }
    }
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

  KINCOL_INLINE void fill_row(std::size_t id, const Record& record) {
    double* next = table_[id].data();
    zip([&](const Lanes& value) KINCOL_INLINE_LAMBDA { *next++ = value.data[0]; }, record);
  }

  bool has_rows_;
  Lanes second_id_;
  Record first_;
  Record second_;
  alignas(16) std::array<std::array<double, length>, Slots + 1> table_;
};

/// For long vectors: each value has a vector with a lane for each species.
template <class OfSlot, std::size_t Slots>
class PickedBySpecies {
public:
  using Record = std::invoke_result_t<OfSlot, std::size_t>;

  KINCOL_INLINE PickedBySpecies(const SpeciesList<Slots>& present, const OfSlot& of_slot)
      : present_(present), of_slot_(of_slot), first_id_(static_cast<double>(present.ids[0])),
        fits_table_(std::size_t{present.ids[present.size() - 1]} - present.ids[0] < lane_count) {
    fill_table(first_id_ + lane_numbers<double>());
  }

  KINCOL_INLINE Record operator()(const auto& particles) {
    const Lanes ids = particles.get(fields::Species{});
    Lanes places = ids - first_id_;
    if (!fits_table_) [[unlikely]] {
      fill_table(ids);
      places = lane_numbers<double>();
    }
    const LanePicker pick(places);
    Record record;
    zip([&](Lanes& to, const Lanes& all) KINCOL_INLINE_LAMBDA { to = pick(all); }, record, table_);
    return record;
  }

private:
  [[nodiscard]] KINCOL_INLINE Record blend(const Lanes& ids) const {
    Record record = of_slot_(0);
    for (std::size_t s = 1; s < present_.size(); ++s) {
      const LaneMask own = ids == Lanes(static_cast<double>(present_.ids[s]));
      zip([&](Lanes& to, const Lanes& value) KINCOL_INLINE_LAMBDA { to = choose(own, value, to); },
          record, of_slot_(s));
    }
    return record;
  }

  /// The table stays in memory, which leaves the registers to the loop.
  KINCOL_INLINE void fill_table(const Lanes& ids) {
    assign(table_, blend(ids));
    asm("" : "+m"(table_));
  }

  const SpeciesList<Slots>& present_;
  OfSlot of_slot_;
  Lanes first_id_;
  bool fits_table_;
  Record table_;
};

template <class OfSlot, std::size_t Slots>
using BySpecies = std::conditional_t<LanePicker::exists, PickedBySpecies<OfSlot, Slots>,
                                     LoadedBySpecies<OfSlot, Slots>>;

template <class Record>
struct OneSpecies {
  Record record;

  KINCOL_INLINE const Record& operator()(const auto& /*particles*/) const { return record; }
};

/// Gives one cell's Record<Lanes> for each particle, from the Record<PerCell> kept(s) of its
/// species.
template <class Record, class Shape, class Kept, std::size_t Slots>
KINCOL_INLINE auto by_species(const Kept& kept, const SpeciesList<Slots>& present,
                              std::size_t cell) {
  const auto of_slot = [kept, cell](std::size_t s)
                           KINCOL_INLINE_LAMBDA { return spread<Record>(kept(s), cell); };
  if constexpr (Shape::mixed) {
    return BySpecies<decltype(of_slot), Slots>(present, of_slot);
  } else {
    return OneSpecies<Record>{of_slot(0)};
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
