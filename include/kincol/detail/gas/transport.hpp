// Chapman and Enskog's first approximation for a mixture, as times of relaxation.
// docs/theory/molecules.md has the same symbols.
#pragma once

#include <kincol/detail/gas/table.hpp>
#include <kincol/detail/simd/linear_systems.hpp>

#include <numeric>
#include <span>

namespace kincol::detail::inline KINCOL_ISA {

/// The species that are in play. Everything about them is indexed by their slot in this list.
template <std::size_t Slots>
struct SpeciesList {
  const GasTable* table;
  std::size_t count;
  std::array<std::uint8_t, Slots> ids;

  /// A constant for a pure gas, whose loops then vanish.
  [[nodiscard]] std::size_t size() const { return Slots == 1 ? 1 : count; }
  [[nodiscard]] const Species& species(std::size_t s) const { return table->species[ids[s]]; }
  [[nodiscard]] double mass(std::size_t s) const {
    return Slots == 1 ? 1.0 : table->masses[ids[s]];
  }
  [[nodiscard]] double per_mass(std::size_t s) const {
    return Slots == 1 ? 1.0 : table->per_masses[ids[s]];
  }
  [[nodiscard]] bool has(std::size_t kind, std::size_t s) const { return table->has(kind, ids[s]); }

  [[nodiscard]] const PairLaw& pair(std::size_t s, std::size_t t) const {
    return table->pair(ids[s], ids[t]);
  }
};

/// Those whose bit is set. It is never empty.
template <std::size_t Slots>
SpeciesList<Slots> species_in(const GasTable& table, std::uint64_t bits) {
  SpeciesList<Slots> present{&table, 0, {}};
  for (bits &= (std::uint64_t{1} << table.size()) - 1; bits != 0; bits &= bits - 1) {
    present.ids[present.count++] = static_cast<std::uint8_t>(std::countr_zero(bits));
  }
  present.count = std::max(present.count, std::size_t{1});
  return present;
}

template <class Number, std::size_t Slots>
using PerSpecies = std::array<Number, Slots>;

/// The collisions of one species with all its partners, at a unit number density.
template <class Number>
struct Collisions {
  Number frequency;
  /// b = 5/2 − ω, the heat capacity of a colliding pair's relative motion
  Number heat_capacity;
  /// The rate at which it forgets its velocity.
  Number momentum_rate;
  /// The share of its partners that have each kind of internal energy.
  std::array<Number, 2> molecules;
};

/// Who collides with whom, and how often, at a unit number density.
template <class Number, std::size_t Slots>
struct Encounters {
  SpeciesList<Slots> present;
  /// The share of a particle's partners that are of each species, if it is of another or of that.
  PerSpecies<Number, Slots> others;
  PerSpecies<Number, Slots> alike;
  /// (θ/θ_ref)^(1 − ω) for each pair
  PackedTriangle<Number, Slots> temperature_factor;
  /// Of each kind of internal energy, over that of translation.
  std::array<Number, 2> internal_temperatures;
  /// 1 less that, without what is noise.
  std::array<Number, 2> lags;
  /// Set by set_temperatures, or by find_collisions.
  PerSpecies<Collisions<Number>, Slots> collisions;

  /// A gas in equilibrium, with these amounts of all species of the table.
  static Encounters in_equilibrium(const GasTable& table, std::span<const double> amounts,
                                   const Number& temperature) {
    Encounters gas{
        species_in<Slots>(table, ~std::uint64_t{0}), {}, {}, {}, {1.0, 1.0}, {0.0, 0.0}, {}};
    const double total = std::accumulate(amounts.begin(), amounts.end(), 0.0);
    PerSpecies<Number, Slots> theta{};
    for (std::size_t s = 0; s < amounts.size(); ++s) {
      gas.others[s] = gas.alike[s] = amounts[s] / total;
      theta[s] = table.gas_constant * temperature;
    }
    gas.set_temperatures(theta);
    return gas;
  }

