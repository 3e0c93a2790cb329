#pragma once

// The loop that shifts and rescales a cell.

#include <kincol/detail/kernels/columns.hpp>
#include <kincol/detail/physics/cell/cell_moments.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Shape>
KINCOL_INLINE void
restore_velocities(const Columns<Shape>& columns,
                   const Restoration<typename Shape::Vector, Shape::dims>& step) {
  for_each_aligned_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    auto v = particles.relative_to(step.removed);
    unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA {
      v[k] = multiply_add(step.scale, v[k], step.added[k].at(particles.y()));
    });
    particles.store(v);
  });
}

} // namespace kincol::detail::inline KINCOL_ISA
