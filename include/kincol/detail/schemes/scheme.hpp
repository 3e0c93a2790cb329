#pragma once

// A scheme is one way to update a cell's velocities. For a ParticleShape it has
//
// - needs_uniforms: whether its loop takes a uniform number besides the normals;
// - plan(passes, model, range): takes its own sums, finds coefficients, and concludes each block;
// - update(passes): leaves peculiar velocities, and their sums in Block::energy_sums;
// - for Quiet, parts(b) and part(b, s, model): what each species of block b is to lose on average.
//
// The step measures before it and conserves after it. To add a scheme, write its type, specialise
// SchemeFor beside it, and include that file in collider.hpp.

#include <kincol/operators/concept.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Op, Family Kind>
concept OfFamily = Op::family == Kind;

/// Has the member `template <class Shape> using Scheme`. If it also has a Loop for Molecular, the
/// operator takes any gas and any profile.
template <class Op>
struct SchemeFor;

template <class Op>
inline constexpr bool takes_any_gas = requires {
  typename SchemeFor<Op>::Loop;
};

} // namespace kincol::detail::inline KINCOL_ISA
