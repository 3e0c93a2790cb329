#pragma once

// Particles stay in the host's order, so a loop looks up each one's values by its species.

#include <kincol/detail/gas/transport.hpp>
#include <kincol/detail/kernels/columns.hpp>
#include <kincol/detail/simd/lane_picker.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// A Record<Lanes> for a vector of particles. of_slot(s) has the values of one species of the
/// roster in all lanes. A species that is not in the roster gets those of any that is.
template <class OfSlot, std::size_t Capacity>
class BySpecies {
public:
  using Record = std::invoke_result_t<OfSlot, std::size_t>;

  KINCOL_INLINE BySpecies(const Roster<Capacity>& roster, const OfSlot& of_slot)
      : roster_(roster), of_slot_(of_slot), first_id_(static_cast<double>(roster.ids[0])),
        fits_table_(std::size_t{roster.ids[roster.size() - 1]} - roster.ids[0] < lane_count) {
    if constexpr (LanePicker::exists) {
      fill_table(first_id_ + lane_numbers<double>());
    }
  }

  KINCOL_INLINE Record operator()(const auto& particles) {
    const Lanes ids = particles.get(fields::Species{});
    if constexpr (LanePicker::exists) {
      Lanes places = ids - first_id_;
      if (!fits_table_) [[unlikely]] {
        fill_table(ids);
        places = lane_numbers<double>();
      }
      const LanePicker pick(places);
      Record record;
      zip([&](Lanes& to, const Lanes& all) KINCOL_INLINE_LAMBDA { to = pick(all); }, record,
          table_);
      return record;
    } else {
      return blend(ids);
    }
  }

private:
  [[nodiscard]] KINCOL_INLINE Record blend(const Lanes& ids) const {
    Record record = of_slot_(0);
    for (std::size_t s = 1; s < roster_.size(); ++s) {
      const LaneMask own = ids == Lanes(static_cast<double>(roster_.ids[s]));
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

  const Roster<Capacity>& roster_;
  OfSlot of_slot_;
  Lanes first_id_;
  bool fits_table_;
  Record table_;
};

} // namespace kincol::detail::inline KINCOL_ISA
