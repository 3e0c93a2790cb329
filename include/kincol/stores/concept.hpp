#pragma once

#include <kincol/detail/base/isa.hpp>
#include <kincol/detail/base/require.hpp>

#include <Eigen/Core>

#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>

namespace kincol {

template <class T>
concept Precision = std::same_as<T, float> || std::same_as<T, double>;

namespace detail {

template <class T>
inline constexpr int vector_size = std::remove_cvref_t<T>::SizeAtCompileTime;

template <class T, int Fewest, int Most>
concept EigenVector = Precision<typename std::remove_cvref_t<T>::Scalar> &&
    std::cmp_greater_equal(vector_size<T>, Fewest) && std::cmp_less_equal(vector_size<T>, Most);

/// The vector that a store's velocity() gives and its set_velocity() takes.
template <class T>
using VelocityOf = Eigen::Vector3<
    typename std::remove_cvref_t<decltype(std::declval<const T&>().velocity(0))>::Scalar>;

} // namespace detail

/// Particles whose velocities can be read.
template <class T>
concept ReadableStore = requires(const T& store, std::size_t i) {
  { store.size() } -> std::convertible_to<std::size_t>;
  { store.velocity(i) } -> detail::EigenVector<3, 3>;
};

/// Particles that can be collided: size(), velocity(i) and set_velocity(i, v).
template <class T>
concept Store = ReadableStore<T> &&
    requires(T& store, std::size_t i, const detail::VelocityOf<T>& velocity) {
  store.set_velocity(i, velocity);
};

/// Matches a weight() that is not const too, so that it is used or fails to compile, and is never
/// passed over in silence.
template <class T>
concept WeightedStore = ReadableStore<T> && requires(T& store, std::size_t i) {
  { store.weight(i) } -> std::convertible_to<double>;
};

/// position(i) is an Eigen vector of 1, 2 or 3 coordinates.
template <class T>
concept PositionedStore = ReadableStore<T> && requires(const T& store, std::size_t i) {
  { store.position(i) } -> detail::EigenVector<1, 3>;
};

/// species(i) is the particle's index in the Mixture, as an integer or an enum.
template <class T>
concept StoreWithSpecies = ReadableStore<T> && requires(T& store, std::size_t i) {
  static_cast<long long>(store.species(i));
};

/// Energies are for one molecule, above the ground state, in the gas's units.
template <class T>
concept StoreWithRotation = ReadableStore<T> && requires(T& store, std::size_t i) {
  { store.rotational_energy(i) } -> std::convertible_to<double>;
};

template <class T>
concept StoreWithVibration = ReadableStore<T> && requires(T& store, std::size_t i) {
  { store.vibrational_energy(i) } -> std::convertible_to<double>;
};

/// prefetch_address(i) points to the particle's record, or to its velocity. Nothing is read there:
/// the cache is only asked for it early, which speeds up particles that are scattered in memory.
template <class T>
concept StoreWithAddresses = ReadableStore<T> && requires(T& store, std::size_t i) {
  requires std::is_object_v<std::remove_pointer_t<decltype(store.prefetch_address(i))>> &&
      std::is_pointer_v<decltype(store.prefetch_address(i))>;
};

namespace detail {

template <class T>
struct StoredPrecision {
  using Type = typename VelocityOf<T>::Scalar;
};

template <class T>
requires Precision<typename T::VelocityScalar>
struct StoredPrecision<T> {
  using Type = typename T::VelocityScalar;
};

/// The precision in which a store keeps its velocities.
template <class T>
using ScalarOf = typename StoredPrecision<std::remove_cvref_t<T>>::Type;

/// One of the library's views, which other views keep by value.
template <class T>
concept View = std::same_as<typename std::remove_cvref_t<T>::IsView, std::remove_cvref_t<T>>;

KINCOL_INLINE std::size_t size_of(const auto& store) {
  return static_cast<std::size_t>(store.size());
}

/// False if one of these particles is reached through a bad index.
template <class T>
KINCOL_PER_ISA bool holds(const T& store, std::size_t first, std::size_t count) {
  if constexpr (requires { store.has_valid_indices(first, count); }) {
    return store.has_valid_indices(first, count);
  } else {
    return true;
  }
}

template <class T>
KINCOL_PER_ISA void require_valid_indices(const T& store) {
  if (!holds(store, 0, detail::size_of(store))) {
    detail::fail("an index is negative or beyond the end of the store");
  }
}

} // namespace detail

} // namespace kincol
