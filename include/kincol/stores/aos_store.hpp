#pragma once

#include <kincol/stores/aos_view.hpp>

#include <array>
#include <vector>

namespace kincol {

/// Owns velocities as one array of (vx, vy, vz). They start at zero.
template <Precision T>
class AosStore {
public:
  using VelocityScalar = T;

  KINCOL_PER_ISA explicit AosStore(std::size_t size = 0) : velocities_(size) {}

  [[nodiscard]] std::size_t size() const { return velocities_.size(); }

  [[nodiscard]] KINCOL_PER_ISA Eigen::Vector3d velocity(std::size_t i) const {
    return Eigen::Vector3d(velocities_[i][0], velocities_[i][1], velocities_[i][2]);
  }

  KINCOL_PER_ISA void set_velocity(std::size_t i, const Eigen::Vector3d& velocity) {
    velocity_view().set_velocity(i, velocity);
  }

  [[nodiscard]] AosView<T> velocity_view() {
    return {reinterpret_cast<T*>(velocities_.data()), size(), sizeof(std::array<T, 3>)};
  }

private:
  std::vector<std::array<T, 3>> velocities_;
};

} // namespace kincol
