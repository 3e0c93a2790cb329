#pragma once

#include <kincol/stores/concept.hpp>
#include <kincol/stores/strided.hpp>

#include <cstring>
#include <utility>

namespace kincol {

/// An array of the host's records, each with vx, vy and vz side by side. No other byte is written.
template <class T>
requires Precision<std::remove_const_t<T>>
class AosView {
public:
  /// The precision of the velocities.
  using VelocityScalar = std::remove_const_t<T>;
  using IsView = AosView;

  /// From the first particle's vx. Throws std::invalid_argument if it cannot be right.
  template <std::integral Size, std::integral Stride>
  KINCOL_PER_ISA AosView(T* first_vx, Size size, Stride stride_in_bytes)
      : first_(reinterpret_cast<Byte*>(first_vx)), size_(static_cast<std::size_t>(size)),
        stride_(detail::checked_stride(stride_in_bytes, 3 * sizeof(T))) {
    if (std::cmp_less(size, 0)) {
      detail::fail("AosView's size is negative");
    }
    if (size_ > 0 && first_vx == nullptr) {
      detail::fail("AosView's pointer is null");
    }
  }

  /// How many particles there are.
  [[nodiscard]] std::size_t size() const { return size_; }

  /// Of particle i.
  [[nodiscard]] KINCOL_PER_ISA Eigen::Vector3d velocity(std::size_t i) const {
    const Byte* vx = address(i);
    return Eigen::Vector3d(detail::read_bytes<VelocityScalar>(vx),
                           detail::read_bytes<VelocityScalar>(vx + sizeof(T)),
                           detail::read_bytes<VelocityScalar>(vx + 2 * sizeof(T)));
  }

  /// Replaces particle i's.
  KINCOL_PER_ISA void set_velocity(std::size_t i, const Eigen::Vector3d& velocity) const
      requires(!std::is_const_v<T>) {
    Byte* vx = address(i);
    write(vx, velocity.x());
    write(vx + sizeof(T), velocity.y());
    write(vx + 2 * sizeof(T), velocity.z());
  }

  /// Where particle i's vx is.
  [[nodiscard]] auto* address(std::size_t i) const { return first_ + i * stride_; }
  /// From one record to the next.
  [[nodiscard]] std::size_t stride_in_bytes() const { return stride_; }

  /// The velocities, where they lie.
  [[nodiscard]] const AosView& velocity_view() const { return *this; }

private:
  using Byte = std::conditional_t<std::is_const_v<T>, const std::byte, std::byte>;

  static void write(std::byte* to, double component) {
    const auto rounded = static_cast<VelocityScalar>(component);
    std::memcpy(to, &rounded, sizeof(T));
  }

  Byte* first_;
  std::size_t size_;
  std::size_t stride_;
};

} // namespace kincol
