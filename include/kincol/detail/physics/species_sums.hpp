#pragma once

#include <kincol/detail/physics/sums.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Σ w e and Σ w e y, Σ w e², and Σ w e c, for one kind of internal energy e.
template <class Number, std::size_t Dims>
struct InternalSums {
  Projection<Number, Dims> energy;
  Number squares;
  Triple<Number> flux;

  static auto fields(auto& s) { return tied(s.energy, s.squares, s.flux); }
};

/// The member, or a record without leaves.
template <bool Needed, class Member>
KINCOL_INLINE auto& summed_if(Member& member) {
  if constexpr (Needed) {
    return member;
  } else {
    static constexpr NoCoordinates nothing;
    return nothing;
  }
}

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
    return tied(summed_if<Mixed>(s.weight), summed_if<(Mixed && Weighted)>(s.weight_squares),
                summed_if<Mixed>(s.velocity), summed_if<Mixed>(s.squares),
                summed_if<Mixed>(s.cubes), s.internal, summed_if<Kinds == 2>(s.product),
                summed_if<Kinds != 0>(s.negative));
  }
};

} // namespace kincol::detail::inline KINCOL_ISA
