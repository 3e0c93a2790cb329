#pragma once

// The loops that change the velocities of molecules and mixtures.

#include <kincol/detail/kernels/species_loops.hpp>
#include <kincol/detail/kernels/update_loop.hpp>
#include <kincol/detail/physics/atoms/realise.hpp>
#include <kincol/detail/physics/corrections/leverage.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// What a particle's update takes from its species.
template <class Number, class Shape>
struct SpeciesCoefficients {
  EnergyColumns<Number, Shape> columns;
  Triple<Number> diffusion_velocity;
  Update<Number> update;
  WeightGain<Number> gain;
  /// The mean factor on a particle's velocity.
  Number memory;

  static auto fields(auto& c) {
    constexpr bool weighted = Shape::template has<fields::Weight>;
    return tied(c.columns, field_if<Shape::mixed>(c.diffusion_velocity), c.update,
                field_if<weighted>(c.gain), field_if<(weighted && Shape::kinds > 0)>(c.memory));
  }
};

/// The slopes of a cell's velocities on its internal energies.
template <class Number, class Shape>
struct FluxSlopes {
  struct Leverage {
    Number column_weight;
    Number per_norm;
    Number factor;

    static auto fields(auto& l) { return tied(l.column_weight, l.per_norm, l.factor); }
  };

  std::array<Triple<Number>, Shape::kinds> beta;
  std::array<Leverage, Shape::kinds> leverage;
  /// The quietness over ΣWφ²
  std::array<Number, Shape::kinds> quiet_per_norm;

  static auto fields(auto& s) {
    return tied(s.beta, s.quiet_per_norm,
                field_if<Shape::template has<fields::Weight>>(s.leverage));
  }

  /// Limits φ of particles of small weight, and returns the share of their variance that the slopes
  /// will then give them.
  KINCOL_INLINE Number limit(std::array<Number, Shape::kinds>& phi, const auto& particles,
                             const Number& memory) const {
    Number heating(0.0);
    unrolled<Shape::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      const Leverage& own = leverage[kind];
      const Number excess =
          excess_leverage(particles.times(fields::Mass{}, phi[kind] * phi[kind]),
                          particles.get(fields::Weight{}), own.column_weight, own.per_norm);
      phi[kind] *= limit_of_leverage(excess);
      heating += heating_by_leverage(excess, own.factor, memory);
    });
    return heating;
  }

  /// Eq. (Q6): the factor on a particle's noise. Its leverage is the share of that which lands in
  /// the slopes, and a quiet step takes that out.
  [[nodiscard]] KINCOL_INLINE Number quiet_gain(const std::array<Number, Shape::kinds>& phi,
                                                const auto& particles) const {
    Number variance(1.0);
    unrolled<Shape::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      variance += quiet_per_norm[kind] * particles.weigh(phi[kind] * phi[kind]);
    });
    return sqrt(variance);
  }

  /// c + sign·Σ βφ
  [[nodiscard]] KINCOL_INLINE Triple<Number>
  add_to(Triple<Number> c, double sign, const std::array<Number, Shape::kinds>& phi) const {
    unrolled<Shape::kinds>(
        [&](auto kind) KINCOL_INLINE_LAMBDA { c = add_scaled(c, sign * phi[kind], beta[kind]); });
    return c;
  }
};

/// The sums that conservation needs, and Σ W φ c for each kind of energy.
template <class Shape>
using UpdateSums = Joined<EnergySums<Lanes, Shape::dims>, std::array<Triple<Lanes>, Shape::kinds>>;

/// Takes the fluxes of internal energy out of each velocity, and runs Loop on what is left about
/// the species' mean. of_species(particles) gives their SpeciesCoefficients.
template <class Loop, class Shape>
KINCOL_INLINE UpdateSums<Shape>
update_rest(const Columns<Shape>& columns, const VelocityField<Lanes, Shape::dims>& field,
            const Affine<Lanes, Shape::dims>& variance, const FluxSlopes<Lanes, Shape>& slopes,
            bool weights_differ, bool is_quiet, auto&& of_species, const auto& random,
            std::size_t first_random) {
  std::array<Triple<Lanes>, Shape::kinds> fluxes{};
  const auto sums = map_velocities(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const SpeciesCoefficients<Lanes, Shape>& own = of_species(particles);
    auto draws =
        draws_of<Loop::needs_uniforms, Shape>(particles, random, first_random, variance, own.gain);
    auto phi = own.columns.phi(particles);
    if (is_quiet) {
      draws.normals = scaled(slopes.quiet_gain(phi, particles), draws.normals);
    }
    Lanes slowing(1.0);
    if constexpr (Shape::template has<fields::Weight> && Shape::kinds > 0) {
      if (weights_differ) {
        slowing = sqrt(clamp(1.0 - slopes.limit(phi, particles, own.memory), 0.1, 2.0));
      }
    }
    Triple<Lanes> c = slopes.add_to(particles.relative_to(field), -1, phi);
    if constexpr (Shape::mixed) {
      c = Loop::advance(own.update, add_scaled(c, Lanes(-1.0), own.diffusion_velocity), draws);
      c = add_scaled(own.diffusion_velocity, slowing,
                     with_right_tail<Shape>(c, particles, own.gain));
    } else {
      c = scaled(slowing,
                 with_right_tail<Shape>(Loop::advance(own.update, c, draws), particles, own.gain));
    }
    c = particles.keep(c);
    unrolled<Shape::kinds>([&](auto kind) KINCOL_INLINE_LAMBDA {
      fluxes[kind] = add_scaled(fluxes[kind], particles.weigh(phi[kind]), c);
    });
    return c;
  });
  UpdateSums<Shape> result; // a copy, so that the sums stay in registers
  assign(result.first, sums);
  assign(result.second, fluxes);
  return result;
}

/// Puts fluxes of internal energy into the velocities. Returns the sums that conservation needs.
template <class Shape>
KINCOL_INLINE EnergySums<Lanes, Shape::dims> add_fluxes(const Columns<Shape>& columns,
                                                        const FluxSlopes<Lanes, Shape>& slopes,
                                                        bool weights_differ, auto&& columns_of) {
  return map_velocities(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    auto phi = columns_of(particles).phi(particles);
    if constexpr (Shape::template has<fields::Weight>) {
      if (weights_differ) {
        slopes.limit(phi, particles, 0.0);
      }
    }
    return slopes.add_to(particles.velocity(), 1, phi);
  });
}

/// c′ = scale·c + shift, for one species.
template <class Number>
struct SpeciesRestoration {
  Number scale;
  Triple<Number> shift;

  static auto fields(auto& r) { return tied(r.scale, r.shift); }
};

template <class Shape>
KINCOL_INLINE EnergySums<Lanes, Shape::dims>
restore_each_species(const Columns<Shape>& columns, const VelocityField<Lanes, Shape::dims>& mean,
                     auto&& of_species) {
  return map_velocities(columns, [&](const auto& particles) KINCOL_INLINE_LAMBDA {
    const SpeciesRestoration<Lanes>& own = of_species(particles);
    return add_scaled(own.shift, own.scale, particles.relative_to(mean));
  });
}

} // namespace kincol::detail::inline KINCOL_ISA
