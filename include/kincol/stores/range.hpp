#pragma once

#include <kincol/detail/simd/number.hpp>
#include <kincol/stores/selection.hpp>

namespace kincol::detail {
inline namespace KINCOL_ISA {

/// The numbers that a store can take, so that sums of their squares neither underflow nor overflow.
struct Range {
  double least_rt;
  double most_rt;
  /// Of one molecule's rotation or vibration.
  double most_energy;

  /// For a cell with this ⟨|c|²⟩, and this mean square of its flow.
  template <class Number>
  [[nodiscard]] Condition<Number> holds(const Number& thermal, const Number& flow) const {
    return both(is_within(thermal, 0.0, most_rt), is_within(flow, 0.0, 1e8 * most_rt));
  }
};

inline constexpr Range range_of_doubles{1e-140, 1e140, 1e150};

template <class Particles>
consteval Range range_of() {
  Range range =
      std::same_as<ScalarOf<Particles>, float> ? Range{1e-30, 1e30, 1e150} : range_of_doubles;
  if (keeps_as_float<Particles, fields::Rotation>() ||
      keeps_as_float<Particles, fields::Vibration>()) {
    range.most_energy = 1e30;
  }
  return range;
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
