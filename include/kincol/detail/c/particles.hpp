// The C interface's particles, as a store.
#pragma once

#include <kincol/c/kincol.h>
#include <kincol/detail/gas/table.hpp>
#include <kincol/detail/particles/field_source.hpp>
#include <kincol/detail/particles/selection.hpp>
#include <kincol/stores/aos.hpp>
#include <kincol/stores/records.hpp>

#include <cstdint>
#include <limits>

// NOLINTNEXTLINE(modernize-concat-nested-namespaces): they are
namespace kincol::detail::inline KINCOL_ISA::c_interface {

inline std::size_t stride_of_doubles(std::size_t given) {
  return checked_stride(given == 0 ? sizeof(double) : given, sizeof(double));
}

/// Where there are none, they all read as `absent`, and must not be written.
inline FieldSource<double, true> doubles_of(const double* first, std::size_t stride,
                                            const double& absent) {
  return first != nullptr ? FieldSource<double, true>{first, stride_of_doubles(stride)}
                          : FieldSource<double, true>{&absent, 0};
}

inline FieldSource<double, true> doubles_of(const kincol_doubles& given) {
  static constexpr double zero = 0.0;
  return doubles_of(given.first, given.stride, zero);
}

KINCOL_INLINE bool exist(const FieldSource<double, true>& numbers) {
  return numbers.stride != 0;
}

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

// From the C interface's description of particles to a store. To keep the number of compiled kinds
// small, a field that is not given reads as a constant.

/// An index list, or all particles.
struct ListOrAll {
  Integers indices;
  std::size_t count;

  [[nodiscard]] std::size_t size() const { return count; }
  KINCOL_INLINE std::size_t operator[](std::size_t i) const {
    return indices.exist() ? static_cast<std::size_t>(indices.get(i)) : i;
  }

  template <class Base>
  [[nodiscard]] bool is_valid(const Base& base, std::size_t first, std::size_t length) const {
    bool valid = true;
    for (std::size_t i = first; indices.exist() && i < first + length; ++i) {
      valid = valid && (*this)[i] < base.size();
    }
    return valid;
  }
};

inline bool is_listed(const kincol_particles& given) {
  return given.selection == KINCOL_LISTED || given.index32 != nullptr || given.index64 != nullptr;
}

inline ListOrAll order_of(const kincol_particles& given) {
  const void* list =
      given.index32 != nullptr ? static_cast<const void*>(given.index32) : given.index64;
  return {
      Integers({const_cast<void*>(list), 0, given.index32 != nullptr ? 4U : 8U}, given.index_base),
      is_listed(given) ? given.index_count : given.count};
}

/// For the calls that have no cells to say which particles they take.
inline const kincol_particles& with_selection(const kincol_particles& given) {
  if (given.selection == KINCOL_LISTED_OR_ALL && given.index32 == nullptr &&
      given.index64 == nullptr && given.index_count == 0 && given.count > 0) {
    fail("the index list is null: set selection to KINCOL_ALL for all particles, or to "
         "KINCOL_LISTED if the list is empty");
  }
  return given;
}

/// A checked description.
class Described {
public:
  explicit Described(const kincol_particles& given)
      : velocities_{{given.vx, given.vy, given.vz}, stride_of_doubles(given.stride), given.count},
        weights_(doubles_of(given.weight, given.weight_stride, unit_weight)),
        coordinates_{doubles_of(given.x), doubles_of(given.y), doubles_of(given.z)},
        species_(given.species, given.species_base), rotation_(doubles_of(given.rotational_energy)),
        vibration_(doubles_of(given.vibrational_energy)),
        levels_(given.vibrational_levels, 0, given.level_count, given.level_stride),
        is_listed_(c_interface::is_listed(given)), order_(order_of(given)) {
    check(given);
    weights_.is_writable = given.weight != nullptr && given.adjustable_weights != 0;
  }

  [[nodiscard]] std::size_t size() const { return order_.size(); }
  [[nodiscard]] bool is_listed() const { return is_listed_; }
  [[nodiscard]] bool is_weighted() const { return exist(weights_); }

  /// How many coordinates this profile fits.
  [[nodiscard]] std::size_t fitted_dims(int profile) const {
    const auto has = [&](std::size_t d) { return exist(coordinates_[d]); };
    if (profile == KINCOL_UNIFORM_CELL ||
        (profile == KINCOL_DEFAULT_PROFILE && !has(0) && !has(1) && !has(2))) {
      return 0;
    }
    if (velocities_.count > 0 && (!has(0) || (has(2) && !has(1)))) {
      fail("LinearFit needs the particles' positions: give x, or x and y, or x, y and z");
    }
    return has(2) ? 3 : has(1) ? 2 : 1;
  }

