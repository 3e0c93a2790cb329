#pragma once

// All that the physics knows of a cell's particles: sums over their weights w, positions y and
// velocities c about a trial field.

#include <kincol/detail/physics/fit/affine.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Number>
struct WeightSums {
  Number total;
  Number squares;
  /// How many weights are positive.
  Number positive;

  static auto fields(auto& s) { return tied(s.total, s.squares, s.positive); }

  /// (Σw)²/(NΣw²), which is 1 for equal weights.
  [[nodiscard]] Number evenness() const { return total / squares * (total / positive); }
};

/// Σ w y, and the lower triangle of Σ w y yᵀ
template <class Number, std::size_t Dims>
using PositionSums = std::array<Projection<Number, Dims>, Dims>;

/// The member, or a record without leaves.
template <bool Needed, class Member>
KINCOL_INLINE auto& field_if(Member& member) {
  if constexpr (Needed) {
    return member;
  } else {
    static constexpr NoCoordinates nothing;
    return nothing;
  }
}

/// All that the fit of the mean velocity needs.
template <class Number, std::size_t Dims, bool Weighted>
struct FitSums {
  WeightSums<Number> weights;
  PositionSums<Number, Dims> positions;
  Triple<Projection<Number, Dims>> velocity;

  static auto fields(auto& s) {
    return tied(field_if<Weighted>(s.weights), s.positions, s.velocity);
  }
};

template <class Number, std::size_t Dims>
struct EnergySums {
  Triple<Projection<Number, Dims>> velocity;
  /// Σ w |c|²
  Number squares;

  static auto fields(auto& s) { return tied(s.velocity, s.squares); }
};

template <class Number, std::size_t Dims>
struct StressSums {
  Triple<Projection<Number, Dims>> velocity;
  /// Σ w c cᵀ
  Triangle<Number> products;
  /// Σ w |c|² y
  [[no_unique_address]] Coordinates<Number, Dims> squares_moment;

  /// Σ w (2 u₁y·c) y, where u₁y is the part of the mean velocity that varies
  [[no_unique_address]] Coordinates<Number, Dims> shear_moment;

  static auto fields(auto& s) {
    return tied(s.velocity, s.products, s.squares_moment, s.shear_moment);
  }
};

/// Where in a fitted cell the energy is.
template <class Number, std::size_t Dims>
struct EnergyMoments {
  /// With the weights w |c|²
  PositionSums<Number, Dims> squares;
  Coordinates<Number, Dims> shear_moment;

  static auto fields(auto& s) { return tied(s.squares, s.shear_moment); }
};

/// Σ w |c|² c
template <class Number>
struct HeatFluxMoments {
  Triple<Number> third;

  static auto fields(auto& m) { return tied(m.third); }

  void add(const Triple<Number>& weighed, const Triple<Number>& c) {
    third = add_scaled(third, squared_norm(c), weighed);
  }
};

} // namespace kincol::detail::inline KINCOL_ISA
