#pragma once

// All that the physics knows of a cell's particles: sums over their weights w, positions y and
// velocities c about a trial field.

#include <kincol/detail/physics/affine.hpp>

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

/// Σ w y and Σ w y yᵀ
template <class Number, std::size_t Dims>
using PositionSums = std::array<Projection<Number, Dims>, Dims>;

template <class Number, std::size_t Dims>
struct EnergySums {
  Triple<Projection<Number, Dims>> velocity;
  /// Σ w |c|²
  Number squares;
  /// Σ w |c|² y
  [[no_unique_address]] Coordinates<Number, Dims> squares_moment;

  static auto fields(auto& s) { return tied(s.velocity, s.squares, s.squares_moment); }
};

template <class Number, std::size_t Dims>
struct StressSums {
  Triple<Projection<Number, Dims>> velocity;
  /// Σ w c cᵀ
  Triangle<Number> products;
  /// Σ w |c|² y
  [[no_unique_address]] Coordinates<Number, Dims> squares_moment;

  static auto fields(auto& s) { return tied(s.velocity, s.products, s.squares_moment); }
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
