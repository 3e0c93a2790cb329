#pragma once

#include <kincol/stores/aos_view.hpp>

#include <array>
#include <vector>

namespace kincol {

/// Owns velocities as one array of (vx, vy, vz). They start at zero.
template <Precision T>
class AosStore {
public:
  /// The precision of the velocities.
  using VelocityScalar = T;

  /// With this many particles.
  KINCOL_PER_ISA explicit AosStore(std::size_t size = 0) : velocities_(size) {}

  /// How many particles there are.
  [[nodiscard]] std::size_t size() const { return velocities_.size(); }

  /// Of particle i.
  [[nodiscard]] KINCOL_PER_ISA Eigen::Vector3d velocity(std::size_t i) const {
    return Eigen::Vector3d(velocities_[i][0], velocities_[i][1], velocities_[i][2]);
  }

  /// Replaces particle i's.
  KINCOL_PER_ISA void set_velocity(std::size_t i, const Eigen::Vector3d& velocity) {
    velocity_view().set_velocity(i, velocity);
  }

  /// The velocities, where they lie.
  [[nodiscard]] AosView<T> velocity_view() {
    return {reinterpret_cast<T*>(velocities_.data()), size(), sizeof(std::array<T, 3>)};
  }

private:
  std::vector<std::array<T, 3>> velocities_;
};

} // namespace kincol
