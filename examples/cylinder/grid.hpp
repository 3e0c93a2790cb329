#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>

namespace cylinder {

/// Rings and sectors around the upper half of the cylinder. The angle counts from the stagnation
/// point, and the rings grow thicker outwards.
struct Grid {
  static constexpr double radius = 0.1524;

  std::size_t rings;
  std::size_t sectors;
  double outer_radius = 0.55;
  /// The angle at which the domain ends. The gas must leave it faster than sound.
  double span = std::numbers::pi;
  /// The gas also leaves through a plane this far behind the centre.
  double outflow = outer_radius;

  [[nodiscard]] std::size_t cells() const { return rings * sectors; }

  /// Where a ring starts; it need not be a whole one.
  [[nodiscard]] double radius_at(double ring) const {
    const double s = ring / static_cast<double>(rings);
    return radius + (outer_radius - radius) * s * (s + evenness) / (1 + evenness);
  }

  [[nodiscard]] double angle_at(double sector) const {
    return span * sector / static_cast<double>(sectors);
  }

  [[nodiscard]] bool holds(double distance, double angle, double x) const {
    return distance < outer_radius && angle <= span && x < outflow;
  }

  [[nodiscard]] std::size_t cell_at(double distance, double angle) const {
    const double height = std::max(distance - radius, 0.0) / (outer_radius - radius);
    const double s =
        std::sqrt(0.25 * evenness * evenness + height * (1 + evenness)) - 0.5 * evenness;
    const auto index = [](double share, std::size_t count) {
      return std::min(static_cast<std::size_t>(share * static_cast<double>(count)), count - 1);
    };
    return index(std::max(s, 0.0), rings) * sectors + index(angle / span, sectors);
  }

  /// The narrower side.
  [[nodiscard]] double width_of(std::size_t cell) const {
    const std::size_t ring = cell / sectors;
    const double inner = radius_at(static_cast<double>(ring));
    return std::min(radius_at(static_cast<double>(ring) + 1) - inner, inner * angle_at(1));
  }

  /// Of the part before the outflow, which never counts as less than a thousandth.
  [[nodiscard]] double area_of(std::size_t cell) const {
    const std::size_t ring = cell / sectors;
    const double inner = radius_at(static_cast<double>(ring));
    const double outer = radius_at(static_cast<double>(ring) + 1);
    constexpr int slices = 64;
    double squares = 0.0;
    for (int i = 0; i < slices; ++i) {
      const double behind =
          -std::cos(angle_at(static_cast<double>(cell % sectors) + (i + 0.5) / slices));
      const double end = behind * outer > outflow ? std::max(outflow / behind, inner) : outer;
      squares += (end * end - inner * inner) / slices;
    }
    return 0.5 * angle_at(1) * std::max(squares, 1e-3 * (outer * outer - inner * inner));
  }

private:
  /// The first ring is about a tenth as thick as the last.
  static constexpr double evenness = 0.2;
};

/// Only what the stagnation point depends on, in dense gas.
inline Grid nose(std::size_t rings, std::size_t sectors) {
  return {rings, sectors, 0.3, std::numbers::pi / 3};
}

} // namespace cylinder
