#pragma once

// Walks linked lists into lists of indices. Each link waits for the one before, often on memory, so
// many lists are walked abreast.

#include <kincol/detail/group/group.hpp>
#include <kincol/detail/kernels/normals.hpp>
#include <kincol/status.hpp>

#include <algorithm>
#include <optional>

namespace kincol::detail::inline KINCOL_ISA {

/// What became of a walk.
struct Walked {
  Status status;
  std::size_t count;
};

template <class Lists>
class Walker {
public:
  using Index = typename Lists::Index;
  static constexpr std::size_t abreast = 32;

  Walker(const Lists& lists, std::size_t particles) : lists_(lists), particles_(particles) {}

  /// Walks the lists of these cells, up to a tile's worth of each.
  void walk(std::span<const std::size_t> cells) {
    std::array<std::size_t, abreast> active;
    std::size_t live = cells.size();
    for (std::size_t j = 0; j < cells.size(); ++j) {
      counts_[j] = lists_.count(cells[j]);
      limits_[j] =
          counts_[j] ? static_cast<std::size_t>(std::max(*counts_[j], std::int64_t{0})) : SIZE_MAX;
      places_[j] = static_cast<std::size_t>(lists_.first(cells[j]));
      lengths_[j] = 0;
      active[j] = j;
    }
    for (std::size_t depth = 0; particles_ > 0 && live > 0 && depth < tile_particles;
         depth += stretch) {
      advance(std::span(active).first(live), depth);
      const auto ended = [&](std::size_t j) {
        return !goes_on(places_[j], lengths_[j], limits_[j]);
      };
      live = static_cast<std::size_t>(std::remove_if(active.begin(), active.begin() + live, ended) -
                                      active.begin());
    }
  }

  /// The indices of the j-th of those cells. A list longer than a tile has only its first ones
  /// here.
  [[nodiscard]] const Index* indices(std::size_t j) const { return rows_[j].data(); }

  /// Follows the j-th list to its end. holds(i) says if the store has particle i.
  [[nodiscard]] Walked finish(std::size_t j, const auto& holds) const {
    std::size_t place = places_[j];
    std::size_t count = lengths_[j];
    bool held = std::all_of(indices(j), indices(j) + count, holds);
    std::size_t last = count > 0 ? rows_[j][count - 1] : 0;
    // Brent's method: a cycle comes back to a mark that is set ever more rarely.
    for (std::size_t mark = last; goes_on(place, count, limits_[j]); place = next(place)) {
      if (place == mark) {
        return {Status::cyclic_list, 0};
      }
      held = held && holds(place);
      last = place;
      mark = std::has_single_bit(++count) ? place : mark;
    }
    const bool ended =
        counts_[j] ? std::cmp_equal(count, *counts_[j]) : static_cast<std::int64_t>(place) < 0;
    if (!ended || !held) {
      return {Status::invalid_index, 0};
    }
    if (counts_[j] && count > 0 && comes_earlier(j, last, count)) {
      return {Status::cyclic_list, 0};
    }
    return {count > max_cell_size ? Status::too_many_particles : Status::ok, count};
  }

  [[nodiscard]] KINCOL_INLINE std::size_t next(std::size_t i) const {
    return static_cast<std::size_t>(lists_.next(i));
  }

private:
  /// How many links are taken between two looks at which lists have ended.
  static constexpr std::size_t stretch = 4;

  [[nodiscard]] KINCOL_INLINE bool goes_on(std::size_t place, std::size_t length,
                                           std::size_t limit) const {
    return place < particles_ && length < limit;
  }

  /// Without branches: a list that has ended reads particle 0, and stays where it is.
  void advance(std::span<const std::size_t> active, std::size_t first_depth) {
    const Lists lists = lists_;
    const std::size_t particles = particles_;
    for (std::size_t depth = first_depth; depth < first_depth + stretch; ++depth) {
      for (const std::size_t j : active) {
        const std::size_t place = places_[j];
        const auto moves = static_cast<std::size_t>(place < particles) &
                           static_cast<std::size_t>(depth < limits_[j]);
        const std::size_t from = place & -moves;
        rows_[j][depth] = static_cast<Index>(place);
        lengths_[j] += moves;
        places_[j] = (static_cast<std::size_t>(lists.next(from)) & -moves) | (place ^ from);
      }
    }
  }

  /// A list that ends at a count has a cycle only if its last particle is in it twice.
  [[nodiscard]] bool comes_earlier(std::size_t j, std::size_t last, std::size_t count) const {
    if (count <= lengths_[j]) {
      return std::count(indices(j), indices(j) + count, static_cast<Index>(last)) > 1;
    }
    std::size_t steps = 1;
    for (std::size_t place = rows_[j][0]; place != last; place = next(place)) {
      ++steps;
    }
    return steps < count;
  }

  Lists lists_;
  std::size_t particles_;
  std::array<std::size_t, abreast> places_, lengths_, limits_;
  std::array<std::optional<std::int64_t>, abreast> counts_;
  /// An odd number of cache lines each, so that the rows do not share cache sets.
  std::array<std::array<Index, tile_particles + 64 / sizeof(Index)>, abreast> rows_;
};

} // namespace kincol::detail::inline KINCOL_ISA
