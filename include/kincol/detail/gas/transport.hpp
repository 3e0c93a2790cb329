#pragma once

// Chapman and Enskog's first approximation for a mixture, as times of relaxation.
// docs/molecules-method.md has the same symbols.

#include <kincol/detail/gas/table.hpp>
#include <kincol/detail/simd/linear_systems.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The species that are in play. Everything about them is indexed by their slot in this list.
template <std::size_t Capacity>
struct Roster {
  const GasTable* table;
  std::size_t count;
  std::array<std::uint8_t, Capacity> ids;

  /// A constant for a pure gas, whose loops then vanish.
  [[nodiscard]] std::size_t size() const { return Capacity == 1 ? 1 : count; }
  [[nodiscard]] const Species& species(std::size_t s) const { return table->species[ids[s]]; }
  [[nodiscard]] double mass(std::size_t s) const {
    return Capacity == 1 ? 1.0 : table->masses[ids[s]];
  }
  [[nodiscard]] bool has(std::size_t kind, std::size_t s) const { return table->has(kind, ids[s]); }
  [[nodiscard]] const PairLaw& pair(std::size_t s, std::size_t t) const {
    return table->pair(ids[s], ids[t]);
  }
};

/// Those whose bit is set. It is never empty.
template <std::size_t Capacity>
Roster<Capacity> roster_of(const GasTable& table, std::uint64_t present) {
  Roster<Capacity> roster{&table, 0, {}};
  for (present &= (std::uint64_t{1} << table.size()) - 1; present != 0; present &= present - 1) {
    roster.ids[roster.count++] = static_cast<std::uint8_t>(std::countr_zero(present));
  }
  roster.count = std::max(roster.count, std::size_t{1});
  return roster;
}

template <class Number, std::size_t Capacity>
using PerSpecies = std::array<Number, Capacity>;

/// Who collides with whom, and how often, at a unit number density.
template <class Number, std::size_t Capacity>
struct Encounters {
  Roster<Capacity> roster;
  /// The share of a particle's partners that are of each species, if it is of another or of that.
  PerSpecies<Number, Capacity> others;
  PerSpecies<Number, Capacity> alike;
  /// (θ/θ_ref)^(1 − ω) for each pair
  PackedTriangle<Number, Capacity> warmth;

  /// A pair collides at the temperature of its relative motion.
  void set_temperatures(const PerSpecies<Number, Capacity>& theta) {
    for (std::size_t s = 0; s < roster.size(); ++s) {
      for (std::size_t t = 0; t <= s; ++t) {
        const double share = roster.mass(t) / (roster.mass(s) + roster.mass(t));
        const Number relative = multiply_add(Number(share), theta[s] - theta[t], theta[t]);
        const PairLaw& law = roster.pair(s, t);
        warmth(s, t) =
            exponential((1 - law.spheres.omega) * (logarithm(relative) - law.log_reference));
      }
    }
  }

  [[nodiscard]] const Number& partners(std::size_t s, std::size_t t) const {
    return s == t ? alike[t] : others[t];
  }

  /// θ/(nD)
  [[nodiscard]] Number friction(std::size_t s, std::size_t t) const {
    return roster.pair(s, t).friction * warmth(s, t);
  }

  /// Σ xₜ·term(t)·(θ/θ_ref)^(1 − ω), over the partners of s.
  template <class Term>
  [[nodiscard]] Number over_partners(std::size_t s, const Term& term) const {
    Number sum(0.0);
    for (std::size_t t = 0; t < roster.size(); ++t) {
      sum = multiply_add(partners(s, t) * warmth(s, t), Number(term(t)), sum);
    }
    return sum;
  }

  /// The rate at which a particle of species s forgets its velocity.
  [[nodiscard]] Number momentum_rate(std::size_t s) const {
    return over_partners(s, [&](std::size_t t) { return roster.pair(s, t).friction; }) *
           (1 / roster.mass(s));
  }
};

/// The times in a steady state where s loses at the rate own(m_s, m_t, law) for each partner t, and
/// gains at the rate shared(…) from what t has.
template <class Number, std::size_t Capacity, class Own, class Shared>
PerSpecies<Number, Capacity> steady_times(const Encounters<Number, Capacity>& gas, const Own& own,
                                          const Shared& shared) {
  const auto rate = [&](const auto& bracket, std::size_t s, std::size_t t) {
    const PairLaw& law = gas.roster.pair(s, t);
    return bracket(gas.roster.mass(s), gas.roster.mass(t), law) * law.friction;
  };
  const auto entry = [&](std::size_t s, std::size_t t) {
    const Number gain = gas.partners(s, t) * gas.warmth(s, t) * rate(shared, s, t);
    return s == t ? gas.over_partners(s, [&](std::size_t u) { return rate(own, s, u); }) - gain
                  : -gain;
  };
  PerSpecies<Number, Capacity> times;
  std::fill_n(times.begin(), gas.roster.size(), Number(1.0));
  solve(gas.roster.size(), entry, times);
  return times;
}

/// n·μ_s/p_s, with μ_s the partial viscosity.
template <class Number, std::size_t Capacity>
PerSpecies<Number, Capacity> stress_times(const Encounters<Number, Capacity>& gas) {
  return steady_times(
      gas, [](double s, double t, const PairLaw& law) { return (2 + 3 * law.a * t / s) / (s + t); },
      [](double s, double t, const PairLaw& law) { return (2 - 3 * law.a) / (s + t); });
}

/// n·m_s·κ_s/((5/2)·k·p_s), with κ_s the partial conductivity of translation.
template <class Number, std::size_t Capacity>
PerSpecies<Number, Capacity> heat_flux_times(const Encounters<Number, Capacity>& gas) {
  auto times = steady_times(
      gas,
      [](double s, double t, const PairLaw& law) {
        return (6 * s * s + (5 - 4 * law.b) * t * t + 8 * law.a * s * t) / (5 * (s + t) * (s + t));
      },
      [](double s, double t, const PairLaw& law) {
        return s * t * (11 - 4 * law.b - 8 * law.a) / (5 * (s + t) * (s + t));
      });
  for (std::size_t s = 0; s < gas.roster.size(); ++s) {
    times[s] *= 0.4 * gas.roster.mass(s);
  }
  return times;
}

} // namespace kincol::detail::inline KINCOL_ISA
