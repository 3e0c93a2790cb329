// The one walk over a host's cells. for_each_cell calls take(k, cell, status, members) for each
// cell that is not skipped. If the status is ok, members[0], members[1], … are its particles in the
// store.
#pragma once

#include <kincol/cell.hpp>
#include <kincol/detail/driver/lists.hpp>
#include <kincol/detail/particles/joined_stores.hpp>
#include <kincol/stores/subsets.hpp>

#include <numeric>
#include <span>
#include <string>
#include <utility>

namespace kincol::detail::inline KINCOL_ISA {

/// Where each cell's particles start. Malformed offsets are refused on construction.
template <std::integral Integer>
class Offsets {
public:
  using Index = void;

  Offsets(std::span<const Integer> offsets, std::size_t particles) : offsets_(offsets) {
    if (offsets.empty()) {
      detail::fail("offsets is empty, but needs one entry more than there are cells");
    }
    if (std::cmp_less(offsets[0], 0)) {
      refuse(0, "is before the first particle");
    }
    for (std::size_t k = 1; k < offsets.size(); ++k) {
      if (offsets[k] < offsets[k - 1]) {
        refuse(k, "is less than the one before it");
      }
    }
    if ((*this)(cells()) > particles) {
      refuse(cells(), "is beyond the store's " + std::to_string(particles) + " particles");
    }
  }

  [[nodiscard]] std::size_t cells() const { return offsets_.size() - 1; }
  std::size_t operator()(std::size_t k) const { return static_cast<std::size_t>(offsets_[k]); }

private:
  [[noreturn]] void refuse(std::size_t k, const std::string& fault) const {
    detail::fail("offsets[" + std::to_string(k) + "] = " + std::to_string(offsets_[k]) + " " +
                 fault);
  }

  std::span<const Integer> offsets_;
};

/// Fails unless the cells suit a store of this many particles.
template <std::ranges::contiguous_range Range>
Offsets<std::ranges::range_value_t<Range>> checked_layout(const Range& offsets,
                                                          std::size_t particles) {
  return {offsets, particles};
}

template <class Lists>
LinkedCells<Lists> checked_layout(const LinkedCells<Lists>& cells, std::size_t particles) {
  cells.lists.check(particles);
  return cells;
}

/// Counts the cells that have the id of the one before them.
struct IdWatch {
  std::uint64_t first = 0;
  std::uint64_t last = 0;
  std::size_t seen = 0;
  std::size_t repeats = 0;

  KINCOL_INLINE void see(std::uint64_t id) {
    first = seen == 0 ? id : first;
    repeats += seen > 0 && id == last ? 1 : 0;
    last = id;
    ++seen;
  }

