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

/// Writes v = scale·(c′ − removed(y)) + added(y) to `out`, and nothing beyond the cell.
template <class Shape>
KINCOL_INLINE void restore_velocities(const Columns<Shape>& columns,
                                      const RestoreCoefficients<typename Shape::Vector, Shape::dims>& step,
                                      const Triple<typename Shape::Scalar*>& out) {
  for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const auto c = particles.relative_to(step.removed);
    unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA {
      particles.part().store(out[k] + particles.first(), multiply_add(step.scale, c[k], step.added[k].at(particles.y())));
    });
  });
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
