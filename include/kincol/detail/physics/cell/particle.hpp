// A copy of a particle, for the operators that take them one by one: Pairwise and the Reactor.
#pragma once

#include <kincol/cell.hpp>
#include <kincol/detail/base/require.hpp>
#include <kincol/detail/physics/fit/affine.hpp>
#include <kincol/status.hpp>

namespace kincol::detail::inline KINCOL_ISA {

enum class Fate : std::uint8_t {
  unchanged,
  /// Only its velocity is new.
  deflected,
  changed,
  born,
  dead,
  vacant
};

template <std::size_t Dims>
struct Particle {
  /// Its own place in the store or, if it is born, its parent's.
  std::size_t index;
  std::size_t species;
  Triple<double> velocity;
  /// From the cell's first particle.
  [[no_unique_address]] Coordinates<double, Dims> y;
  /// Of rotation and vibration, above the ground state. They are zero where the species has none.
  std::array<double, 2> energies;
  Fate fate;
  /// Where its levels are kept, counted from 1, once the step has given it any.
  std::uint32_t levels;
};

/// What is wrong with the host's word on a cell of so many particles.
inline Status check_cell(const Cell& cell, std::size_t count) {
  if (count < 2) {
    return Status::too_few_particles;
  }
  if (!is_zero_or_positive(cell.dt) || !is_positive(cell.number_density)) {
    return is_zero_or_positive(cell.dt) ? Status::invalid_density : Status::invalid_time_step;
  }
  if (!is_within(squared_norm(cell.wall), 0.0, 1e200)) {
    return Status::invalid_wall;
  }
  return is_zero_or_positive(cell.width) && cell.dimensions >= 0 && cell.dimensions <= 3
             ? Status::ok
             : Status::invalid_width;
}

} // namespace kincol::detail::KINCOL_ISA
