#pragma once

// Step 3 of a molecular gas: picks molecules, and has them draw new energies from their cell's heat
// bath. Rotors do so all at once. Oscillators are rare, and go one by one.

#include <kincol/detail/physics/molecules/cell_rates.hpp>
#include <kincol/detail/physics/molecules/heat_bath.hpp>
#include <kincol/detail/stages/particles.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Layout, class Number = typename Layout::Number>
struct Exchanged {
  /// Σ w e of each species and kind afterwards
  Each<Layout, PerKind<Number, Layout::kinds>> energies;
  /// Σ w Δe and Σ w Δe y of all
  Projection<Number, Layout::dims> gain;

  void add(std::size_t s, std::size_t kind, const Projection<Number, Layout::dims>& more) {
    energies[s][kind] += more.total;
    gain = add_scaled(gain, Number(1.0), more);
  }
};

/// Over the rotors that are picked: Σ w, and the projections of their old energies and of their
/// Gamma variates.
template <class Number, std::size_t Dims>
struct RotorSums {
  Number weight;
  Projection<Number, Dims> energy;
  Projection<Number, Dims> variates;

  static auto fields(auto& s) { return tied(s.weight, s.energy, s.variates); }
};

template <class Number, std::size_t Dims>
struct RotorLaw {
  Number share;
  Affine<Number, Dims> profile;
  /// A heavy rotor's own variate weighs more in the divisor of their temperature. This line in w
  /// makes up for that.
  Affine<Number, 1> gain;

  static auto fields(auto& l) { return tied(l.share, l.profile, l.gain); }
};

/// Leaves each picked rotor its Gamma variate.
template <ScaledParticles Particles, class Number, std::size_t Dims>
RotorSums<Number, Dims> pick_rotors(Particles& particles, std::size_t s,
                                    const RotorLaw<Number, Dims>& law) {
  return particles.template pick<RotorSums<Number, Dims>>(
      s, law,
      []<class V>(auto& p, const auto& k, const RotorDraws<V>& draws, auto& sums)
          KINCOL_INLINE_LAMBDA {
            const auto is_picked = draws.uniform <= k.share;
            V variate = draws.energy * temperature_at(k.profile, p.y);
            if constexpr (Particles::Layout::weighted) {
              variate *= at_least(k.gain.at({p.w}), V(0.5F));
            }
            const V w = choose(is_picked, p.w, V(0.0F));
            p.drawn = choose(is_picked, variate, V(-1.0F));
            sums.weight += w;
            sums.energy.add(w * p.e[rotational], p.y);
            sums.variates.add(w * variate, p.y);
          });
}

template <ScaledParticles Particles, class Number>
void give_rotors(Particles& particles, std::size_t s, const Number& temperature) {
  particles.map(s, temperature,
                []<class V>(auto& p, const V& unit, Nothing /*sums*/) KINCOL_INLINE_LAMBDA {
                  const auto is_picked = p.drawn >= V(0.0F);
                  p.drawn = choose(is_picked, p.drawn * unit, p.drawn);
                  p.e[rotational] = choose(is_picked, p.drawn, p.e[rotational]);
                });
}

/// The picks of one species in one cell, from one to the next. Returns their gain in the gas's
/// units.
template <ScaledParticles Particles, std::size_t Dims>
Projection<double, Dims>
vibrate(Particles& particles, std::size_t s, std::size_t cell, double mean_gap, double steepness,
        const Affine<double, Dims>& profile, HeatBath& bath, auto& random) {
  const std::size_t count = particles.count(s, cell);
  const auto gap = [&] {
    return static_cast<std::size_t>(
        static_cast<std::int64_t>(at_most(random.exponential() * mean_gap, 0x1p32)));
  };
  Projection<double, Dims> gain{};
  for (std::size_t i = gap(); i < count; i += 1 + gap()) {
    const auto [weight, energy, y] = particles.oscillator(s, cell, i);
    const Oscillator molecule{particles.species().species(s), weight, energy,
                              temperature_at(profile, y), steepness};
    std::array<double, max_vibrational_modes> levels;
    if (const double drawn = draw_vibration(molecule, bath, random, levels.data()); drawn >= 0) {
      bath.energy -= weight * (drawn - energy);
      gain.add(weight * (drawn - energy), y);
      particles.set_vibration(s, cell, i, drawn, levels.data());
    }
  }
  return gain;
}

