#pragma once

// How the species' mean velocities relax to each other: Stefan and Maxwell's friction, thermal
// diffusion, and the random impulses that keep equilibrium.

#include <kincol/detail/physics/modes.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The rate at which the mean velocities of s and t would meet if they were alone, at a unit
/// density.
template <class Layout, class Number = typename Layout::Number>
Number meeting_rate(const Census<Layout>& census, const Encounters<Number, Layout::capacity>& gas,
                    std::size_t s, std::size_t t) {
  return gas.friction(s, t) * (census.mass / census.weight) *
         (census.roster.per_mass(s) * census.roster.per_mass(t));
}

/// What drives thermal diffusion: each species' q/(ρθ), with the heat flux shared out as the
/// partial conductivities are. `physical_times` are the species' times of heat flux, for the flux
/// that acts.
template <class Layout, class Number = typename Layout::Number>
std::array<Triple<Number>, Layout::capacity>
heat_velocities(const Census<Layout>& census,
                const std::array<SpeciesTransport<Number>, Layout::capacity>& transport,
                const PerSpecies<Number, Layout::capacity>& physical_times) {
  Triple<Number> flux{0.0, 0.0, 0.0};
  Number carriers(0.0);
  for (std::size_t s = 0; s < census.roster.size(); ++s) {
    const auto& sums = census.sums[s];
    const Population<Number>& own = census.populations[s];
    // A third moment about the species' own mean shows only this much of its flux.
    const Number one = own.unit * own.per_weight;
    const Number seen = (1.0 - one) * at_least(1.0 - 2.0 * one, 0.0);
    const Number spread =
        (5.0 / 3) * sums.squares - (2.0 / 3) * squared_norm(sums.velocity) * own.per_weight;
    flux = add_scaled(flux, seen * (0.5 * census.roster.mass(s)),
                      add_scaled(sums.cubes, Number(-spread * own.per_weight), sums.velocity));
    carriers = multiply_add(own.weight * at_least(seen * seen, 0.01),
                            transport[s].heat_flux_time * census.roster.per_mass(s), carriers);
  }
  const Number scale = 1.0 / (carriers * census.theta);
  std::array<Triple<Number>, Layout::capacity> velocities;
  for (std::size_t s = 0; s < census.roster.size(); ++s) {
    const double per_mass = census.roster.per_mass(s);
    velocities[s] = scaled(scale * physical_times[s] * (per_mass * per_mass), flux);
  }
  return velocities;
}

/// With unequal weights, the noise of the weighted mean already lands on the species of lesser
/// weight. The impulses' ω makes up for that as far as it must for a trace, which has no other
/// noise.
template <class Number>
Number shift_of_impulses(const Population<Number>& s, const Population<Number>& t,
                         const Number& total_mass) {
  const Number per_pair = 1.0 / at_least(s.mass + t.mass, tiny);
  return (s.unit - t.unit) * (t.mass - s.mass) * (s.mass / total_mass) * (t.mass * per_pair) *
         per_pair;
}

/// The energy that friction and impulses then still give to species s, over θ and the pair's loss.
template <class Number>
Number heating_by_impulses(const Population<Number>& s, const Population<Number>& t,
                           const Number& total_mass) {
  const Number excess = (t.unit - s.unit) * (s.mass / at_least(s.mass + t.mass, tiny));
  return 2.0 * (t.mass / total_mass) * (excess + shift_of_impulses(s, t, total_mass));
}

/// θ·ω of the impulses between two species. It is mostly that of the one that they move more.
template <class Number>
Number impulse_temperature(const Population<Number>& s, const Number& theta_s,
                           const Population<Number>& t, const Number& theta_t,
                           const Number& total_mass, const Number& loss) {
  const Number per_pair = 1.0 / at_least(s.mass + t.mass, tiny);
  const Number from_mean = shift_of_impulses(s, t, total_mass) / at_least(1.0 - 0.5 * loss, 0.5);
  const Number mean = (s.unit * theta_s * t.mass + t.unit * theta_t * s.mass) * per_pair;
  return at_least(mean + from_mean * 0.5 * (theta_s + theta_t), 0.05 * mean);
}

