// The only layout that the particle loops know: one array per quantity.
#pragma once

#include <kincol/detail/moments/least_squares.hpp>
#include <kincol/detail/particles/fields.hpp>
#include <kincol/detail/simd/some_lanes.hpp>

#include <array>
#include <cstddef>

namespace kincol::detail::inline KINCOL_ISA {

/// What the loops know of a particle: the precision that they work in, its coordinates, whether it
/// has a weight and a species, and how many kinds of internal energy: none, rotation, or both.
template <class T, std::size_t Dims, bool HasWeights, bool Mixed, std::size_t Kinds>
struct ParticleShape {
  using Scalar = T;
  using Vector = Batch<T>;
  static constexpr std::size_t dims = Dims;
  static constexpr std::size_t kinds = Kinds;
  static constexpr bool has_weights = HasWeights;
  static constexpr bool mixed = Mixed;
  static constexpr bool molecular = Mixed || Kinds > 0;
  /// In a mixture, a particle counts with its weight times its mass.
  static constexpr bool weighted = HasWeights || Mixed;

  /// The columns besides the velocity, after the coordinates.
  static constexpr std::size_t weight_column = Dims;
  static constexpr std::size_t mass_column = weight_column + (HasWeights ? 1 : 0);
  static constexpr std::size_t energy_column = mass_column + (Mixed ? 1 : 0);
  static constexpr std::size_t columns = energy_column + Kinds;
};

/// Vibration comes with a column for rotation, which stays zero if the store has none. Float serves
/// only the plainest step: other fields in SI units would overflow or underflow in it.
template <class Particles, std::size_t Dims, bool MayBeQuiet, bool Molecular, bool IsMixture>
consteval auto shape_of() {
  constexpr bool has_weights = Reads<Particles, fields::Weight>;
  constexpr bool mixed = IsMixture && Reads<Particles, fields::Species>;
  constexpr std::size_t kinds = !Molecular                                      ? 0
                                : Reads<Particles, fields::Energy<vibrational>> ? 2
                                : Reads<Particles, fields::Energy<rotational>>  ? 1
                                                                                : 0;
  constexpr bool is_plain = Dims == 0 && !MayBeQuiet && !has_weights && !mixed && kinds == 0;
  return ParticleShape<std::conditional_t<is_plain, ScalarOf<Particles>, double>, Dims, has_weights,
                       mixed, kinds>{};
}

/// The particles of one cell, or a part of them.
template <class Shape>
struct Columns {
  std::size_t count;
  Triple<typename Shape::Scalar*> velocity;
  /// Where new velocities go, which may be the same place.
  Triple<typename Shape::Scalar*> updated;
  std::array<const double*, Shape::columns> others;
  /// Positions count from here, so that a cell far from the origin loses no digits.
  [[no_unique_address]] Coordinates<typename Shape::Vector, Shape::dims> origin;
};

/// One vector of particles. Part is AllLanes, or FirstLanes where a cell may end, or GatheredLanes.
/// Whatever is read is zero in lanes without a particle.
template <class Shape, class Part>
class Particles {
public:
  using Vector = typename Shape::Vector;

  KINCOL_INLINE Particles(const Columns<Shape>& columns, std::size_t first, const Part& part)
      : Particles(columns, first, part, part) {}

  /// For velocities that lie at other places than the rest.
  KINCOL_INLINE Particles(const Columns<Shape>& columns, std::size_t first, const Part& part,
                          const Part& velocity_part)
      : columns_(columns), first_(first), part_(part), velocity_part_(velocity_part) {
    unrolled<Shape::dims>([&](auto d) KINCOL_INLINE_LAMBDA {
      y_[d] = part.keep(part.load(columns.others[d] + first) - columns.origin[d]);
    });
  }

  [[nodiscard]] KINCOL_INLINE std::size_t first() const { return first_; }
  [[nodiscard]] KINCOL_INLINE const Coordinates<Vector, Shape::dims>& y() const { return y_; }
  [[nodiscard]] KINCOL_INLINE Vector keep(const Vector& value) const { return part_.keep(value); }

