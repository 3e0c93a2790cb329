#pragma once

#include <kincol/stores/field.hpp>
#include <kincol/stores/selection.hpp>

namespace kincol {

/// A view of a store in which particle i has weight weights[i].
template <class Particles, Field Weights>
requires ReadableStore<std::remove_reference_t<Particles>>
[[nodiscard]] KINCOL_PER_ISA auto weighted(Particles&& particles, Weights&& weights) {
  const auto source = detail::read_source(std::forward<Weights>(weights), particles, "weights");
  return detail::attach<detail::fields::Weight>(std::forward<Particles>(particles), source);
}

} // namespace kincol