/// The same in each cell, where this share is picked.
template <ScaledParticles Particles, class Number, std::size_t Dims, std::size_t Cells>
Projection<Number, Dims> pick_oscillators(Particles& particles, std::size_t s, const Number& share,
                                          const Number& steepness,
                                          const Affine<Number, Dims>& profile,
                                          std::array<HeatBath, Cells>& baths, auto& random) {
  const Number mean_gap =
      1.0 / choose(share > Number(1e-6), -logarithm(at_least(1.0 - share, tiny)), share);
  Projection<std::array<double, Cells>, Dims> gains{};
  for (std::size_t cell = 0; cell < Cells; ++cell) {
    if (lane_of(share, cell) > 1e-100) {
      Affine<double, Dims> own;
      zip([&](double& to, const Number& from) { to = lane_of(from, cell); }, own, profile);
      const auto gain = vibrate(particles, s, cell, lane_of(mean_gap, cell),
                                lane_of(steepness, cell), own, baths[cell], random[cell]);
      gains.total[cell] = gain.total;
      unrolled<Dims>([&](auto d) { gains.moment[d][cell] = gain.moment[d]; });
    }
  }
  Projection<Number, Dims> gain{from_lanes<Number>(gains.total), {}};
  unrolled<Dims>([&](auto d) { gain.moment[d] = from_lanes<Number>(gains.moment[d]); });
  return gain;
}

/// Eq. (M3). `energy` is Σ W |c|².
template <ScaledParticles Particles, class Layout, class Number = typename Layout::Number>
KINCOL_STAGE Exchanged<Layout>
exchange(Particles& particles, const Census<Layout>& census, const CellRates<Layout>& rates,
         const Affine<Number, Layout::dims>& profile, const Number& energy) {
  constexpr std::size_t dims = Layout::dims;
  constexpr std::size_t cells = cells_in<Number>;
  const auto& present = census.present;
  const Number joules = census.kelvin * present.table->boltzmann();
  const Number capacity = 1.5 * census.freedom;

  Each<Layout, RotorSums<Number, dims>> rotors;
  Number pool = 0.5 * energy;
  Triple<Number> picked{0.0, 0.0, 0.0}; // the rotors' members of HeatBath
  for (std::size_t s = 0; s < census.size(); ++s) {
    rotors[s] = zeroed<RotorSums<Number, dims>>();
    if (present.has(rotational, s)) {
      const auto& picks = rates.picks[rotational];
      rotors[s] = pick_rotors(particles, s,
                              RotorLaw<Number, dims>{picks.shares[s],
                                                     profile,
                                                     {1.0 - census.particle_weight / capacity,
                                                      {particles.weight_unit(s) / capacity}}});
      pool += rotors[s].energy.total;
      const Number& variates = rotors[s].variates.total;
      picked = add_scaled(picked, Number(1.0),
                          {0.5 * present.species(s).rotation.degrees_of_freedom * rotors[s].weight,
                           variates, variates * picks.steepness[s]});
    }
  }
  std::array<HeatBath, cells> baths;
  for (std::size_t cell = 0; cell < cells; ++cell) {
    baths[cell] = {lane_of(pool * joules, cell),
                   lane_of(capacity, cell),
                   lane_of(census.particle_weight, cell),
                   lane_of(picked[0], cell),
                   lane_of(picked[1], cell),
                   lane_of(picked[2], cell)};
  }

  Exchanged<Layout> result;
  result.gain = {};
  auto random = particles.variates();
  const auto changes = rates.findings.changes();
  const Number per_joule = 1.0 / joules;
  for (std::size_t s = 0; s < census.size(); ++s) {
    result.energies[s] = census.sums[s].energies;
    if constexpr (Layout::kinds > vibrational) {
      if (present.has(vibrational, s)) {
        const auto& picks = rates.picks[vibrational];
        const Number share = choose(census.fractions[s] > Number(0.0), picks.shares[s], 0.0);
        result.add(s, vibrational,
                   times(per_joule, pick_oscillators(particles, s, choose(changes, share, 0.0),
                                                     picks.steepness[s], profile, baths, random)));
      }
    }
  }

  const Number normals = particles.bath_normal();
  const Number is_drawn = choose(changes, 1.0, 0.0);
  std::array<double, cells> temperatures{};
  for (std::size_t cell = 0; cell < cells; ++cell) {
    if (lane_of(is_drawn, cell) != 0 && is_positive(baths[cell].rotor_variates)) {
      temperatures[cell] = baths[cell].rotor_temperature(random[cell], lane_of(normals, cell));
    }
  }
  const Number temperature = from_lanes<Number>(temperatures) * per_joule;
  for (std::size_t s = 0; s < census.size(); ++s) {
    if (present.has(rotational, s)) {
      give_rotors(particles, s, temperature);
      result.add(
          s, rotational,
          add_scaled(times(temperature, rotors[s].variates), Number(-1.0), rotors[s].energy));
    }
  }
  return result;
}

} // namespace kincol::detail::inline KINCOL_ISA
