#pragma once

#include <kincol/detail/base/isa.hpp>
#include <kincol/report.hpp>

#include <cstddef>
#include <exception>

#ifdef _OPENMP
#include <omp.h>
#endif

namespace kincol::detail::inline KINCOL_ISA {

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

/// Gives each OpenMP thread one run of cells for collide(begin, end), the same in every step so
/// that its particles stay in its cache. Without OpenMP there is one thread.
template <class CellOffsets, class Collide>
Summary in_parallel(const CellOffsets& offset, const Collide& collide) {
#ifdef _OPENMP
  Summary summary;
  std::exception_ptr failure;
#pragma omp parallel default(shared)
  {
    const auto thread = static_cast<std::size_t>(omp_get_thread_num());
    const auto threads = static_cast<std::size_t>(omp_get_num_threads());
    try {
      const Summary part = collide(first_cell_of_share(offset, thread, threads),
                                   first_cell_of_share(offset, thread + 1, threads));
#pragma omp critical(kincol_summary)
      summary += part;
    } catch (...) {
      // An exception from the host's code must not leave the parallel region.
#pragma omp critical(kincol_summary)
      failure = std::current_exception();
    }
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
  return summary;
#else
  return collide(0, offset.cells());
#endif
}

} // namespace kincol::detail::inline KINCOL_ISA
