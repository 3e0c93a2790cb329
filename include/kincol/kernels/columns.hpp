#pragma once

// The only layout that the particle loops know: one array per quantity.

#include <kincol/kernels/affine.hpp>

#include <array>
#include <cstddef>

namespace kincol::detail {
inline namespace KINCOL_ISA {

/// What a particle has, and the precision that the loops work in.
template <class T, std::size_t Dims, bool Weighted>
struct ParticleShape {
  using Scalar = T;
  using Vector = Batch<T>;
  static constexpr std::size_t dims = Dims;
  static constexpr bool weighted = Weighted;
};

/// The particles of one cell, or of a tile of a large one.
template <class Shape>
struct Columns {
  using Scalar = typename Shape::Scalar;

  std::size_t count;
  Triple<Scalar*> velocity;
  const double* weight;
  std::array<const double*, Shape::dims> position;
  /// Positions count from here, so that a cell far from the origin loses no digits.
  std::array<double, Shape::dims> origin;
};

/// One vector of particles. Part is AllLanes or, at the end of a cell, FirstLanes.
template <class Shape, class Part>
class Particles {
public:
  using Vector = typename Shape::Vector;

  KINCOL_INLINE Particles(const Columns<Shape>& columns, std::size_t first, const Part& part)
      : columns_(columns), first_(first), part_(part) {
    unrolled<Shape::dims>([&](auto d) KINCOL_INLINE_LAMBDA {
      y_[d] = part.keep(part.load(columns.position[d] + first) - Vector(columns.origin[d]));
    });
  }

  [[nodiscard]] KINCOL_INLINE std::size_t first() const { return first_; }
  [[nodiscard]] KINCOL_INLINE const Coordinates<Vector, Shape::dims>& y() const { return y_; }
  [[nodiscard]] KINCOL_INLINE const Part& part() const { return part_; }

  /// The velocity less a field. Zero in lanes without a particle.
  [[nodiscard]] KINCOL_INLINE Triple<Vector>
  relative_to(const VelocityField<Vector, Shape::dims>& field) const {
    Triple<Vector> c;
    unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA {
      c[k] = part_.keep(part_.load(columns_.velocity[k] + first_) - field[k].at(y_));
    });
    return c;
  }

  KINCOL_INLINE void store(const Triple<Vector>& v) const {
    unrolled<3>([&](auto k)
                    KINCOL_INLINE_LAMBDA { part_.store(columns_.velocity[k] + first_, v[k]); });
  }

  [[nodiscard]] KINCOL_INLINE Vector weigh(const Vector& value) const {
    if constexpr (Shape::weighted) {
      return value * part_.load(columns_.weight + first_);
    } else {
      return value;
    }
  }

private:
  const Columns<Shape>& columns_;
  std::size_t first_;
  Part part_;
  [[no_unique_address]] Coordinates<Vector, Shape::dims> y_;
};

/// Calls body(particles) for each vector of particles.
template <class Shape, class Body>
KINCOL_INLINE void for_each_vector(const Columns<Shape>& columns, const Body& body) {
  using Scalar = typename Shape::Scalar;
  constexpr std::size_t width = Shape::Vector::size;
  if (columns.count == 0) {
    return;
  }
  std::size_t first = 0;
  for (; first + width < columns.count; first += width) {
    body(Particles<Shape, AllLanes<Scalar>>(columns, first, {}));
  }
  body(Particles<Shape, FirstLanes<Scalar>>(columns, first,
                                            FirstLanes<Scalar>(columns.count - first)));
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
