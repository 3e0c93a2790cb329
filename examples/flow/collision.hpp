#pragma once

// This is all that the host asks of kincol.

#include "gas.hpp"

#include <support/choices.hpp>
#include <support/noises.hpp>

namespace flow {

/// view_of(particles) gives the store for this gas.
template <class InCell>
Collision collision_with(const auto& op, const auto& gas, const Setup& setup, const auto& view_of) {
  const auto bind = [&](const auto& integrator, const auto& noise) -> Collision {
    const kincol::Collider standard{op, integrator, gas, noise, InCell{}};
    return [view_of, collider = setup.small_cell_corrections
                                    ? standard
                                    : standard.without_small_cell_corrections()](
               Particles& particles, const Cells& cells, std::uint64_t step, const Notes& notes) {
      return collider.collide_cells(kincol::positioned(view_of(particles), particles.x),
                                    cells.offsets, cells, step, notes);
    };
  };
  return support::with_noise<std::remove_cvref_t<decltype(op)>>(
      setup.seed, setup.quiet, [&](const auto& noise) {
        return std::visit([&](const auto& integrator) { return bind(integrator, noise); },
                          support::integrator_named(setup.integrator));
      });
}

/// For the four operators that take any gas and profile. Fp and Bgk are the others with ν = 0.
Collision ellipsoidal_collision(const auto& gas, const Setup& setup, const auto& view_of) {
  const auto with = [&](const auto& op) {
    return setup.linear_fit ? collision_with<kincol::LinearFit>(op, gas, setup, view_of)
                            : collision_with<kincol::UniformCell>(op, gas, setup, view_of);
  };
  if (setup.op.ends_with("bgk")) {
    return with(setup.op == "bgk" ? kincol::EsBgk{kincol::FixedNu{0.0}} : kincol::EsBgk{});
  }
  return with(setup.op == "fp" ? kincol::EsFp{kincol::AdaptiveNu{0.0}} : kincol::EsFp{});
}

// Each in a source file of its own, so that they compile side by side.
Collision atomic_collision(const Setup& setup);
Collision molecular_collision(const Setup& setup);

} // namespace flow
