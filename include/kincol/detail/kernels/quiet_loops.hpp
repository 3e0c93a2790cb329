#pragma once

// The loops of a quiet step, over the particles of one species.

#include <kincol/detail/kernels/by_species.hpp>
#include <kincol/detail/kernels/sum_loops.hpp>
#include <kincol/detail/physics/quiet/least_move.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The frame in which a species has no mean velocity, and about RT = 1.
template <class Number, std::size_t Dims>
struct QuietFrame {
  /// The cell's fit, and the species' own mean about it.
  VelocityField<Number, Dims> fit;
  Triple<Number> mean;
  Number speed;
  Number per_speed;
  Number per_particle_weight;

  static auto fields(auto& f) {
    return tied(f.fit, f.mean, f.speed, f.per_speed, f.per_particle_weight);
  }
};

/// A cell's particles in that frame, as floats. That is ample for taking out noise, and twice as
/// fast. Those of other species, and the places that fill the last vector, have c = 0 and no
/// weight.
template <class Shape>
struct QuietColumns {
  std::size_t count;
  Triple<float*> velocity;
  /// Over the species' w̄.
  float* weight;
  float* mobility;

  KINCOL_INLINE void fill(const Columns<Shape>& columns,
                          const QuietFrame<Lanes, Shape::dims>& frame, double species) const {
    for_each_vector(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
      const OnlySpecies<Shape> only(particles, species);
      const Triple<Lanes> peculiar = particles.relative_to(frame.fit);
      const Triple<Lanes> c =
          only(scaled(frame.per_speed,
                      Shape::mixed ? add_scaled(peculiar, Lanes(-1.0), frame.mean) : peculiar));
      unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA {
        // Weights or the exchange may put a particle so far out that its powers would overflow.
        store_floats(velocity[k] + particles.first(),
                     Shape::columns > Shape::dims ? clamp(c[k], -1e4, 1e4) : c[k]);
      });
      if constexpr (Shape::weighted) {
        store_floats(weight + particles.first(),
                     only(particles.times(fields::Weight{}, frame.per_particle_weight)));
      }
    });
    for (float* column : {velocity[0], velocity[1], velocity[2], weight}) {
      Floats(0.0F).store_unaligned(column + count);
    }
  }

  KINCOL_INLINE void find_mobilities() const {
    each([&](std::size_t i, const Floats& w, const Triple<Floats>& c) KINCOL_INLINE_LAMBDA {
      (w * mobility_at(squared_norm(c))).store_unaligned(mobility + i);
    });
    Floats(0.0F).store_unaligned(mobility + count);
  }

  [[nodiscard]] KINCOL_INLINE QuietMoments<Floats> moments() const {
    QuietMoments<Floats> sums{};
    each([&](std::size_t /*i*/, const Floats& w, const Triple<Floats>& c)
             KINCOL_INLINE_LAMBDA { sums.add(w, c); });
    return sums;
  }

  /// In three loops, since all sums at once would not fit the registers. The compiler drops those
  /// that a loop does not keep.
  [[nodiscard]] KINCOL_INLINE MobileMoments<Floats> mobile_moments() const {
    const auto sums = [&]() KINCOL_INLINE_LAMBDA {
      MobileMoments<Floats> all{};
      each([&](std::size_t i, const Floats& w, const Triple<Floats>& c)
               KINCOL_INLINE_LAMBDA { all.add(w * Floats::load_unaligned(mobility + i), c); });
      return all;
    };
    const auto low = sums();
    const auto third = sums().higher;
    const auto high = sums();
    return {low.zeroth,
            low.first,
            low.second,
            {third.times_x, third.rest_y, third.zzz, high.higher.fourth, high.higher.fifth},
            high.sixth};
  }

  /// The moments that this move would give.
  [[nodiscard]] KINCOL_INLINE QuietMoments<Floats> moments_after(const Move<Floats>& move) const {
    QuietMoments<Floats> sums{};
    each([&](std::size_t i, const Floats& w, const Triple<Floats>& c) KINCOL_INLINE_LAMBDA {
      sums.add(w, add_scaled(c, Floats::load_unaligned(mobility + i), move.at(c)));
    });
    return sums;
  }

  /// Adds the move to the cell's own velocities, and leaves those about the fit. Returns the sums
  /// that conservation needs. These columns are spent then.
  [[nodiscard]] KINCOL_INLINE auto apply(const Move<Floats>& move, const Columns<Shape>& columns,
                                         const QuietFrame<Lanes, Shape::dims>& frame) const {
    each([&](std::size_t i, const Floats& /*w*/, const Triple<Floats>& c) KINCOL_INLINE_LAMBDA {
      const Triple<Floats> shift = scaled(Floats::load_unaligned(mobility + i), move.at(c));
      unrolled<3>([&](auto k) KINCOL_INLINE_LAMBDA { shift[k].store_unaligned(velocity[k] + i); });
    });
    return map_velocities(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
      const auto shift = [&](std::size_t k) KINCOL_INLINE_LAMBDA {
        return load_floats<double>(velocity[k] + particles.first());
      };
      return add_scaled(particles.relative_to(frame.fit), frame.speed,
                        {shift(0), shift(1), shift(2)});
    });
  }

private:
  KINCOL_INLINE void each(const auto& visit) const {
    for (std::size_t i = 0; i < count; i += Floats::size) {
      const auto load = [i](const float* column) KINCOL_INLINE_LAMBDA {
        return opaque(Floats::load_unaligned(column + i));
      };
      visit(i, Shape::weighted ? load(weight) : Floats(1.0F),
            Triple<Floats>{load(velocity[0]), load(velocity[1]), load(velocity[2])});
    }
  }
};

} // namespace kincol::detail::inline KINCOL_ISA
