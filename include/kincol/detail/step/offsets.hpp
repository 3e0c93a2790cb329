#pragma once

#include <kincol/stores/linked.hpp>

#include <concepts>
#include <cstddef>
#include <span>
#include <string>
#include <utility>

namespace kincol::detail::inline KINCOL_ISA {

/// Where each cell's particles start. Malformed offsets are refused on construction.
template <std::integral Integer>
class Offsets {
public:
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

} // namespace kincol::detail::inline KINCOL_ISA
