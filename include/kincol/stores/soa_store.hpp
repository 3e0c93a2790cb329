#pragma once

#include <kincol/stores/soa_view.hpp>

#include <vector>

namespace kincol {

/// Owns velocities as three arrays, the fastest layout. They start at zero.
template <Precision T>
class SoaStore {
public:
  /// The precision of the velocities.
  using VelocityScalar = T;

  /// With this many particles.
  KINCOL_PER_ISA explicit SoaStore(std::size_t size = 0) : vx_(size), vy_(size), vz_(size) {}

  /// How many particles there are.
  [[nodiscard]] std::size_t size() const { return vx_.size(); }

  /// Of particle i.
  [[nodiscard]] KINCOL_PER_ISA Eigen::Vector3d velocity(std::size_t i) const {
    return Eigen::Vector3d(vx_[i], vy_[i], vz_[i]);
  }

  /// Replaces particle i's.
  KINCOL_PER_ISA void set_velocity(std::size_t i, const Eigen::Vector3d& velocity) {
    velocity_view().set_velocity(i, velocity);
  }

  /// The velocities, where they lie.
  [[nodiscard]] SoaView<T> velocity_view() { return {vx_.data(), vy_.data(), vz_.data(), size()}; }

private:
  std::vector<T> vx_, vy_, vz_;
};

} // namespace kincol
