#pragma once

// A scheme is one way to update a cell's velocities. It has
//
// - needs_uniforms(is_mixture): whether its update takes a uniform number besides the normals;
// - step(particles, cell, model): changes the ScaledParticles of a ScaledCell, and returns its
// Findings.
//
// The caller measures before it and conserves after it. To add a scheme, write its type, specialise
// SchemeFor beside it, and include that file in collider.hpp.

#include <kincol/detail/physics/corrections/corrections.hpp>
#include <kincol/operators/concept.hpp>

namespace kincol::detail {

template <class Op, class Integrator, class Gas>
struct Model {
  Op op;
  Integrator integrator;
  Gas gas;
  Corrections corrections{};
  bool is_quiet = false;
};

inline namespace KINCOL_ISA {

template <class Op, Family Kind>
concept OfFamily = Op::family == Kind;

/// Its Scheme is that of one atomic gas. If it also has a Law for the scheme Molecules, the
/// operator takes any gas and any profile.
template <class Op>
struct SchemeFor;

template <class Op>
inline constexpr bool takes_any_gas = requires {
  typename SchemeFor<Op>::Law;
};

} // namespace KINCOL_ISA
} // namespace kincol::detail
