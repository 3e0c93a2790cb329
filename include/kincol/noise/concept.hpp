#pragma once

#include <array>
#include <concepts>
#include <cstdint>

namespace kincol {

/// 128 random bits.
using RandomBlock = std::array<std::uint32_t, 4>;

/// Random bits without state: noise.at_step(step)(cell_id, block) is a pure function, and gives
/// independent bits for any two different sets of arguments.
template <class T>
concept Noise = std::copy_constructible<T> &&
    requires(const T& noise, std::uint64_t step, std::uint64_t cell_id, std::uint32_t block) {
  { noise.at_step(step)(cell_id, block) } -> std::convertible_to<RandomBlock>;
};

} // namespace kincol
