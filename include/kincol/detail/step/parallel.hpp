#pragma once

#include <kincol/detail/step/linked_sweep.hpp>

#include <cstddef>
#include <exception>

#ifdef _OPENMP
#include <omp.h>
#endif

namespace kincol::detail::inline KINCOL_ISA {

/// Gives collide(begin, end, ids), which collides those cells and sums up their reports.
template <class Step>
auto range_work(const Step& step, const auto& noise, std::uint64_t step_number, auto& store,
                const auto& cells, auto& cell_of, auto& on_report) {
  return [&, step, step_number](std::size_t begin, std::size_t end, IdWatch& ids) {
    Summary summary;
    const auto count = [&](std::size_t k, const Report& report) KINCOL_INLINE_LAMBDA {
      summary += report;
      on_report(k, report);
    };
    sweep_cells(step, noise, step_number, store, cells, begin, end, cell_of, count, ids);
    return summary;
  };
}

/// Collides all of a store as one cell.
template <class Step>
Report collide_whole(const Step& step, const auto& noise, std::uint64_t step_number, auto& store,
                     const Cell& cell) {
  const auto size = static_cast<std::size_t>(store.size());
  Report result{};
  IdWatch ids;
  sweep_cells(
      step, noise, step_number, store, [size](std::size_t k) { return k * size; }, 0, 1,
      [&cell](std::size_t /*k*/) -> const Cell& { return cell; },
      [&result](std::size_t /*k*/, const Report& report) { result = report; }, ids);
  return result;
}

/// The first cell of a share of the work, which is the particles plus a few for each cell.
template <class CellOffsets>
std::size_t first_cell_of_share(const CellOffsets& offset, std::size_t share, std::size_t shares) {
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

/// The lengths of lists are not known beforehand.
template <class Lists>
std::size_t first_cell_of_share(const LinkedCells<Lists>& cells, std::size_t share,
                                std::size_t shares) {
  return cells.lists.cells * share / shares;
}

template <class Cells, class Collide>
Summary in_series(const Cells& cells, const Collide& collide) {
  IdWatch ids;
  Summary summary = collide(0, first_cell_of_share(cells, 1, 1), ids);
  summary.repeated_ids = ids.repeats;
  return summary;
}

/// Runs collide(begin, end, ids) on the OpenMP threads. Each has the same runs of cells in every
/// step, so that their particles stay in its cache. Without OpenMP there is one thread.
template <class Cells, class Collide>
Summary in_parallel(const Cells& cells, const Collide& collide) {
#ifdef _OPENMP
  constexpr std::size_t most_shares = 512;
  // Where the work is not known, several runs a thread even it out.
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
      const Summary part = collide(first_cell_of_share(cells, share, shares),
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
  return in_series(cells, collide);
#endif
}

} // namespace kincol::detail::inline KINCOL_ISA
