#pragma once

#include <kincol/stores/field.hpp>
#include <kincol/stores/selection.hpp>

namespace kincol {

namespace detail {

template <class Argument, class Weights>
class WeightedView : public Selection<Argument, Consecutive> {
public:
  using IsView = std::conditional_t<Held<Argument>::owns, void, WeightedView>;

  WeightedView(Argument&& base, std::size_t size, const Weights& weights)
      : Selection<Argument, Consecutive>(std::forward<Argument>(base), {0, size}),
        weights_(weights) {}

  [[nodiscard]] double weight(std::size_t i) const { return weights_[i]; }

private:
  Weights weights_;
};

} // namespace detail

/// A view of a store in which particle i has weight weights[i].
template <class Particles, Field Weights>
requires ReadableStore<std::remove_reference_t<Particles>>
[[nodiscard]] auto weighted(Particles&& particles, Weights&& weights) {
  const auto size = static_cast<std::size_t>(particles.size());
  auto field = detail::checked_field(std::forward<Weights>(weights), size, "weights");
  return detail::WeightedView<Particles, decltype(field)>(std::forward<Particles>(particles), size,
                                                          field);
}

} // namespace kincol
