#pragma once

// The policies of a collider, and the scheme and particle shape that follow from them.

#include <kincol/detail/schemes/scheme.hpp>
#include <kincol/detail/step/group_step.hpp>
#include <kincol/profile.hpp>

namespace kincol::detail {

template <class Op, class Integrator, class Gas>
struct Model {
  Op op;
  Integrator integrator;
  Gas gas;
  bool corrects_small_cells = true;
};

inline namespace KINCOL_ISA {

/// How many coordinates are fitted.
template <class Particles, class InCell>
inline constexpr std::size_t dims_of = 0;

template <class Particles>
inline constexpr std::size_t dims_of<Particles, LinearFit> =
    vector_size<decltype(std::declval<const Particles&>().position(0))>;

/// Shape, with those of the fields that the store has. Fields in SI units would overflow or
/// underflow in float, so any of them brings doubles.
template <class Particles, class T, std::size_t Dims, class... Had>
consteval auto with_fields(ParticleShape<T, Dims, Had...> shape) {
  return shape;
}

template <class Particles, class T, std::size_t Dims, class... Had, class Field>
consteval auto with_fields(ParticleShape<T, Dims, Had...> shape, Field /*field*/, auto... rest) {
  if constexpr (Reads<Particles, Field>) {
    return with_fields<Particles>(ParticleShape<double, Dims, Had..., Field>{}, rest...);
  } else {
    return with_fields<Particles>(shape, rest...);
  }
}

template <class Particles, class InCell, class... Fields>
using ShapeOf = decltype(with_fields<Particles>(
    ParticleShape<std::conditional_t<dims_of<Particles, InCell> == 0, ScalarOf<Particles>, double>,
                  dims_of<Particles, InCell>>{},
    Fields{}...));

/// Steps the groups of one kind of store.
template <class Particles, class InCell, class Op, class Integrator, class Gas>
struct Stepper {
  using Shape = ShapeOf<Particles, InCell, fields::Weight>;

  const Model<Op, Integrator, Gas>& model;

  void operator()(Group<Shape>& group, Tile<Shape>& tile, Port<Shape>& port) const {
    step_group<typename SchemeFor<Op>::template Scheme<Shape>>(
        group, tile, port, model, temperature_range<ScalarOf<Particles>>);
  }
};

} // namespace KINCOL_ISA

} // namespace kincol::detail
