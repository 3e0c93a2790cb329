// Larsen-Borgnakke relaxation, with the cell as the molecules' heat bath.
#pragma once

#include <kincol/detail/relaxation/mixture/cell_rates.hpp>
#include <kincol/detail/relaxation/scaled_cell.hpp>
#include <kincol/detail/simd/number.hpp>
#include <kincol/gas/species.hpp>

namespace kincol::detail::inline KINCOL_ISA {

// Eq. (M3). Picked molecules share their internal energy with the cell's thermal energy E. A new
// energy has the density g(e)·(E − e)^(b − 1), where b is half of E's degrees of freedom. That is
// exact in equilibrium for any number of particles, and never overdraws E.

/// One cell's translation, and the rotors that are picked. All is in the gas's units, and weighted.
struct HeatBath {
  /// E, and b times the weight of one degree of freedom, which is `particle_weight`.
  double energy;
  double heat_capacity;
  double particle_weight;
  /// Of the rotors: their heat capacity, Σ w g of their Gamma variates g, and Σ w g η.
  double rotor_capacity = 0.0;
  double rotor_variates = 0.0;
  double rotor_steepness = 0.0;

  /// What a rotor gets for each unit of its g. Translation draws a Gamma variate too, which starts
  /// from `normal`.
  [[nodiscard]] double rotor_temperature(auto& random, double normal) const {
    const double raised =
        heat_capacity + particle_weight * rotor_steepness / max(rotor_variates, tiny);
    const double shape = max(raised / particle_weight, 1.0);
    const double own = random.gamma(shape, normal) * (raised / shape);
    return energy / (rotor_variates + max(own, 1e-5 * rotor_variates));
  }
};

/// A molecule that is picked for its vibration.
struct Oscillator {
  const Species& species;
  double weight;
  double energy;
  /// The bath's energy if all of it had the temperature of the molecule's place.
  double local_energy;
  /// The weight, times how many times as much as the cell's that temperature falls when the
  /// molecule takes energy.
  double leverage;
  /// η
  double steepness;
};

/// Draws all modes from Boltzmann's law at the temperature pool/(b − 1), and rejects down to the
/// true density. Returns the new energy and sets the levels, or gives up and returns −1. Whether it
/// gives up depends on the pool alone, so that keeps equilibrium too.
double draw_vibration(const Oscillator& molecule, const HeatBath& bath, auto& random,
                      double* levels) {
  constexpr int most_trials = 64;
  const Species& own = molecule.species;
  const double per_weight = 1 / molecule.leverage;
  const double pool = molecule.local_energy * per_weight + molecule.energy;
  const double heat_capacity =
      bath.heat_capacity + bath.rotor_capacity + bath.particle_weight * molecule.steepness;
  const double power = max(heat_capacity * per_weight - 1, 0.125);
  // Each pick waits for the bath that the one before left, so no division waits for that.
  const double temperature = pool * (1 / (power * own.boltzmann_constant));
  const double per_pool = 1 / pool;
  for (int trial = 0; trial < most_trials; ++trial) {
    const double energy =
        own.boltzmann_constant * random.oscillators(own.vibration, temperature, levels);
    const double y = energy * per_pool;
    // The ground level needs no margin, but a branch on it would be mispredicted half of the time.
    const double margin = random.exponential();
    const bool affordable =
        y < 1 && molecule.weight * (energy - molecule.energy) < (1 - 1e-5) * bath.energy;
    if (affordable &&
        (2 * margin * (1 - y) > power * y * y || margin > -power * (std::log1p(-y) + y))) {
      return energy;
    }
  }
  return -1.0;
}

// Step 3 of a molecular gas: picks molecules, and has them draw new energies from their cell's heat
// bath. Rotors do so all at once. Oscillators are rare, and go one by one.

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

/// Over the rotors that are picked: the projections of 1, of their old energies and of their Gamma
/// variates.
template <class Number, std::size_t Dims>
struct RotorSums {
  Projection<Number, Dims> weight;
  Projection<Number, Dims> energy;
  Projection<Number, Dims> variates;

  static auto fields(auto& s) { return tied(s.weight, s.energy, s.variates); }

  /// Σ w (f − f̄) y
  [[nodiscard]] Coordinates<Number, Dims> about_mean(const Projection<Number, Dims>& f) const {
    return add_scaled(f.moment, -f.total / max(weight.total, tiny), weight.moment);
  }
};

template <class Number>
struct RotorLaw {
  Number share;
  /// A heavy rotor's own variate weighs more in the divisor of their temperature. This line in w
  /// makes up for that.
  Affine<Number, 1> gain;