/// Relaxes the species' modes by the trapezoid rule, and returns the energy that they lose on
/// average. `losses` is what each pair's difference loses in the step, `heat` has the
/// heat_velocities, and normals(s, t) is a pair's random triple.
template <class Layout, class Normals, class Number = typename Layout::Number>
Number relax_species_modes(Modes<Layout>& modes, const Census<Layout>& census,
                           const PackedTriangle<Number, Layout::capacity>& losses,
                           const PerSpecies<Number, Layout::capacity>& noise_theta,
                           const std::array<Triple<Number>, Layout::capacity>& heat,
                           const Normals& normals) {
  using Vectors = typename Modes<Layout>::Vectors;
  const auto& roster = census.roster;
  const std::size_t size = roster.size();
  Vectors velocity;
  std::copy_n(modes.amplitudes.begin(), size, velocity.begin());
  modes.factors().backward(velocity, size);

  // Γ has γ·Δt of each pair, chosen so that the rule gives that pair its loss.
  PackedTriangle<Number, Layout::capacity> gamma;
  Vectors push;
  Vectors kick;
  const Number per_mass = 1.0 / census.mass;
  const auto give = [](Vectors& to, std::size_t s, std::size_t t, const Number& size_of,
                       const Triple<Number>& impulse) {
    to[s] = add_scaled(to[s], size_of, impulse);
    to[t] = add_scaled(to[t], Number(-size_of), impulse);
  };
  for (std::size_t s = 0; s < size; ++s) {
    push[s].fill(0.0);
    kick[s].fill(0.0);
    gamma(s, s) = 0.0;
    for (std::size_t t = 0; t < s; ++t) {
      const auto& first = census.populations[s];
      const auto& second = census.populations[t];
      const Number loss = at_most(losses(s, t), 2 - 1e-6);
      const Number pair = 2.0 * loss / (2.0 - loss) * first.mass * (second.mass * per_mass);
      gamma(s, t) = -pair;
      gamma(s, s) += pair;
      gamma(t, t) += pair;

      const double reduced_mass = roster.mass(s) * roster.pair(s, t).mass_share;
      const Triple<Number> slip = add_scaled(add_scaled(velocity[t], Number(-1.0), velocity[s]),
                                             Number((1 - roster.pair(s, t).c) * reduced_mass),
                                             add_scaled(heat[s], Number(-1.0), heat[t]));
      give(push, s, t, pair, slip);
      const Number theta =
          impulse_temperature(first, noise_theta[s], second, noise_theta[t], census.mass, loss);
      give(kick, s, t, sqrt(2.0 * pair * theta), normals(s, t));
    }
  }

  // (G + Γ/2)·Δβ = impulse, and the momenta change by impulse − Γ·Δβ/2.
  Factors<Number, Modes<Layout>::capacity> system;
  system.factor(
      size,
      [&](std::size_t s, std::size_t t) {
        return multiply_add(Number(0.5), gamma(s, t), modes.gram(s, t));
      },
      [&](std::size_t s, const Number& pivot) {
        return both(modes.factors().keeps(s), pivot > Number(0.0));
      });
  const auto to_amplitudes = [&](Vectors& impulse) {
    std::copy_n(impulse.begin(), size, velocity.begin());
    system.forward(velocity, size);
    system.backward(velocity, size);
    for (std::size_t s = 0; s < size; ++s) {
      for (std::size_t t = 0; t < size; ++t) {
        impulse[s] = add_scaled(impulse[s], -0.5 * gamma(s, t), velocity[t]);
      }
    }
    modes.factors().forward(impulse, size);
  };
  to_amplitudes(push);
  to_amplitudes(kick);

  Number lost(0.0);
  for (std::size_t s = 0; s < size; ++s) {
    Triple<Number>& amplitude = modes.amplitudes[s];
    const Number gained =
        dot(push[s], add_scaled(push[s], Number(2.0), amplitude)) + squared_norm(kick[s]);
    lost = multiply_add(-gained, modes.factors().per_pivot(s), lost);
    amplitude = add_scaled(add_scaled(amplitude, Number(1.0), push[s]), Number(1.0), kick[s]);
  }
  return lost;
}

} // namespace kincol::detail::inline KINCOL_ISA
