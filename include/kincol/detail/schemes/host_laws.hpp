#pragma once

#include <kincol/detail/physics/cell/relaxation.hpp>
#include <kincol/detail/physics/molecules/census.hpp>
#include <kincol/detail/simd/per_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// 1/(nτ) of species s by a host's own law, which is asked only about sound cells that hold it.
template <class Layout>
[[gnu::noinline]] Lanes ask_host(const RelaxationFunction& law, std::size_t s,
                                 const Lanes& temperature, const Census<Layout>& census,
                                 GasCell<Lanes>& cells) {
  PerCell<double> times = per_cell(1e300);
  for (std::size_t cell = 0; cell < lane_count; ++cell) {
    if (lane_of(cells.verdict.status, cell) != 0 || lane_of(census.fractions[s], cell) == 0) {
      continue;
    }
    std::array<double, Layout::slots> fractions{};
    for (std::size_t t = 0; t < census.size(); ++t) {
      fractions[census.present.ids[t]] = lane_of(census.fractions[t], cell);
    }
    times[cell] = law({lane_of(cells.number_density, cell), lane_of(temperature, cell),
                       lane_of(census.temperatures[1], cell), lane_of(census.temperatures[2], cell),
                       std::span(fractions).first(census.present.table->size())});
  }
  constexpr auto infinity = std::bit_cast<double>(std::uint64_t{0x7FF} << mantissa_width);
  cells.verdict.require(is_within(times.lanes(), tiny, infinity), Status::invalid_relaxation_time);
  return choose(is_within(times.lanes(), tiny, 1e299),
                at_most(1.0 / (times.lanes() * cells.number_density), 1e100), 0.0);
}

} // namespace kincol::detail::inline KINCOL_ISA