  static auto fields(auto& l) { return tied(l.share, l.gain); }
};

/// Leaves each picked rotor its Gamma variate.
template <ScaledParticles Particles, class Number, std::size_t Dims = Particles::Layout::dims>
RotorSums<Number, Dims> pick_rotors(Particles& particles, std::size_t s,
                                    const RotorLaw<Number>& law) {
  return particles.template pick<RotorSums<Number, Dims>>(
      s, law,
      []<class V>(auto& p, const auto& k, const RotorDraws<V>& draws, auto& sums)
          KINCOL_INLINE_LAMBDA {
            const auto is_picked = draws.uniform <= k.share;
            V variate = draws.energy;
            if constexpr (Particles::Layout::weighted) {
              variate *= max(k.gain.at({p.w}), V(0.5F));
            }
            const V w = select(is_picked, p.w, V(0.0F));
            p.drawn = select(is_picked, variate, V(-1.0F));
            sums.weight.add(w, p.y);
            sums.energy.add(w * p.e[rotational], p.y);
            sums.variates.add(w * variate, p.y);
          });
}

/// Turns the variates into energies, at the temperature of each rotor's place. Returns Σ w e and
/// Σ w e y of the picked ones.
template <ScaledParticles Particles, class Number, std::size_t Dims>
Projection<Number, Dims> give_rotors(Particles& particles, std::size_t s, const Number& temperature,
                                     const Affine<Number, Dims>& profile,
                                     const Projection<Number, Dims>& variates) {
  using Sums = std::conditional_t<Dims == 0, Nothing, Projection<Number, Dims>>;
  [[maybe_unused]] const Sums given = particles.template map<Sums>(
      s, Joined{temperature, profile},
      [](auto& p, const auto& k, [[maybe_unused]] auto& sums) KINCOL_INLINE_LAMBDA {
        using V = decltype(p.w);
        const auto is_picked = p.drawn >= V(0.0F);
        p.drawn = select(is_picked, p.drawn * k.first * temperature_at(k.second, p.y), p.drawn);
        p.e[rotational] = select(is_picked, p.drawn, p.e[rotational]);
        if constexpr (Dims > 0) {
          sums.add(select(is_picked, p.w * p.drawn, V(0.0F)), p.y);
        }
      });
  if constexpr (Dims > 0) {
    return given;
  } else {
    return times(temperature, variates);
  }
}

/// Eq. (M4): where in a cell the heat bath's energy is.
template <class Number, std::size_t Dims>
struct BathSlopes {
  /// The mean of y over the particles, and the first moment of the energy about it.
  [[no_unique_address]] Coordinates<Number, Dims> centre;
  [[no_unique_address]] Coordinates<Number, Dims> moment;

