#pragma once

// A particle as a scheme sees it, in its cell's own units, so that floats can hold it. Speeds are
// in units of the cell's √(RT), masses in those of the first species' m₀, and energies in m₀·RT.

#include <kincol/detail/physics/fit/affine.hpp>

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

/// One for each kind of internal energy.
template <class Entry, std::size_t Kinds>
using PerKind = Coordinates<Entry, Kinds>;

template <class Number, std::size_t Dims, std::size_t Kinds>
struct ScaledParticle {
  /// About the cell's fit before the step.
  Triple<Number> c;
  /// Over the mean in its species. A place that only fills a vector has none.
  Number w;
  /// Along the fit's orthonormal coordinates.
  [[no_unique_address]] Coordinates<Number, Dims> y;
  [[no_unique_address]] PerKind<Number, Kinds> e;
  /// The rotational energy that it has drawn, or else −1.
  [[no_unique_address]] std::conditional_t<Kinds != 0, Number, Nothing> drawn;

  static auto fields(auto& p) { return tied(p.c, p.w, p.y, p.e, p.drawn); }
};

/// A particle's random numbers for the update. The uniform one is zero unless a scheme asks for it.
template <class Number>
struct Draws {
  Triple<Number> normals;
  Number uniform;
};

/// A rotor's for the exchange: a uniform one, and an energy from Boltzmann's law, over kT.
template <class Number>
struct RotorDraws {
  Number uniform;
  Number energy;
};

/// A molecule that is picked for its vibration, with its true weight and its energy in the gas's
/// units.
template <std::size_t Dims>
struct PickedOscillator {
  double weight;
  double energy;
  Coordinates<double, Dims> y;
};

} // namespace kincol::detail::inline KINCOL_ISA
