#pragma once

// The C interface's descriptions of one number a particle or cell.

#include <kincol/c/kincol.h>
#include <kincol/stores/layout.hpp>
#include <kincol/stores/strided.hpp>

#include <cstdint>
#include <limits>

// NOLINTNEXTLINE(modernize-concat-nested-namespaces): they are
namespace kincol::detail::inline KINCOL_ISA::c_interface {

/// Fortran's reversed sections have strides that wrap around to negative ones.
KINCOL_INLINE std::byte* address_in(const void* first, std::size_t offset) {
  return static_cast<std::byte*>(const_cast<void*>(first)) + static_cast<std::ptrdiff_t>(offset);
}

/// Where there are none, they are all `absent`.
class Doubles {
public:
  Doubles() = default;
  Doubles(const double* first, std::size_t stride, double absent = 0.0)
      : first_(first),
        stride_(checked_stride(stride == 0 ? sizeof(double) : stride, sizeof(double))),
        absent_(absent) {}
  explicit Doubles(const kincol_doubles& given) : Doubles(given.first, given.stride) {}

  [[nodiscard]] bool exist() const { return first_ != nullptr; }
  [[nodiscard]] std::size_t stride() const { return stride_; }

  [[nodiscard]] KINCOL_INLINE double get(std::size_t i) const {
    return exist() ? read_bytes<double>(address_in(first_, i * stride_)) : absent_;
  }
  KINCOL_INLINE void set(std::size_t i, std::size_t /*component*/, double value) const {
    std::memcpy(address_in(first_, i * stride_), &value, sizeof(value));
  }
  KINCOL_INLINE void prefetch(std::size_t i) const {
    if (exist()) {
      prefetch_line(address_in(first_, i * stride_));
    }
  }
  [[nodiscard]] const double* column(std::size_t /*component*/) const {
    return stride_ == sizeof(double) ? first_ : nullptr;
  }

private:
  const double* first_ = nullptr;
  std::size_t stride_ = 0;
  double absent_ = 0.0;
};

/// Of any width, and counted from `base`. Where there are none, they are all zero.
class Integers {
public:
  Integers() = default;
  Integers(const kincol_integers& given, std::int64_t base, std::size_t count = 1,
           std::size_t inner_stride = 0)
      : first_(given.first), size_(given.size == 0 ? sizeof(int) : given.size), base_(base),
        count_(count),
        inner_stride_(checked_stride(inner_stride == 0 ? size_ : inner_stride, size_)),
        stride_(checked_stride(given.stride == 0 ? count * inner_stride_ : given.stride,
                               count == 0 ? 0 : size_)) {
    require("the size of an integer", static_cast<double>(size_),
            std::has_single_bit(size_) && size_ <= 8, "1, 2, 4 or 8");
  }

  [[nodiscard]] bool exist() const { return first_ != nullptr; }
  [[nodiscard]] std::size_t components() const { return exist() ? count_ : SIZE_MAX; }
  [[nodiscard]] static const double* column(std::size_t /*component*/) { return nullptr; }

  [[nodiscard]] KINCOL_INLINE std::int64_t get(std::size_t i) const {
    std::int64_t value = base_;
    with_type([&]<class T>(T /*type*/) KINCOL_INLINE_LAMBDA {
      value = read_bytes<T>(address_in(first_, i * stride_)); // NOLINT(bugprone-signed-char-misuse)
    });
    return value - base_;
  }

  KINCOL_INLINE void prefetch(std::size_t i) const {
    if (exist()) {
      prefetch_line(address_in(first_, i * stride_));
    }
  }

  void set(std::size_t i, std::size_t component, double value) const {
    with_type([&]<class T>(T /*type*/) {
      const auto level = static_cast<T>(std::min(
          value + static_cast<double>(base_), static_cast<double>(std::numeric_limits<T>::max())));
      std::memcpy(address_in(first_, i * stride_ + component * inner_stride_), &level, sizeof(T));
    });
  }

private:
  KINCOL_INLINE void with_type(const auto& visit) const {
    if (!exist()) {
      return;
    }
    if (size_ == 4) {
      visit(std::int32_t{});
    } else if (size_ == 8) {
      visit(std::int64_t{});
    } else if (size_ == 2) {
      visit(std::int16_t{});
    } else {
      visit(std::int8_t{});
    }
  }

  const void* first_ = nullptr;
  std::size_t size_ = 0;
  std::int64_t base_ = 0;
  std::size_t count_ = 0;
  std::size_t inner_stride_ = 0;
  std::size_t stride_ = 0;
};

} // namespace kincol::detail::inline KINCOL_ISA::c_interface
