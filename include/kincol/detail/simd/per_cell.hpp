#pragma once

// Between the two uses of lanes: one cell a lane in the set-up, one particle a lane in the loops.

#include <kincol/detail/simd/batch.hpp>
#include <kincol/detail/simd/records.hpp>

#include <algorithm>
#include <array>
#include <type_traits>

namespace kincol::detail::inline KINCOL_ISA {

/// One value for each cell of a block, in the precision T.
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

/// Record<Lanes> into Record<PerCell>.
KINCOL_INLINE void keep_per_cell(auto& kept, const auto& record) {
  zip([](auto& to, const Lanes& from) KINCOL_INLINE_LAMBDA { to.set(from); }, kept, record);
}

/// Record<PerCell> back into Record<Lanes>.
template <class Record>
KINCOL_INLINE Record in_lanes(const auto& kept) {
  Record record;
  zip([](Lanes& to, const auto& from) KINCOL_INLINE_LAMBDA { to = from.lanes(); }, record, kept);
  return record;
}

/// One cell's values of a Record<PerCell>, each in all lanes of a Record<Batch>.
/// They are opaque so that loading and broadcasting stay one instruction.
template <class Record>
KINCOL_INLINE Record spread(const auto& kept, std::size_t cell) {
  Record record;
  zip([cell]<class T>(Batch<T>& to, const PerCell<T>& from)
          KINCOL_INLINE_LAMBDA { to = opaque(Batch<T>(from[cell])); },
      record, kept);
  return record;
}

/// Of each two runs of Length lanes: the first or the second of a, and then the same of b.
template <std::size_t Length, std::size_t Second>
struct AlternateRuns {
  constexpr std::size_t operator()(std::size_t i) const {
    return (i & ~Length) + Second * Length + ((i & Length) != 0 ? lane_count : 0);
  }
};

/// Adds the lanes that are Length apart, of a and of b.
template <std::size_t Length>
KINCOL_INLINE Lanes fold_pair(const Lanes& a, const Lanes& b) {
  return opaque(shuffle<AlternateRuns<Length, 0>>(a, b) + shuffle<AlternateRuns<Length, 1>>(a, b));
}

/// Each cell's sum, still spread over the lanes of a row.
using Rows = std::array<Lanes, lane_count>;

/// The rows First, First + Length, … as runs of Length lanes.
template <std::size_t First = 0, std::size_t Length = 1>
KINCOL_INLINE Lanes fold_rows(const Rows& rows) {
  if constexpr (Length == lane_count) {
    return rows[First];
  } else {
    return fold_pair<Length>(fold_rows<First, 2 * Length>(rows),
                             fold_rows<First + Length, 2 * Length>(rows));
  }
}

/// The same bits for one row alone, in all lanes.
template <std::size_t Length = 1>
KINCOL_INLINE Lanes fold_row(const Lanes& row) {
  if constexpr (Length == lane_count) {
    return row;
  } else {
    const Lanes half = fold_row<2 * Length>(row);
    return fold_pair<Length>(half, half);
  }
}

/// Leaves the totals of each of these sums in its first row, one cell a lane. Adding up all rows at
/// once takes a third of the shuffles. Lanes without a cell repeat the last one.
KINCOL_STAGE inline void add_up(Rows* sums, std::size_t count, std::size_t cells) {
  for (Rows* rows = sums; rows != sums + count; ++rows) {
    if (cells == 1) {
      (*rows)[0] = fold_row((*rows)[0]);
    } else {
      for (std::size_t cell = cells; cell < lane_count; ++cell) {
        (*rows)[cell] = (*rows)[cells - 1];
      }
      (*rows)[0] = fold_rows(*rows);
    }
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
