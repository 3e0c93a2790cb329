#pragma once

#include <kincol/detail/physics/sums.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Σ w e and Σ w e y, Σ w e², and Σ w e c, for one kind of internal energy e.
template <class Number, std::size_t Dims>
struct InternalSums {
  Projection<Number, Dims> energy;
  Number squares;
  Triple<Number> flux;

  static auto fields(auto& s) { return std::tie(s.energy, s.squares, s.flux); }
};

/// Sums over the particles of one species, with c about the cell's fit. Kinds counts the kinds of
/// internal energy that the particles carry: none, rotation, or both. What a gas does not need is
/// not summed.
template <class Number, std::size_t Dims, std::size_t Kinds, bool Mixed, bool Weighted>
struct SpeciesSums {
  /// Σ w and Σ w y, and Σ w²
  Projection<Number, Dims> weight;
  Number weight_squares;
  /// Σ w c, Σ w |c|² and Σ w |c|² c
  Triple<Number> velocity;
  Number squares;
  Triple<Number> cubes;
  std::array<InternalSums<Number, Dims>, Kinds> internal;
  /// Σ w e_rot e_vib, and a number that is negative if any energy is.
  Number product;
  Number negative;

  static auto fields(auto& s) {
    const auto of_motion = [&] {
      if constexpr (Mixed && Weighted) {
        return std::tie(s.weight, s.weight_squares, s.velocity, s.squares, s.cubes);
      } else if constexpr (Mixed) {
        return std::tie(s.weight, s.velocity, s.squares, s.cubes);
      } else {
        return std::tie();
      }
    };
    const auto of_energies = [&] {
      if constexpr (Kinds == 0) {
        return std::tie();
      } else if constexpr (Kinds == 1) {
        return std::tie(s.internal, s.negative);
      } else {
        return std::tie(s.internal, s.negative, s.product);
      }
    };
    return std::tuple_cat(of_motion(), of_energies());
  }
};

} // namespace kincol::detail::inline KINCOL_ISA
