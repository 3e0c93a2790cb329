#pragma once

// All that the physics knows of the molecules in a cell. c is about the fit, and W = w·m/m₀.

#include <kincol/detail/physics/cell/cell_sums.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The sizes that a gas and a store fix at compile time. Kinds counts the kinds of internal energy
/// that the particles carry: none, rotation, or both. Slots is the most species in a cell.
template <class T, std::size_t Dims, std::size_t Kinds, std::size_t Slots, bool Weighted>
struct GasLayout {
  using Number = T;
  static constexpr std::size_t dims = Dims;
  static constexpr std::size_t kinds = Kinds;
  static constexpr std::size_t slots = Slots;
  static constexpr bool weighted = Weighted;
  static constexpr bool mixed = Slots > 1;
};

/// One for each species in a cell.
template <class Layout, class Entry = typename Layout::Number>
using Each = std::array<Entry, Layout::slots>;

/// Over the particles of one species. What a gas does not need is not summed.
template <class Layout, class Number = typename Layout::Number>
struct SpeciesSums {
  /// Σ w and Σ w y, and Σ w²
  Projection<Number, Layout::dims> weight;
  Number weight_squares;
  /// Σ w c, Σ w |c|² and Σ w |c|² c
  Triple<Number> velocity;
  Number squares;
  Triple<Number> cubes;
  /// Σ w e and Σ w e y for each kind of internal energy, and a number that is negative if an e is
  std::array<Projection<Number, Layout::dims>, Layout::kinds> energies;
  Number negative;

  static auto fields(auto& s) {
    constexpr bool mixed = Layout::mixed;
    return tied(field_if<mixed>(s.weight), field_if<(mixed && Layout::weighted)>(s.weight_squares),
                field_if<mixed>(s.velocity), field_if<mixed>(s.squares), field_if<mixed>(s.cubes),
                s.energies, field_if<Layout::kinds != 0>(s.negative));
  }
};

/// Over all particles, for φ = (e − ē)/m of each kind of internal energy, with ē the mean in the
/// particle's species.
template <class Layout, class Number = typename Layout::Number>
struct FluxSums {
  /// Σ W φ c, the flux
  std::array<Triple<Number>, Layout::kinds> fluxes;
  /// Σ W φ and Σ W φ y
  std::array<Projection<Number, Layout::dims>, Layout::kinds> columns;
  /// Σ W φ², Σ w W φ², and Σ W φ_rot φ_vib
  std::array<Number, Layout::kinds> squares;
  std::array<Number, Layout::kinds> weighted_squares;
  Number product;

  static auto fields(auto& s) {
    return tied(s.fluxes, s.columns, s.squares, field_if<Layout::weighted>(s.weighted_squares),
                field_if<Layout::kinds == 2>(s.product));
  }
};

/// Over one species after the update: Σ w c, and Σ w |c|² with Σ w |c|² y.
template <class Number, std::size_t Dims>
struct MotionSums {
  Triple<Number> velocity;
  Projection<Number, Dims> squares;

  static auto fields(auto& s) { return tied(s.velocity, s.squares); }
};

} // namespace kincol::detail::inline KINCOL_ISA