  /// A pair collides at the temperature of its relative motion.
  void set_temperatures(const PerSpecies<Number, Slots>& theta) {
    for (std::size_t s = 0; s < present.size(); ++s) {
      for (std::size_t t = 0; t <= s; ++t) {
        const PairLaw& law = present.pair(s, t);
        const Number relative = multiply_add(Number(law.mass_share), theta[s] - theta[t], theta[t]);
        temperature_factor(s, t) = (1 - law.vss.omega) * (logarithm(relative) - law.log_reference);
      }
    }
    // In a loop of its own, so that the waits of several pairs overlap.
    for (std::size_t k = 0; k < present.size() * (present.size() + 1) / 2; ++k) {
      temperature_factor.entries[k] = exponential(temperature_factor.entries[k]);
    }
    for (std::size_t s = 0; s < present.size(); ++s) {
      find_collisions(s);
    }
  }

  [[nodiscard]] const Number& partners(std::size_t s, std::size_t t) const {
    return s == t ? alike[t] : others[t];
  }

  /// θ/(nD)
  [[nodiscard]] Number friction(std::size_t s, std::size_t t) const {
    return present.pair(s, t).friction * temperature_factor(s, t);
  }

  /// From the partners and the temperature factors of species s.
  void find_collisions(std::size_t s) {
    Collisions<Number> sums{0.0, 0.0, 0.0, {0.0, 0.0}};
    for (std::size_t t = 0; t < present.size(); ++t) {
      const PairLaw& law = present.pair(s, t);
      const Number meetings = partners(s, t) * temperature_factor(s, t);
      sums.frequency += meetings * law.frequency;
      sums.heat_capacity += meetings * (law.frequency * law.vss.omega);
      sums.momentum_rate += meetings * law.friction;

      unrolled<2>([&](auto kind) {
        sums.molecules[kind] += present.has(kind, t) ? partners(s, t) : Number(0.0);
      });
    }
    sums.frequency = max(sums.frequency, tiny);
    sums.heat_capacity =
        2.5 - (Slots == 1 ? Number(present.species(0).omega) : sums.heat_capacity / sums.frequency);
    sums.momentum_rate *= present.per_mass(s);
    collisions[s] = sums;
  }
};

/// The times in a steady state with these brackets.
template <class Number, std::size_t Slots>
PerSpecies<Number, Slots> steady_times(const Encounters<Number, Slots>& gas,
                                       Brackets PairLaw::*brackets) {
  const auto rate = [&](std::size_t s, std::size_t t, double Brackets::*part) {
    return gas.partners(s, t) * gas.temperature_factor(s, t) *
           (gas.present.pair(s, t).*brackets).*part;
  };
  const auto entry = [&](std::size_t s, std::size_t t) {
    Number sum = -rate(s, t, &Brackets::shared);
    for (std::size_t u = 0; s == t && u < gas.present.size(); ++u) {
      sum += rate(s, u, &Brackets::own);
    }
    return sum;
  };
  PerSpecies<Number, Slots> times;
  std::fill_n(times.begin(), gas.present.size(), Number(1.0));
  solve(gas.present.size(), entry, times);
  return times;
}

/// n·μ_s/p_s, with μ_s the partial viscosity.
template <class Number, std::size_t Slots>
PerSpecies<Number, Slots> stress_times(const Encounters<Number, Slots>& gas) {
  return steady_times(gas, &PairLaw::stress);
}

/// n·m_s·κ_s/((5/2)·k·p_s), with κ_s the partial conductivity of translation.
template <class Number, std::size_t Slots>
PerSpecies<Number, Slots> heat_flux_times(const Encounters<Number, Slots>& gas) {
  auto times = steady_times(gas, &PairLaw::heat_flux);
  for (std::size_t s = 0; s < gas.present.size(); ++s) {
    times[s] *= 0.4 * gas.present.mass(s);
  }
  return times;
}

} // namespace kincol::detail::inline KINCOL_ISA