  static auto fields(auto& b) { return tied(b.centre, b.moment); }
};

/// The picks of one species in one cell, from one to the next. Returns their gain in the gas's
/// units.
template <ScaledParticles Particles, std::size_t Dims>
Projection<double, Dims> vibrate(Particles& particles, std::size_t s, std::size_t cell,
                                 double mean_gap, double steepness, BathSlopes<double, Dims> slopes,
                                 HeatBath& bath, auto& random) {
  const std::size_t count = particles.count(s, cell);
  const auto gap = [&] {
    return static_cast<std::size_t>(
        static_cast<std::int64_t>(min(random.exponential() * mean_gap, 0x1p32)));
  };
  Projection<double, Dims> gain{};
  for (std::size_t i = gap(); i < count; i += 1 + gap()) {
    const PickedOscillator<Dims> picked = particles.oscillator(s, cell, i);
    const auto place = add_scaled(picked.y, -1.0, slopes.centre);
    Oscillator molecule{particles.species().species(s),
                        picked.weight,
                        picked.energy,
                        bath.energy,
                        picked.weight,
                        steepness};
    unrolled<Dims>([&](auto d) {
      molecule.local_energy += slopes.moment[d] * place[d];
      molecule.leverage += picked.weight * place[d] * place[d];
    });
    if constexpr (Dims > 0) {
      molecule.local_energy = max(molecule.local_energy, double{least_temperature} * bath.energy);
      molecule.leverage = max(min(molecule.leverage, 0.5 * bath.heat_capacity), picked.weight);
    }
    std::array<double, max_vibrational_modes> levels;
    if (const double drawn = draw_vibration(molecule, bath, random, levels.data()); drawn >= 0) {
      const double taken = picked.weight * (drawn - picked.energy);
      bath.energy -= taken;
      slopes.moment = add_scaled(slopes.moment, -taken, place);
      gain.add(taken, picked.y);
      particles.set_vibration(s, cell, i, drawn, levels.data());
    }
  }
  return gain;
}

/// The same in each cell, where this share is picked.
template <ScaledParticles Particles, class Number, std::size_t Dims, std::size_t Cells>
Projection<Number, Dims> pick_oscillators(Particles& particles, std::size_t s, const Number& share,
                                          const Number& steepness,
                                          const BathSlopes<Number, Dims>& slopes,
                                          std::array<HeatBath, Cells>& baths, auto& random) {
  const Number mean_gap =
      1.0 / select(share > Number(1e-6), -logarithm(max(1.0 - share, tiny)), share);
  Projection<std::array<double, Cells>, Dims> gains{};
  for (std::size_t cell = 0; cell < Cells; ++cell) {
    if (lane_of(share, cell) > 1e-100) {
      BathSlopes<double, Dims> own;
      zip([&](double& to, const Number& from) { to = lane_of(from, cell); }, own, slopes);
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

/// Those of translation and the picked rotors.
template <class Layout, class Number = typename Layout::Number, std::size_t Dims = Layout::dims>
BathSlopes<Number, Dims> bath_slopes(const SpeciesMoments<Layout>& moments,
                                     const Each<Layout, RotorSums<Number, Dims>>& rotors) {
  BathSlopes<Number, Dims> slopes{};
  Projection<Number, Dims> translation{};
  for (std::size_t s = 0; Dims > 0 && s < moments.size(); ++s) {
    slopes.centre =
        add_scaled(slopes.centre, 1.0 / moments.weight, moments.sums[s].placed_weight().moment);
    slopes.moment = add_scaled(slopes.moment, Number(1.0), rotors[s].about_mean(rotors[s].energy));
    translation =
        add_scaled(translation, Number(0.5 * moments.present.mass(s)), moments.sums[s].squares);
  }
  slopes.moment = add_scaled(slopes.moment, Number(1.0),
                             add_scaled(translation.moment, -translation.total, slopes.centre));
  return slopes;
}

/// Eq. (M4): the rotors' temperature at each place, over its mean. Translation draws a first moment
/// as they do, and the tilt that gives the bath its own moment back is shared. If translation took
/// all of the rotors' noise, its slopes would fluctuate more than a gas's.
template <class Layout, class Number = typename Layout::Number, std::size_t Dims = Layout::dims>
Affine<Number, Dims> rotor_profile(const SpeciesMoments<Layout>& moments,
                                   const Each<Layout, RotorSums<Number, Dims>>& rotors,
                                   const BathSlopes<Number, Dims>& slopes,
                                   const Number& bath_energy,
                                   const Coordinates<Number, Dims>& normals) {
  Affine<Number, Dims> profile{1.0, {}};
  const Number capacity = 1.5 * moments.freedom;
  unrolled<Dims>([&](auto d) {
    Number noise = sqrt(capacity * moments.particle_weight) * normals[d];
    Projection<Number, 1> drawn{capacity, {multiply_add(capacity, slopes.centre[d], noise)}};
    for (std::size_t s = 0; s < moments.size(); ++s) {
      noise += rotors[s].about_mean(rotors[s].variates)[d];
      drawn = {drawn.total + rotors[s].variates.total,
               {drawn.moment[0] + rotors[s].variates.moment[d]}};
    }
    profile.slope[d] = (slopes.moment[d] / max(bath_energy, tiny) - noise / drawn.total);
    profile.constant -= profile.slope[d] * drawn.moment[0] / drawn.total;
  });
  return profile;
}

/// One for the heat bath, one for each gap between the oscillators that are picked, and two for
/// each of those.
template <class Layout, class Number = typename Layout::Number>
Number expected_variates(const SpeciesMoments<Layout>& moments, const CellRates<Layout>& rates) {
  Number count(1.0);
  if constexpr (Layout::kinds > vibrational) {
    for (std::size_t s = 0; s < moments.size(); ++s) {
      if (moments.present.has(vibrational, s)) {
        count += 1.0 + 3.0 * rates.exchange_shares[vibrational].shares[s] * moments.count_of(s);
      }
    }
  }
  return count;
}

/// Eq. (M3). `energy` is Σ W |c|².
template <ScaledParticles Particles, class Layout, class Number = typename Layout::Number>
KINCOL_STAGE Exchanged<Layout>
larsen_borgnakke(Particles& particles, const SpeciesMoments<Layout>& moments,
                 const CellRates<Layout>& rates, const OrthonormalFit<Number, Layout::dims>& fit,
                 const Number& energy) {
  constexpr std::size_t dims = Layout::dims;
  constexpr std::size_t cells = cells_in<Number>;
  const auto& present = moments.present;
  const Number joules = moments.kelvin * present.table->boltzmann();
  const Number capacity = 1.5 * moments.freedom;

  Each<Layout, RotorSums<Number, dims>> rotors;
  Number pool = 0.5 * energy;
  Triple<Number> picked{0.0, 0.0, 0.0}; // the rotors' members of HeatBath
  for (std::size_t s = 0; s < moments.size(); ++s) {
    if (!present.has(rotational, s)) {
      rotors[s] = zeroed<RotorSums<Number, dims>>();
    } else {
      const auto& exchange_shares = rates.exchange_shares[rotational];
      rotors[s] = pick_rotors(particles, s,
                              RotorLaw<Number>{exchange_shares.shares[s],
                                               {1.0 - moments.particle_weight / capacity,
                                                {particles.weight_unit(s) / capacity}}});
      pool += rotors[s].energy.total;
      const Number& variates = rotors[s].variates.total;
      picked =
          add_scaled(picked, Number(1.0),
                     {0.5 * present.species(s).rotation.degrees_of_freedom * rotors[s].weight.total,
                      variates, variates * exchange_shares.steepness[s]});
    }
  }
  std::array<HeatBath, cells> baths;
  for (std::size_t cell = 0; cell < cells; ++cell) {
    baths[cell] = {lane_of(pool * joules, cell),
                   lane_of(capacity, cell),
                   lane_of(moments.particle_weight, cell),
                   lane_of(picked[0], cell),
                   lane_of(picked[1], cell),
                   lane_of(picked[2], cell)};
  }

  Exchanged<Layout> result;
  result.gain = {};
  auto random = particles.random().variates(expected_variates(moments, rates));
  const auto& changes = rates.changes;
  const Number per_joule = 1.0 / joules;
  const BathSlopes<Number, dims> slopes = bath_slopes(moments, rotors);
  const auto slopes_left = [&](const Number& unit) {
    const auto taken = add_scaled(result.gain.moment, -result.gain.total, slopes.centre);
    return BathSlopes<Number, dims>{slopes.centre,
                                    times(unit, add_scaled(slopes.moment, Number(-1.0), taken))};
  };
  for (std::size_t s = 0; s < moments.size(); ++s) {
    result.energies[s] = moments.sums[s].energies;
    if constexpr (Layout::kinds > vibrational) {
      if (present.has(vibrational, s)) {
        const auto& exchange_shares = rates.exchange_shares[vibrational];
        const Number share =
            select(moments.fractions[s] > Number(0.0), exchange_shares.shares[s], 0.0);
        result.add(s, vibrational,
                   times(per_joule, pick_oscillators(particles, s, select(changes, share, 0.0),
                                                     exchange_shares.steepness[s],
                                                     slopes_left(joules), baths, random)));
      }
    }
  }

  const std::array<Number, 4> normals = particles.random().bath_normals();
  const Number is_drawn = select(changes, 1.0, 0.0);
  std::array<double, cells> temperatures{};
  for (std::size_t cell = 0; cell < cells; ++cell) {
    if (lane_of(is_drawn, cell) != 0 && is_positive(baths[cell].rotor_variates)) {
      temperatures[cell] = baths[cell].rotor_temperature(random[cell], lane_of(normals[0], cell));
    }
  }
  const Number temperature = from_lanes<Number>(temperatures) * per_joule;
  Coordinates<Number, dims> slope_normals;
  unrolled<dims>([&](auto d) { slope_normals[d] = fit.is_fitted[d] * normals[1 + d]; });

  const Number pool_left = pool - result.gain.total;
  const auto profile =
      rotor_profile(moments, rotors, slopes_left(Number(1.0)), pool_left, slope_normals);
  Each<Layout, Projection<Number, dims>> given;
  Number all_given(tiny);
  for (std::size_t s = 0; s < moments.size(); ++s) {
    given[s] = present.has(rotational, s)
                   ? give_rotors(particles, s, temperature, profile, rotors[s].variates)
                   : zeroed<Projection<Number, dims>>();
    all_given += given[s].total;
  }
  // In a cell of very few particles, the tilt could give the rotors more than the bath has.
  const Number affordable = min((0.9 * pool_left + 0.1 * temperature * picked[1]) / all_given, 1.0);
  const auto overdraws = both(Condition<Number>(dims > 0), affordable < Number(1.0));
  for (std::size_t s = 0; s < moments.size(); ++s) {
    if (present.has(rotational, s)) {
      if (any(overdraws)) {
        given[s] = select_each(overdraws,
                               give_rotors(particles, s, select(overdraws, affordable, 1.0),
                                           Affine<Number, dims>{1.0, {}}, given[s]),
                               given[s]);
      }
      result.add(s, rotational, add_scaled(given[s], Number(-1.0), rotors[s].energy));
    }
  }
  return result;
}

} // namespace kincol::detail::inline KINCOL_ISA
