#pragma once

#include <kincol/stores/field.hpp>
#include <kincol/stores/selection.hpp>

#include <tuple>

namespace kincol {

namespace detail {

template <class Argument, class... Coordinates>
class PositionedView : public Selection<Argument, Consecutive> {
public:
  using IsView = std::conditional_t<Held<Argument>::owns, void, PositionedView>;
  using Position = Eigen::Vector<double, sizeof...(Coordinates)>;

  PositionedView(Argument&& base, std::size_t size, const Coordinates&... coordinates)
      : Selection<Argument, Consecutive>(std::forward<Argument>(base), {0, size}),
        coordinates_(coordinates...) {}

  [[nodiscard]] Position position(std::size_t i) const {
    return std::apply([i](const Coordinates&... coordinate) { return Position(coordinate[i]...); },
                      coordinates_);
  }

private:
  std::tuple<Coordinates...> coordinates_;
};

} // namespace detail

/// A view of a store in which particle i is at (x[i]), (x[i], y[i]) or (x[i], y[i], z[i]).
template <class Particles, Field... Coordinates>
requires ReadableStore<std::remove_reference_t<Particles>> &&(sizeof...(Coordinates) >= 1) &&
    (sizeof...(Coordinates) <= 3)
        [[nodiscard]] auto positioned(Particles&& particles, Coordinates&&... coordinates) {
  const auto size = static_cast<std::size_t>(particles.size());
  return detail::PositionedView<Particles, decltype(detail::to_strided(coordinates))...>(
      std::forward<Particles>(particles), size,
      detail::checked_field(std::forward<Coordinates>(coordinates), size, "coordinates")...);
}

} // namespace kincol
