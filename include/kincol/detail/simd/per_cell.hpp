// Between the two uses of lanes: one cell a lane in the set-up, one particle a lane in the loops.
#pragma once

#include <kincol/detail/simd/number.hpp>
#include <kincol/detail/simd/records.hpp>

#include <algorithm>
#include <array>
#include <type_traits>

namespace kincol::detail::inline KINCOL_ISA {

/// One value for each cell of a bundle, in the precision T.
template <class T>
struct PerCell {
  alignas(lane_count * sizeof(T)) std::array<T, lane_count> values;

  KINCOL_INLINE T& operator[](std::size_t cell) { return values[cell]; }
  KINCOL_INLINE const T& operator[](std::size_t cell) const { return values[cell]; }

  [[nodiscard]] KINCOL_INLINE auto lanes() const {
    if constexpr (std::is_same_v<T, float>) {
      return load_floats<double>(values.data());
    } else {
      return Batch<T>::load_aligned(values.data());
    }
  }

  KINCOL_INLINE void set(const Lanes& lanes) {
    if constexpr (std::is_same_v<T, float>) {
      store_floats(values.data(), lanes);
    } else {
      lanes.store_aligned(values.data());
    }
  }
};

KINCOL_INLINE PerCell<double> per_cell(const Lanes& lanes) {
  PerCell<double> values;
  values.set(lanes);
  return values;
}

KINCOL_INLINE double lane_of(const Lanes& lanes, std::size_t cell) {
  return per_cell(lanes)[cell];
}

KINCOL_INLINE double lane_of(double value, std::size_t /*cell*/) {
  return value;
}

/// How many cells a Number holds.
template <class Number>
inline constexpr std::size_t cells_in = sizeof(Number) / sizeof(double);

template <class Number>
KINCOL_INLINE Number from_lanes(const std::array<double, cells_in<Number>>& values) {
  if constexpr (std::is_same_v<Number, double>) {
    return values[0];
  } else {
    return Lanes::load_unaligned(values.data());
  }
}

/// A function of two doubles, for any Number.
KINCOL_INLINE double lane_by_lane(const auto& function, double a, double b) {
  return function(a, b);
}

KINCOL_INLINE Lanes lane_by_lane(const auto& function, const Lanes& a, const Lanes& b) {
  PerCell<double> values = per_cell(a);
  for (std::size_t cell = 0; cell < lane_count; ++cell) {
    values[cell] = function(values[cell], lane_of(b, cell));
  }
  return values.lanes();
}

/// A record of Lanes, kept in the precision T for loops that take one cell at a time.
template <class T, class Record>
class Coefficients {
public:
  KINCOL_INLINE explicit Coefficients(const Record& record) {
    PerCell<T>* next = kept_.data();
    zip([&](const Lanes& from) KINCOL_INLINE_LAMBDA { next++->set(from); }, record);
  }

  /// Each value of one cell in all lanes. They are opaque so that loading and broadcasting stay one
  /// instruction.
  [[nodiscard]] KINCOL_INLINE auto of(std::size_t cell) const {
    Rebound<Record, Lanes, Batch<T>> record;
    const PerCell<T>* next = kept_.data();
    zip([&](Batch<T>& to) KINCOL_INLINE_LAMBDA { to = opaque(Batch<T>((*next++)[cell])); }, record);
    return record;
  }

