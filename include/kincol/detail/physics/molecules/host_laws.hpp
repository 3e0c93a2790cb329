#pragma once

#include <kincol/detail/physics/cell/relaxation.hpp>
#include <kincol/detail/physics/molecules/census.hpp>
#include <kincol/detail/simd/per_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// 1/(nτ) of species s by a host's own law, which is asked only about sound cells that hold it.
template <class Layout, class Number>
[[gnu::noinline]] Number ask_host(const RelaxationFunction& law, std::size_t s,
                                  const Number& temperature, const Census<Layout>& census,
                                  GasCell<Number>& cells) {
  std::array<double, cells_in<Number>> answers;
  answers.fill(1e300);
  for (std::size_t cell = 0; cell < answers.size(); ++cell) {
    if (lane_of(cells.verdict.status, cell) != 0 || lane_of(census.fractions[s], cell) == 0) {
      continue;
    }
    std::array<double, Layout::slots> fractions{};
    for (std::size_t t = 0; t < census.size(); ++t) {
      fractions[census.present.ids[t]] = lane_of(census.fractions[t], cell);
    }
    answers[cell] =
        law({lane_of(cells.number_density, cell), lane_of(temperature, cell),
             lane_of(census.temperatures[1], cell), lane_of(census.temperatures[2], cell),
             std::span(fractions).first(census.present.table->size())});
  }
  const auto times = from_lanes<Number>(answers);
  constexpr auto infinity = std::bit_cast<double>(std::uint64_t{0x7FF} << mantissa_width);
  cells.verdict.require(is_within(times, tiny, infinity), Status::invalid_relaxation_time);
  return choose(is_within(times, tiny, 1e299), at_most(1.0 / (times * cells.number_density), 1e100),
                0.0);
}

} // namespace kincol::detail::inline KINCOL_ISA
