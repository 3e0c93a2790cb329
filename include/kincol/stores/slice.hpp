#pragma once

#include <kincol/stores/selection.hpp>

#include <string>

namespace kincol {

/// A view of `count` particles of a store, from the one numbered `first`.
template <class Particles>
requires ReadableStore<std::remove_reference_t<Particles>>
[[nodiscard]] KINCOL_PER_ISA auto slice(Particles&& particles, std::size_t first,
                                        std::size_t count) {
  const auto size = static_cast<std::size_t>(particles.size());
  if (first > size || count > size - first) {
    detail::fail("a slice of " + std::to_string(count) + " particles from " +
                 std::to_string(first) + " does not fit a store of " + std::to_string(size));
  }
  return detail::Selection<Particles, detail::Consecutive>(std::forward<Particles>(particles),
                                                           {first, count});
}

} // namespace kincol
