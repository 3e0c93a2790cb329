#pragma once

// The loop that shifts and rescales a cell.

#include <kincol/kernels/columns.hpp>

namespace kincol::detail {
inline namespace KINCOL_ISA {

template <class Number, std::size_t Dims>
struct RestoreCoefficients {
  VelocityField<Number, Dims> removed;
  Number scale;
  VelocityField<Number, Dims> added;

  KINCOL_INLINE static auto fields(auto& r) { return std::tie(r.removed, r.scale, r.added); }
};

/// Replaces each c′ by scale·(c′ − removed(y)) + added(y).
template <class Shape>
KINCOL_INLINE void
restore_velocities(const Columns<Shape>& columns,
                   const RestoreCoefficients<typename Shape::Vector, Shape::dims>& step) {
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    auto v = particles.relative_to(step.removed);
    unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA {
      v[k] = multiply_add(step.scale, v[k], step.added[k].at(particles.y()));
    });
    particles.store(v);
  });
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
