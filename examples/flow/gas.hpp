#pragma once

#include "setup.hpp"

#include <kincol/report.hpp>
#include <kincol/stores/soa_view.hpp>

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace flow {

struct Particles {
  std::vector<double> x, vx, vy, vz;

  [[nodiscard]] std::size_t size() const { return x.size(); }
  [[nodiscard]] kincol::SoaView<double> velocities() {
    return {vx.data(), vy.data(), vz.data(), size()};
  }

  void resize(std::size_t size);
  void add(double position, const Eigen::Vector3d& velocity);
};

/// Particles in equal cells from x = 0 to x = length.
class Gas {
public:
  /// Each particle stands for `molecules_per_area` molecules per m² of cross-section.
  Gas(const Setup& setup, double length, double molecules_per_area);

  Particles particles;

  /// Orders the particles by cell, and drops those that have left.
  void sort();

  /// Collides the sorted particles. Throws if a cell is refused for anything but a low count.
  void collide() { summary_ = collision_(*this); }

  /// The particles of cell k start at offsets()[k].
  [[nodiscard]] std::span<const std::uint32_t> offsets() const { return offsets_; }
  /// For each cell, whether ν was limited in the last step.
  [[nodiscard]] std::span<const std::uint8_t> nu_limited() const { return nu_limited_; }
  /// Of the last step.
  [[nodiscard]] const kincol::Summary& summary() const { return summary_; }

private:
  template <class Collider>
  kincol::Summary collide_with(const Collider& collider);

  std::function<kincol::Summary(Gas&)> collision_;
  kincol::Summary summary_;
  double dt_;
  double cells_per_length_;
  double density_per_particle_;
  std::uint64_t step_ = 0;
  std::vector<std::uint32_t> offsets_;
  std::vector<std::uint8_t> nu_limited_;
  std::vector<std::uint32_t> cell_of_particle_;
  Particles spare_;
};

} // namespace flow
