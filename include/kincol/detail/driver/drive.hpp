// The one cell driver, and the threads that share a host's cells.
#pragma once

#include <kincol/detail/driver/cells.hpp>
#include <kincol/report.hpp>

#include <cstddef>
#include <exception>
#include <optional>

#ifdef _OPENMP
#include <omp.h>
#endif

namespace kincol::detail::inline KINCOL_ISA {

KINCOL_INLINE std::size_t cell_count(const auto& cells) {
  if constexpr (requires { cells.lists; }) {
    return cells.lists.cells;
  } else {
    return cells.cells();
  }
}

/// The first cell of a share of the work, which is the particles plus a few for each cell.
template <std::integral Integer>
std::size_t first_cell_of_share(const Offsets<Integer>& offset, std::size_t share,
                                std::size_t shares) {
  constexpr std::size_t cost_of_cell = 16;
  const auto work_before = [&](std::size_t k) { return offset(k) - offset(0) + cost_of_cell * k; };
  const std::size_t target = work_before(offset.cells()) * share / shares;
  std::size_t low = 0;
  std::size_t high = offset.cells();
  while (low < high) {
    const std::size_t middle = low + (high - low) / 2;
    if (work_before(middle) < target) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/// For cells whose sizes are not known beforehand.
std::size_t first_cell_of_share(const auto& cells, std::size_t share, std::size_t shares) {
  return cell_count(cells) * share / shares;
}

/// Runs work(begin, end, ids), which gives a Summary of those cells, on the calling thread.
struct InSeries {
  KINCOL_INLINE Summary operator()(const auto& cells, const auto& work) const {
    IdWatch ids;
    Summary summary = work(0, cell_count(cells), ids);
    summary.repeated_ids = ids.repeats;
    return summary;
  }
};

/// The same on the OpenMP threads. Each has the same ranges of cells in every
/// step, so that their particles stay in its cache. Without OpenMP there is one thread.
struct InParallel {
  template <class Cells>
  Summary operator()(const Cells& cells, const auto& work) const {
#ifdef _OPENMP
    constexpr std::size_t most_shares = 512;
    // Where the work is not known, several ranges a thread even it out.
    const std::size_t per_thread = std::invocable<const Cells&, std::size_t> ? 1 : 8;
    const std::size_t shares =
        std::min(most_shares, per_thread * static_cast<std::size_t>(omp_get_max_threads()));
    std::array<IdWatch, most_shares> watches;
    Summary summary;
    std::exception_ptr failure;
#pragma omp parallel for default(shared) schedule(static, 1)
    for (std::size_t share = 0; share < shares; ++share) {
      const auto run = [&] {
        IdWatch own;
        const Summary part = work(first_cell_of_share(cells, share, shares),
                                  first_cell_of_share(cells, share + 1, shares), own);
        watches[share] = own;
#pragma omp critical(kincol_summary)
        summary += part;
      };
#ifdef __cpp_exceptions
      try {
        run();
      } catch (...) {
        // An exception from the host's code must not leave the parallel region.
#pragma omp critical(kincol_summary)
        failure = std::current_exception();
      }
#else
      run();
#endif
    }
    if (failure) {
      std::rethrow_exception(failure);
    }
    IdWatch ids;
    for (std::size_t share = 0; share < shares; ++share) {
      ids.append(watches[share]);
    }
    summary.repeated_ids = ids.repeats;
    return summary;
#else
    return InSeries{}(cells, work);
#endif
  }
};

/// In place of a model.
struct NoModel {
  static void add(const auto&... /*cell*/) {}
  static void flush(const auto& /*on_report*/) {}
};

/// The one cell driver. It walks the cells from `begin` to `end`, and gives each to
/// take(k, cell, status, members), which belongs to DSMC, to the chemistry or to a relaxation
/// model.
KINCOL_INLINE void drive_cells(auto& store, const auto& layout, std::size_t begin, std::size_t end,
                               auto& cell_of, IdWatch& ids, const auto& take) {
  for_each_cell(store, layout, begin, end, cell_of,
                [&](std::size_t k, const Cell& cell, Status status, const auto& members)
                    KINCOL_INLINE_LAMBDA {
                      ids.see(cell.id);
                      take(k, cell, status, members);
                    });
}

} // namespace kincol::detail::inline KINCOL_ISA