  /// Goes on with the cells that another has seen.
  void append(const IdWatch& later) {
    if (later.seen > 0) {
      see(later.first);
      last = later.last;
      repeats += later.repeats;
    }
  }
};

/// Member by member: a copy in vectors would wait for the host's last stores.
KINCOL_INLINE Cell copy_of(const Cell& cell, std::uint64_t id) {
  return {id,
          cell.dt,
          cell.number_density,
          cell.density_is_averaged,
          cell.width,
          cell.dimensions,
          {cell.wall[0], cell.wall[1], cell.wall[2]},
          cell.history};
}

/// take(cell) with the cell's id filled in, unless cell_of(k) gave an empty std::optional.
template <class Given>
KINCOL_INLINE void unless_skipped(std::size_t k, Given&& given, const auto& take) {
  const auto take_with_id = [&](const Cell& cell) KINCOL_INLINE_LAMBDA {
    take(copy_of(cell, cell.id == Cell::no_id ? k : cell.id));
  };
  if constexpr (std::convertible_to<Given, Cell>) {
    take_with_id(std::forward<Given>(given));
  } else if (given) {
    take_with_id(*given);
  }
}

/// Cell k holds the particles from offset(k) to offset(k + 1).
template <std::integral Integer>
KINCOL_INLINE void for_each_cell(auto& store, const Offsets<Integer>& offset, std::size_t begin,
                                 std::size_t end, auto& cell_of, const auto& take) {
  // Indices are checked a tile's worth at a time, unless the host may skip cells.
  constexpr std::size_t ahead =
      std::convertible_to<decltype(cell_of(begin)), Cell> ? tile_particles : 0;
  std::size_t checked = 0;
  const auto is_held = [&](std::size_t first, std::size_t count) KINCOL_INLINE_LAMBDA {
    if (first + count > checked && count < ahead) {
      const std::size_t more = std::min(ahead, offset(end) - first);
      checked = holds(store, first, more) ? first + more : 0;
    }
    return first + count <= checked || holds(store, first, count);
  };
  for (std::size_t k = begin; k < end; ++k) {
    unless_skipped(k, cell_of(k), [&](const Cell& cell) KINCOL_INLINE_LAMBDA {
      const Consecutive members{offset(k), offset(k + 1) - offset(k)};
      const Status status = members.count > max_cell_size           ? Status::too_many_particles
                            : is_held(members.first, members.count) ? Status::ok
                                                                    : Status::invalid_index;
      take(k, cell, status, members);
    });
  }
}

/// Cell k holds the particles of list k.
template <class Lists>
KINCOL_INLINE void for_each_cell(auto& store, const LinkedCells<Lists>& cells, std::size_t begin,
                                 std::size_t end, auto& cell_of, const auto& take) {
  using Index = typename Lists::Index;
  Walker<Lists> walker(cells.lists, size_of(store));
  Scratch<std::vector<Index>> long_list;
  std::array<std::size_t, Walker<Lists>::abreast> numbers;
  std::array<Cell, Walker<Lists>::abreast> given;
  for (std::size_t k = begin; k < end;) {
    std::size_t taken = 0;
    for (; k < end && taken < walker.abreast; ++k) {
      unless_skipped(k, cell_of(k), [&](const Cell& cell) KINCOL_INLINE_LAMBDA {
        numbers[taken] = k;
        given[taken++] = copy_of(cell, cell.id);
      });
    }
    walker.walk(std::span(numbers).first(taken));
    for (std::size_t j = 0; j < taken; ++j) {
      const Walked walked = walker.finish(j, [&](std::size_t i) { return holds(store, i, 1); });
      const Index* indices = walked.count > kept_links
                                 ? walker.all_indices(j, walked.count, long_list)
                                 : walker.indices(j);
      take(numbers[j], given[j], indices != nullptr ? walked.status : Status::out_of_memory,
           IndexList<Index>{{indices, indices != nullptr ? walked.count : 0}});
    }
  }
}

/// Cell k holds all particles of store k.
template <class Stores>
KINCOL_INLINE void for_each_cell(auto& /*store*/, const JoinedStores<Stores>& stores,
                                 std::size_t begin, std::size_t end, auto& cell_of,
                                 const auto& take) {
  Scratch<std::vector<std::size_t>> scratch;
  for (std::size_t k = begin; k < end; ++k) {
    unless_skipped(k, cell_of(k), [&](const Cell& cell) KINCOL_INLINE_LAMBDA {
      const std::size_t count = size_of(stores.store(k));
      std::vector<std::size_t>& list = scratch.for_particles(count);
      const Status status = count > max_cell_size                      ? Status::too_many_particles
                            : !holds(stores.store(k), 0, count)        ? Status::invalid_index
                            : finds_memory([&] { grow(list, count); }) ? Status::ok
                                                                       : Status::out_of_memory;
      const std::span<std::size_t> indices(list.data(), status == Status::ok ? count : 0);
      std::iota(indices.begin(), indices.end(), stores.first_index(k));
      take(k, cell, status, IndexList<std::size_t>{indices});
    });
  }
}

} // namespace kincol::detail::inline KINCOL_ISA
