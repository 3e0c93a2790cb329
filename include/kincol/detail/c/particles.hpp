#pragma once

// From the C interface's description of particles to a store.

#include <kincol/c/kincol.h>
#include <kincol/stores/aos_view.hpp>
#include <kincol/stores/soa_view.hpp>

#include <cstring>
#include <stdexcept>

namespace kincol::detail {

/// Any strides, with or without an index list.
class CParticles {
public:
  explicit CParticles(const kincol_particles& described) : c_(described) {
    c_.stride = checked_stride(c_.stride == 0 ? sizeof(double) : c_.stride, sizeof(double));
    c_.weight_stride =
        checked_stride(c_.weight_stride == 0 ? sizeof(double) : c_.weight_stride, sizeof(double));
    if (c_.count > 0 && (c_.vx == nullptr || c_.vy == nullptr || c_.vz == nullptr)) {
      detail::fail("vx, vy or vz is null");
    }
    if (c_.index32 != nullptr && c_.index64 != nullptr) {
      detail::fail("give index32 or index64, not both");
    }
    if (c_.index_count > 0 && !is_indexed()) {
      detail::fail("index_count is set, but the index list is null");
    }
    if (c_.index_base != 0 && c_.index_base != 1) {
      detail::fail("index_base must be 0 or 1");
    }
    if (c_.count > 1 && c_.vy == c_.vx + 1 && c_.vz == c_.vx + 2) {
      checked_stride(c_.stride, 3 * sizeof(double));
    }
  }

  [[nodiscard]] std::size_t size() const { return is_indexed() ? c_.index_count : c_.count; }

  [[nodiscard]] Eigen::Vector3d velocity(std::size_t i) const {
    const std::size_t offset = place(i) * c_.stride;
    return {read(c_.vx, offset), read(c_.vy, offset), read(c_.vz, offset)};
  }

  void set_velocity(std::size_t i, const Eigen::Vector3d& velocity) const {
    const std::size_t offset = place(i) * c_.stride;
    write(c_.vx, offset, velocity.x());
    write(c_.vy, offset, velocity.y());
    write(c_.vz, offset, velocity.z());
  }

  [[nodiscard]] bool has_valid_indices(std::size_t first, std::size_t count) const {
    for (std::size_t i = first; i < first + count; ++i) {
      if (place(i) >= c_.count) {
        return false;
      }
    }
    return true;
  }

  /// Calls visit(store) with the fastest store that fits the description.
  template <class Visit>
  auto visit(const Visit& visit) const;

protected:
  [[nodiscard]] double weight_of(std::size_t i) const {
    return read(c_.weight, place(i) * c_.weight_stride);
  }

private:
  [[nodiscard]] bool is_indexed() const { return c_.index32 != nullptr || c_.index64 != nullptr; }

  [[nodiscard]] std::size_t place(std::size_t i) const {
    if (!is_indexed()) {
      return i;
    }
    const std::int64_t index = c_.index32 != nullptr ? c_.index32[i] : c_.index64[i];
    return static_cast<std::size_t>(index) - static_cast<std::size_t>(c_.index_base);
  }

  static double read(const double* first, std::size_t offset) {
    return read_bytes<double>(reinterpret_cast<const std::byte*>(first) + offset);
  }
  static void write(double* first, std::size_t offset, double value) {
    std::memcpy(reinterpret_cast<std::byte*>(first) + offset, &value, sizeof(value));
  }

  kincol_particles c_;
};

struct WeightedCParticles : CParticles {
  explicit WeightedCParticles(const CParticles& particles) : CParticles(particles) {}
  [[nodiscard]] double weight(std::size_t i) const { return weight_of(i); }
};

template <class Visit>
auto CParticles::visit(const Visit& visit) const {
  if (c_.weight != nullptr) {
    return visit(WeightedCParticles(*this));
  }
  if (!is_indexed() && c_.stride == sizeof(double)) {
    return visit(SoaView{c_.vx, c_.vy, c_.vz, c_.count});
  }
  if (!is_indexed() && c_.count > 1 && c_.vy == c_.vx + 1 && c_.vz == c_.vx + 2) {
    return visit(AosView{c_.vx, c_.count, c_.stride});
  }
  return visit(*this);
}

} // namespace kincol::detail