  [[nodiscard]] KINCOL_INLINE Triple<Vector> keep(const Triple<Vector>& v) const {
    return {keep(v[0]), keep(v[1]), keep(v[2])};
  }

  /// Opaque, or each use would load it again.
  [[nodiscard]] KINCOL_INLINE Vector get(std::size_t column) const {
    return opaque(part_.load(columns_.others[column] + first_));
  }

  [[nodiscard]] KINCOL_INLINE Triple<Vector> velocity() const {
    return {velocity_part_.load(columns_.velocity[0] + first_),
            velocity_part_.load(columns_.velocity[1] + first_),
            velocity_part_.load(columns_.velocity[2] + first_)};
  }

  /// The velocity less a field.
  [[nodiscard]] KINCOL_INLINE Triple<Vector>
  relative_to(const VelocityField<Vector, Shape::dims>& field) const {
    Triple<Vector> c = velocity();
    unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA { c[k] = keep(c[k] - field[k].at(y_)); });
    return c;
  }

  KINCOL_INLINE void store(const Triple<Vector>& v) const {
    unrolled<3>([&](auto k)
                    KINCOL_INLINE_LAMBDA { part_.store(columns_.updated[k] + first_, v[k]); });
  }

  /// In a column that starts where these particles do.
  KINCOL_INLINE void store(double* column, const Vector& value) const {
    part_.store(column + first_, value);
  }

  [[nodiscard]] KINCOL_INLINE Vector energy(std::size_t kind) const {
    return get(Shape::energy_column + kind);
  }

  [[nodiscard]] KINCOL_INLINE Vector times_weight(const Vector& value) const {
    if constexpr (Shape::has_weights) {
      return value * get(Shape::weight_column);
    } else {
      return value;
    }
  }

  [[nodiscard]] KINCOL_INLINE Vector weigh(const Vector& value) const {
    if constexpr (Shape::mixed) {
      return value * times_weight(get(Shape::mass_column));
    } else {
      return times_weight(value);
    }
  }

  [[nodiscard]] KINCOL_INLINE Triple<Vector> weigh(const Triple<Vector>& v) const {
    return {weigh(v[0]), weigh(v[1]), weigh(v[2])};
  }

private:
  const Columns<Shape>& columns_;
  std::size_t first_;
  Part part_;
  Part velocity_part_;
  [[no_unique_address]] Coordinates<Vector, Shape::dims> y_;
};

/// Calls body(particles) for each vector of particles. There must be some.
template <class Shape, class Body>
KINCOL_INLINE void for_each_vector(const Columns<Shape>& columns, const Body& body,
                                   std::size_t first = 0) {
  using Scalar = typename Shape::Scalar;
  constexpr std::size_t width = Shape::Vector::size;

  for (; first + width < columns.count; first += width) {
    body(Particles<Shape, AllLanes<Scalar>>(columns, first, {}));
  }
  body(Particles<Shape, FirstLanes<Scalar>>(columns, first,
                                            FirstLanes<Scalar>(columns.count - first)));
}

/// The same, but a long cell starts with a part of a vector, so that its other vectors do not
/// straddle cache lines.
template <class Shape, class Body>
KINCOL_INLINE void for_each_aligned_vector(const Columns<Shape>& columns, const Body& body) {
  using Scalar = typename Shape::Scalar;
  constexpr std::size_t width = Shape::Vector::size;
  std::size_t first = 0;
  // With slopes, -ffast-math would round the copies of the body differently.
  if (Shape::dims == 0 && columns.count > 8 * width) {
    first = width - reinterpret_cast<std::uintptr_t>(columns.updated[0]) / sizeof(Scalar) % width;
    body(Particles<Shape, FirstLanes<Scalar>>(columns, 0, FirstLanes<Scalar>(first)));
  }
  for_each_vector(columns, body, first);
}

} // namespace kincol::detail::inline KINCOL_ISA