  /// Each cell's values in its own lane of both halves.
  [[nodiscard]] KINCOL_INLINE auto of_all() const {
    Rebound<Record, Lanes, Floats> record;
    const PerCell<T>* next = kept_.data();
    zip([&](Floats& to) KINCOL_INLINE_LAMBDA { to = opaque(load_twice(next++->values.data())); },
        record);
    return record;
  }

private:
  std::array<PerCell<T>, leaf_count<Record>()> kept_;
};

/// Record<PerCell> into Record<Lanes>.
template <class Record>
KINCOL_INLINE Record in_lanes(const auto& kept) {
  Record record;
  zip([](Lanes& to, const auto& from) KINCOL_INLINE_LAMBDA { to = from.lanes(); }, record, kept);
  return record;
}

/// Of each two strips of Length lanes: the first or the second of a, and then the same of b.
template <std::size_t Length, std::size_t Second>
struct AlternateRuns {
  constexpr std::size_t operator()(std::size_t i) const {
    return (i & ~Length) + Second * Length + ((i & Length) != 0 ? lane_count : 0);
  }
};

/// Adds the lanes that are Length apart, of a and of b. Two floats count as one lane.
template <std::size_t Length, class T>
KINCOL_INLINE Batch<T> fold_pair(const Batch<T>& a, const Batch<T>& b) {
  const Lanes first = reinterpret<double>(a);
  const Lanes second = reinterpret<double>(b);
  return opaque(reinterpret<T>(shuffle<AlternateRuns<Length, 0>>(first, second)) +
                reinterpret<T>(shuffle<AlternateRuns<Length, 1>>(first, second)));
}

/// Each cell's sum, still spread over the lanes of a row.
template <class T>
using Rows = std::array<Batch<T>, lane_count>;

/// The rows First, First + Length, … as strips of Length lanes.
template <std::size_t First = 0, std::size_t Length = 1, class T>
KINCOL_INLINE Batch<T> fold_rows(const Rows<T>& rows) {
  if constexpr (Length == lane_count) {
    return rows[First];
  } else {
    return fold_pair<Length>(fold_rows<First, 2 * Length>(rows),
                             fold_rows<First + Length, 2 * Length>(rows));
  }
}

/// The even or the odd ones among the floats of two vectors.
template <std::size_t First>
struct EveryOther {
  constexpr std::size_t operator()(std::size_t i) const { return 2 * i + First; }
};

/// The same of one vector, as doubles.
template <std::size_t First>
KINCOL_INLINE Lanes every_other(const Floats& values) {
  return to_doubles(shuffle<EveryOther<First>>(values, values));
}

struct SwappedHalves {
  constexpr std::size_t operator()(std::size_t i) const { return i ^ lane_count; }
};

KINCOL_INLINE Lanes sum_of_halves(const Floats& values) {
  return to_doubles(values + shuffle<SwappedHalves>(values, values));
}

struct EvenThenOdd {
  constexpr std::size_t operator()(std::size_t i) const {
    return 2 * (i % lane_count) + i / lane_count;
  }
};

/// From a pair of floats for each lane of doubles, to one float for each in both halves.
KINCOL_INLINE Floats pairs_to_halves(const Floats& pairs) {
  return shuffle<EvenThenOdd>(pairs, pairs);
}

/// The totals of these sums, one cell a lane. Adding up all rows at once takes a third of the
/// shuffles.
template <class T>
KINCOL_STAGE void add_up(Lanes* totals, const Rows<T>* sums, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    const Batch<T> folded = fold_rows(sums[i]);
    if constexpr (std::is_same_v<T, float>) {
      totals[i] = sum_of_halves(pairs_to_halves(folded));
    } else {
      totals[i] = folded;
    }
  }
}

template <std::size_t Length = 1>
KINCOL_INLINE double sum_of_lanes(const Lanes& lanes) {
  if constexpr (Length == lane_count) {
    return lane_of(lanes, 0);
  } else {
    return sum_of_lanes<2 * Length>(fold_pair<Length>(lanes, lanes));
  }
}

template <std::size_t Length = 1>
KINCOL_INLINE double largest_lane(const Lanes& lanes) {
  if constexpr (Length == lane_count) {
    return lane_of(lanes, 0);
  } else {
    return largest_lane<2 * Length>(max(lanes, shuffle<AlternateRuns<Length, 1>>(lanes, lanes)));
  }
}

/// value(0), value(1), … as one vector, without a way through memory.
KINCOL_INLINE Lanes in_each_lane(const auto& value) {
  return [&]<std::size_t... Lane>(std::index_sequence<Lane...> /*lanes*/) KINCOL_INLINE_LAMBDA {
    return Lanes(Lanes::register_type{value(Lane)...});
  }
  (std::make_index_sequence<lane_count>{});
}

/// A loop takes this many particles at a time, so that its sums keep their digits.
inline constexpr std::size_t chunk_particles = 2048;

/// Even cells first, then odd ones: a load that overlaps the last store of the cell before, even
/// in lanes that were masked off, would wait for it.
constexpr std::size_t cell_at_turn(std::size_t turn) {
  return 2 * turn < lane_count ? 2 * turn : 2 * turn + 1 - lane_count;
}

/// Runs loop(cell, first, count, sums) on each chunk of each cell, and gives each cell's sums in
/// its lane. The loop may touch only the leaves of the sums.
template <class Sums, class T>
KINCOL_INLINE Sums sum_cells(const auto& count_of, const auto& loop) {
  std::array<Rows<T>, leaf_count<Sums>()> staged;
  for (std::size_t turn = 0; turn < lane_count; ++turn) {
    const std::size_t cell = cell_at_turn(turn);
    const std::size_t count = count_of(cell);
    std::size_t first = 0;
    do {
      Rebound<Sums, Lanes, Batch<T>> sums;
      zip([](Batch<T>& sum) KINCOL_INLINE_LAMBDA { sum = T{0}; }, sums);
      if (count > 0) {
        loop(cell, first, std::min(chunk_particles, count - first), sums);
      }
      Rows<T>* rows = staged.data();
      if (first == 0) [[likely]] {
        zip([&](const Batch<T>& sum) KINCOL_INLINE_LAMBDA { (*rows++)[cell] = sum; }, sums);
      } else {
        zip([&](const Batch<T>& sum) KINCOL_INLINE_LAMBDA { (*rows++)[cell] += sum; }, sums);
      }
      first += chunk_particles;
    } while (first < count);
  }
  std::array<Lanes, leaf_count<Sums>()> totals;
  if constexpr (leaf_count<Sums>() > 0) {
    add_up(totals.data(), staged.data(), staged.size());
  }
  const Lanes* next = totals.data();
  return record_of<Sums>([&](Lanes& total) KINCOL_INLINE_LAMBDA { total = *next++; });
}

} // namespace kincol::detail::inline KINCOL_ISA
