// From the C interface's grid to cells and their particles.
#pragma once

#include <kincol/detail/c/errors.hpp>
#include <kincol/detail/c/particles.hpp>
#include <kincol/detail/driver/cells.hpp>

// NOLINTNEXTLINE(modernize-concat-nested-namespaces): they are
namespace kincol::detail::inline KINCOL_ISA::c_interface {

/// Linked lists of integers of any width.
struct SomeLists {
  using Index = std::uint32_t;

  std::size_t cells;
  Integers heads;
  Integers links;
  Integers counts;

  /// What an Index cannot hold stays an end, or stays out of range.
  KINCOL_INLINE static std::int64_t narrowed(std::int64_t link) {
    return std::clamp<std::int64_t>(link, -1, INT32_MAX);
  }

  [[nodiscard]] KINCOL_INLINE std::int64_t first(std::size_t k) const {
    return narrowed(heads.get(k));
  }
  [[nodiscard]] KINCOL_INLINE std::int64_t next(std::size_t i) const {
    return narrowed(links.get(i));
  }
  KINCOL_INLINE void prefetch_link(std::size_t i) const { links.prefetch(i); }
  [[nodiscard]] KINCOL_INLINE std::optional<std::int64_t> count(std::size_t k) const {
    return counts.exist() ? std::optional(counts.get(k)) : std::nullopt;
  }
};

static_assert(sizeof(CellHistory) == sizeof(kincol_cell_history));

/// If not, each cell gets its number in the call.
inline bool has_ids(std::span<const kincol_cell> cells) {
  return std::any_of(cells.begin(), cells.end(),
                     [](const kincol_cell& cell) { return cell.id != 0; });
}

/// A checked kincol_grid.
class Grid {
public:
  Grid(const kincol_grid& given, int base) : given_(given), base_(base) {
    if (given.offsets != nullptr && given.first.first != nullptr) {
      fail("give offsets or linked lists, not both");
    }
    if (given.cell_count > 0) {
      required(given.cells, "cells");
    }
  }

  [[nodiscard]] std::size_t size() const { return given_.cell_count; }
  [[nodiscard]] bool has_offsets() const { return given_.offsets != nullptr; }

  [[nodiscard]] auto offsets(const Described& particles) const {
    return checked_layout(std::span(given_.offsets, size() + 1), particles.size());
  }

  [[nodiscard]] LinkedCells<SomeLists> lists(const Described& particles) const {
    if ((size() > 0 && given_.first.first == nullptr) ||
        (particles.size() > 0 && given_.next.first == nullptr)) {
      fail("offsets is null, and so is first or next");
    }
    if (particles.is_listed()) {
      fail("give linked lists or an index list, not both");
    }
    require("the number of linked particles", static_cast<double>(particles.size()),
            particles.size() <= INT32_MAX, "below 2^31");
    return {{size(), {given_.first, base_}, {given_.next, base_}, {given_.counts, 0}}};
  }

  /// As a std::optional, whose copies GCC would send through memory.
  struct Wanted {
    Cell cell;
    bool wanted;
    explicit operator bool() const { return wanted; }
    const Cell& operator*() const { return cell; }
  };

  [[nodiscard]] auto cell_of() const {
    return [cells = given_.cells, has_ids = has_ids({given_.cells, size()})](std::size_t k) {
      const kincol_cell& cell = cells[k];
      const bool has_dt = bits_of(cell.dt) != 0 || cell.dt_may_be_zero != 0;
      return Wanted{{has_ids ? cell.id : Cell::no_id,
                     has_dt ? cell.dt : Cell{}.dt,
                     cell.number_density,
                     cell.density_is_averaged != 0,
                     cell.width,
                     cell.dimensions,
                     {cell.wall[0], cell.wall[1], cell.wall[2]},
                     reinterpret_cast<CellHistory*>(cell.history)},
                    cell.skip == 0};
    };
  }

private:
  const kincol_grid& given_;
  int base_;
};

} // namespace kincol::detail::inline KINCOL_ISA::c_interface
