#pragma once

#include <kincol/stores/field.hpp>
#include <kincol/stores/selection.hpp>

namespace kincol {

namespace detail {

template <class... Coordinates>
struct PositionSource {
  using Position = Eigen::Vector<double, sizeof...(Coordinates)>;
  std::tuple<ReadSource<Coordinates>...> coordinates;

  KINCOL_INLINE void prefetch(std::size_t i) const {
    std::apply([i](const auto&... coordinate)
                   KINCOL_INLINE_LAMBDA { (coordinate.prefetch(i), ...); },
               coordinates);
  }

  [[nodiscard]] KINCOL_INLINE const double* column([[maybe_unused]] std::size_t d) const {
    if constexpr ((std::same_as<Coordinates, double> && ...)) {
      return std::apply(
          [](const auto&... coordinate) { return std::array{coordinate.column(0)...}; },
          coordinates)[d];
    } else {
      return nullptr;
    }
  }

  [[nodiscard]] KINCOL_INLINE Position get(std::size_t i) const {
    return std::apply([i](const auto&... coordinate)
                          KINCOL_INLINE_LAMBDA { return Position(coordinate.values[i]...); },
                      coordinates);
  }
};

} // namespace detail

/// A view of a store in which particle i is at (x[i]), (x[i], y[i]) or (x[i], y[i], z[i]).
template <class Particles, Field... Coordinates>
requires ReadableStore<std::remove_reference_t<Particles>> &&(sizeof...(Coordinates) >= 1) &&
    (sizeof...(Coordinates) <= 3) [[nodiscard]] KINCOL_PER_ISA
    auto positioned(Particles&& particles, Coordinates&&... coordinates) {
  const detail::PositionSource<detail::ValueOf<Coordinates>...> source{
      {detail::read_source(std::forward<Coordinates>(coordinates), particles, "coordinates")...}};
  return detail::attach<detail::fields::Position>(std::forward<Particles>(particles), source);
}

} // namespace kincol
