// A view of a host's records, from pointers to their members.
#pragma once

#include <kincol/detail/simd/records.hpp>
#include <kincol/stores/aos.hpp>
#include <kincol/stores/with_fields.hpp>

#include <ranges>

namespace kincol {

/// An array, a vector or a span of the host's records, which outlives the views of it.
template <class T>
concept RecordRange = std::ranges::contiguous_range<T> && std::ranges::sized_range<T> &&
    std::ranges::borrowed_range<T>;

namespace detail {

/// The first number of a member that is a number, an array or an Eigen vector. Null without
/// records.
KINCOL_INLINE auto* first_number(auto& records, auto member) {
  const auto of = [member](auto& record) {
    if constexpr (requires { std::data(record.*member); }) {
      return std::data(record.*member);
    } else {
      return &(record.*member);
    }
  };
  return std::ranges::size(records) == 0 ? nullptr : of(*std::ranges::data(records));
}

/// How many numbers a member holds.
template <class Number, class Member, class Record>
consteval std::size_t numbers_in(Member Record::* /*member*/) {
  static_assert(
      !requires(Member & member) { member.capacity(); }, "a member must hold its numbers itself");
  constexpr std::size_t bytes = sizeof(Member);
  return bytes / sizeof(Number);
}

/// Velocities whose components share a stride, wherever each starts.
template <Precision T>
struct StridedVelocities {
  using IsView = StridedVelocities;
  using VelocityScalar = T;
  std::array<T*, 3> components;
  std::size_t stride;
  std::size_t count;

  [[nodiscard]] std::size_t size() const { return count; }
  [[nodiscard]] KINCOL_INLINE Eigen::Vector3d velocity(std::size_t i) const {
    return Eigen::Vector3d(component(0).get(i), component(1).get(i), component(2).get(i));
  }

  KINCOL_INLINE void set_velocity(std::size_t i, const Eigen::Vector3d& velocity) const {
    unrolled<3>([&](std::size_t k)
                    KINCOL_INLINE_LAMBDA { component(k).set(i, 0, velocity.data()[k]); });
  }

  static constexpr bool prefetches = true;
  KINCOL_INLINE void prefetch_velocity(std::size_t i) const {
    unrolled<3>([&](std::size_t k) KINCOL_INLINE_LAMBDA { component(k).prefetch(i); });
  }

  [[nodiscard]] KINCOL_INLINE FieldSource<T, true> component(std::size_t k) const {
    return {components[k], stride};
  }
};

KINCOL_INLINE auto with_members(auto& /*records*/, auto view) {
  return view;
}

KINCOL_INLINE auto with_members(auto& records, auto view, const auto& first, const auto&... rest) {
  return with_members(records, first(records, view), rest...);
}

} // namespace detail

/// One member of each record, as the field of a view or the links of `linked`. Of a member that is
/// an array, it is the entry with this index.
template <RecordRange Records, class Member, class Record>
[[nodiscard]] KINCOL_PER_ISA auto strided(Records&& records, Member Record::*member,
                                          std::size_t index = 0) {
  auto* first = detail::first_number(records, member);
  return Strided<std::remove_cvref_t<decltype(*first)>>{first == nullptr ? first : first + index,
                                                        sizeof(*std::ranges::data(records))};
}

/// The arguments of view_records.
namespace member {

/// One member of three numbers, or three members of one.
template <class... Members>
requires(sizeof...(Members) == 1 || sizeof...(Members) == 3) KINCOL_PER_ISA
    auto velocity(Members... members) {
  return [=](auto& records) KINCOL_INLINE_LAMBDA {
    constexpr std::size_t stride = sizeof(*std::ranges::data(records));
    using Number =
        std::remove_reference_t<decltype(*(detail::first_number(records, members), ...))>;
    if constexpr (sizeof...(Members) == 1) {
      static_assert(detail::numbers_in<Number>(Members{}...) >= 3,
                    "a velocity has three components");
      return AosView{detail::first_number(records, members)..., std::ranges::size(records), stride};
    } else {
      return detail::StridedVelocities<Number>{
          {detail::first_number(records, members)...}, stride, std::ranges::size(records)};
    }
  };
}

/// One member for each coordinate. Of one member that is an array, all entries, or the first
/// `Dims`.
template <std::size_t Dims = 0, class... Members>
KINCOL_PER_ISA auto position(Members... members) {
  return [=](auto& records, const auto& view) KINCOL_INLINE_LAMBDA {
    if constexpr (sizeof...(Members) == 1) {
      constexpr std::size_t all =
          detail::numbers_in<decltype(*detail::first_number(records, members...))>(Members{}...);
      static_assert(Dims <= all, "the member has fewer coordinates");
      return [&]<std::size_t... D>(std::index_sequence<D...> /*coordinates*/, auto array) {
        return positioned(view, strided(records, array, D)...);
      }
      (std::make_index_sequence < Dims == 0 ? all : Dims > {}, members...);
    } else {
      return positioned(view, strided(records, members)...);
    }
  };
}

/// As `weighted`.
KINCOL_INLINE auto weight(auto member) {
  return [=](auto& all, const auto& view)
             KINCOL_INLINE_LAMBDA { return weighted(view, strided(all, member)); };
}

/// As `with_adjustable_weights`.
KINCOL_INLINE auto adjustable_weight(auto member) {
  return [=](auto& all, const auto& view)
             KINCOL_INLINE_LAMBDA { return with_adjustable_weights(view, strided(all, member)); };
}

/// As `with_species`.
KINCOL_INLINE auto species(auto member) {
  return [=](auto& all, const auto& view)
             KINCOL_INLINE_LAMBDA { return with_species(view, strided(all, member)); };
}

/// As `with_rotation`.
KINCOL_INLINE auto rotation(auto member) {
  return [=](auto& all, const auto& view)
             KINCOL_INLINE_LAMBDA { return with_rotation(view, strided(all, member)); };
}

/// As `with_vibration`.
KINCOL_INLINE auto vibration(auto member) {
  return [=](auto& all, const auto& view)
             KINCOL_INLINE_LAMBDA { return with_vibration(view, strided(all, member)); };
}

/// As `with_vibrational_levels`, for an array with an entry for each mode.
template <class Member>
KINCOL_INLINE auto vibrational_levels(Member member) {
  return [=](auto& all, const auto& view) KINCOL_INLINE_LAMBDA {
    return with_vibrational_levels(
        view, strided(all, member),
        detail::numbers_in<decltype(*detail::first_number(all, member))>(Member{}));
  };
}

} // namespace member

/// A view of the host's records: member::velocity(&Particle::v), and then any of the other members.
template <RecordRange Records>
[[nodiscard]] KINCOL_PER_ISA auto view_records(Records&& records, const auto& velocity,
                                               const auto&... others) {
  return detail::with_members(records, velocity(records), others...);
}

} // namespace kincol
