#pragma once

// After the update, each species' velocities are mapped so that the cell has no fit again.

#include <kincol/detail/physics/cell/cell_sums.hpp>
#include <kincol/detail/physics/cell/scaled_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// c′ = scale·c + shift(y)
template <class Number, std::size_t Dims>
struct VelocityMap {
  Number scale;
  VelocityField<Number, Dims> shift;

  static auto fields(auto& m) { return tied(m.scale, m.shift); }

  [[nodiscard]] KINCOL_INLINE Triple<Number> operator()(const Triple<Number>& c,
                                                        const Coordinates<Number, Dims>& y) const {
    return add_scaled(value_at(shift, y), scale, c);
  }
};

template <class Layout>
using VelocityMaps = Each<Layout, VelocityMap<typename Layout::Number, Layout::dims>>;

/// Of each species, with the weights w.
template <class Layout>
using Motions = Each<Layout, EnergySums<typename Layout::Number, Layout::dims>>;

/// The fit of all species' velocities. `species` has size() and mass(s).
template <class Number, std::size_t Dims, std::size_t Slots>
VelocityField<Number, Dims> fit_of(const std::array<EnergySums<Number, Dims>, Slots>& motions,
                                   const auto& species, const OrthonormalFit<Number, Dims>& fit) {
  Triple<Projection<Number, Dims>> momentum{};
  for (std::size_t s = 0; s < species.size(); ++s) {
    momentum = add_scaled(momentum, Number(species.mass(s)), motions[s].velocity);
  }
  return fit(momentum);
}

} // namespace kincol::detail::inline KINCOL_ISA