  void require_fields(const GasTable& table) const {
    const auto needs = [&](bool needed, bool given, const char* name) {
      if (needed && !given && velocities_.count > 0) {
        fail({"the gas needs the particles' ", name});
      }
    };
    needs(table.size() > 1, species_.exist(), fields::Species::name);
    needs(table.any_has(rotational), exist(rotation_), fields::Rotation::name);
    needs(table.any_has(vibrational), exist(vibration_), fields::Vibration::name);
  }

  /// Whether the velocities are three plain arrays, or side by side in records, and all are taken.
  [[nodiscard]] bool is_columns() const {
    return !is_listed_ && velocities_.stride == sizeof(double);
  }
  [[nodiscard]] bool is_records() const {
    return !is_listed_ && is_side_by_side() && velocities_.stride <= PTRDIFF_MAX;
  }

  [[nodiscard]] SoaView<double> columns() const {
    const auto [vx, vy, vz] = velocities_.components;
    return {vx, vy, vz, velocities_.count};
  }
  [[nodiscard]] AosView<double> records() const {
    return {velocities_.components[0], velocities_.count, velocities_.stride};
  }

  /// The velocities with the fields of a kind of step.
  template <std::size_t Dims, bool Weighted, bool Molecules, class View>
  [[nodiscard]] auto with_fields(View view) const {
    using namespace fields;
    if constexpr (Weighted) {
      return with_fields<Dims, false, Molecules>(attach<Weight>(std::move(view), weights_));
    } else if constexpr (Dims > 0) {
      return with_fields<0, false, Molecules>(attach<Position>(std::move(view), positions<Dims>()));
    } else if constexpr (Molecules) {
      return attach<Levels>(
          attach<Vibration>(
              attach<Rotation>(attach<fields::Species>(std::move(view), species_), rotation_),
              vibration_),
          levels_);
    } else {
      return view;
    }
  }

  /// The same in any layout and order.
  template <std::size_t Dims, bool Weighted, bool Molecules>
  [[nodiscard]] auto in_order() const {
    auto all = with_fields<Dims, Weighted, Molecules>(velocities_);
    return Selection<decltype(all), ListOrAll>(std::move(all), order_);
  }

  /// With every field.
  template <std::size_t Dims>
  [[nodiscard]] auto molecules() const {
    return in_order<Dims, true, true>();
  }

private:
  using Doubles = FieldSource<double, true>;
  static constexpr double unit_weight = 1.0;

  template <std::size_t Dims>
  [[nodiscard]] auto positions() const {
    const auto at = [&](std::size_t d) {
      return FieldSource<double>{coordinates_[d].first, coordinates_[d].stride};
    };
    if constexpr (Dims == 2) {
      return PositionSource<double, double>{{at(0), at(1)}};
    } else {
      return PositionSource<double, double, double>{{at(0), at(1), at(2)}};
    }
  }

  [[nodiscard]] bool is_side_by_side() const {
    const auto [vx, vy, vz] = velocities_.components;
    return velocities_.count > 1 && vy == vx + 1 && vz == vx + 2;
  }

  void check(const kincol_particles& given) const {
    const bool has_list = given.index32 != nullptr || given.index64 != nullptr;

    refuse_if(given.count > 0 &&
                  (given.vx == nullptr || given.vy == nullptr || given.vz == nullptr),
              "vx, vy or vz is null");
    refuse_if(given.index32 != nullptr && given.index64 != nullptr,
              "give index32 or index64, not both");
    refuse_if(given.index_count > 0 && !has_list, "index_count is set, but the index list is null");
    refuse_if(given.index_base != 0 && given.index_base != 1, "index_base must be 0 or 1");
    refuse_if(given.species_base != 0 && given.species_base != 1, "species_base must be 0 or 1");
    refuse_if(given.selection < 0 || given.selection > KINCOL_ALL,
              "selection must be KINCOL_LISTED or KINCOL_ALL");
    refuse_if(given.selection == KINCOL_ALL && has_list,
              "selection is KINCOL_ALL, but there is an index list");
    if (is_side_by_side()) {
      checked_stride(velocities_.stride, 3 * sizeof(double));
    }
  }

  StridedVelocities<double> velocities_;
  Doubles weights_;
  std::array<Doubles, 3> coordinates_;
  Integers species_;
  Doubles rotation_;
  Doubles vibration_;
  Integers levels_;
  bool is_listed_;
  ListOrAll order_;
};

} // namespace kincol::detail::inline KINCOL_ISA::c_interface
