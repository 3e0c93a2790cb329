#pragma once

// The stages of a step reach a cell's particles through a ScaledParticles, one species at a time.
// Its loops call a body with a ScaledParticle, and with the stage's coefficients `k` in the same
// kind of number. That is a vector of floats in group/sorted_runs.hpp, and a plain double in
// tests/support/plain_cell.hpp.
//
//   sum<Sums>(s, k, body)    body(particle, k, sums) adds to the sums, with the weights particle.w.
//                            They come back with the true weights, which are weight_unit(s) times
//                            those.
//   map<Sums>(s, k, body)    The same, but the body may change the particle. Both take a last
//                            argument that says in which cells.
//   update(s, k, body)       body(particle, k, draws) changes the particle, with its Draws.
//   pick<Sums>(s, k, body)   body(particle, k, draws, sums) gets a rotor's RotorDraws.

#include <kincol/detail/physics/cell/scaled_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class T>
concept ScaledParticles = requires(T& particles, std::size_t s) {
  { particles.species().size() } -> std::same_as<std::size_t>;
  { particles.weight_unit(s) } -> std::convertible_to<typename T::Layout::Number>;
  particles.unit_strain();
};

template <class Particles>
using NumberOf = typename Particles::Layout::Number;

/// The species of one atomic gas.
struct OneSpecies {
  [[nodiscard]] static std::size_t size() { return 1; }
  [[nodiscard]] static double mass(std::size_t /*s*/) { return 1.0; }
};

/// Keeps a temperature positive where its fitted line is not.
inline constexpr float least_temperature = 0.05F;

template <class Number, std::size_t Dims>
KINCOL_INLINE Number temperature_at(const Affine<Number, Dims>& profile,
                                    const Coordinates<Number, Dims>& y) {
  return Dims == 0 ? Number(1.0F) : at_least(profile.at(y), Number(least_temperature));
}

} // namespace kincol::detail::inline KINCOL_ISA
