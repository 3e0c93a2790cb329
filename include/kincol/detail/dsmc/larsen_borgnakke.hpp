// Larsen-Borgnakke relaxation in one collision. Energies are over k, as temperatures.
#pragma once

#include <kincol/detail/gas/exchange_rates.hpp>
#include <kincol/detail/rng/variates.hpp>
#include <kincol/gas/internal_energies.hpp>
#include <kincol/status.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>
#include <span>
#include <utility>

namespace kincol::detail::inline KINCOL_ISA {

// From each law of relaxation to the probability of an exchange in one collision. It depends only
// on what the exchange leaves as it is, and so detailed balance holds in a cell of any size.

/// What a law that is a time must know of the cell.
struct CellGas {
  /// Σw of each species, and of all.
  const double* amounts;
  double count;
  double number_density;
  /// Of translation, rotation and vibration, before the step.
  std::array<double, 3> temperatures;
  /// As the exchanges so far have left it.
  double kinetic_energy;
  /// Raised by the law.
  Status status;
  bool is_limited;
};

/// A molecule in a collision.
struct Encounter {
  std::size_t species;
  /// rotational or vibrational
  std::size_t kind;
  /// That energy and the pair's relative one together.
  double pool;
  /// The cell's thermal energy, without the pair's relative one.
  double rest;
};

/// A template, so that only hosts of Pairwise compile it.
template <std::size_t Slots = max_species>
class Probabilities {
public:
  explicit Probabilities(const GasTable& gas) : gas_(gas) {}

  /// `state` may be null unless the gas has a law that is a time.
  double of(const Encounter& at, CellGas* state) {
    const Rotation& rotation = gas_.species[at.species].rotation;
    const Vibration& vibration = gas_.species[at.species].vibration;
    if (at.kind == rotational ? is_timed(rotation) : is_timed(vibration)) {
      return of_timed_law(at, *state);
    }
    // Both laws take the molecule's own ω, as SPARTA's do.
    const double omega = gas_.species[at.species].omega;
    if (at.kind == rotational) {
      return rotation.parker
                 ? parker_probability(*rotation.parker,
                                      at.pool / (2.5 - omega + 0.5 * rotation.degrees_of_freedom))
                 : rotation.probability;
    }
    if (vibration.bird) {
      const double temperature = at.pool / (3.5 - omega);
      return exponential(omega * std::log(temperature) -
                         vibration.bird->c2 / std::cbrt(temperature)) /
             vibration.bird->c1;
    }
    return vibration.probability;
  }

  /// Before a CellGas serves another cell.
  void forget() { state_ = nullptr; }

private:
  struct Known {
    double temperature;
    double probability;
  };

  /// At the temperature of the rest of the cell, whose noise Eq. (C12) makes up for. It is rounded
  /// to ten bits, so that a large cell can use a result again.
  [[gnu::noinline]] double of_timed_law(const Encounter& at, CellGas& state) {
    constexpr double warmer = 1.01;
    constexpr std::uint64_t last_bit = std::uint64_t{1} << (mantissa_width - 10);
    if (std::exchange(state_, &state) != &state) {
      std::fill_n(known_.begin(), gas_.size(), std::array<Known, 2>{});
    }
    const double shape = 1.5 * (state.count - 2);
    const auto temperature = std::bit_cast<double>(
        (bits_of(std::max(shape > 0 ? at.rest / shape : at.pool / 2.5, 1e-100)) + last_bit / 2) &
        -last_bit);
    Known& known = known_[at.species][at.kind];
    if (known.temperature != temperature) {
      known = {temperature, for_time(at.species, at.kind, temperature)};
      if (shape > 0 && shape < 3000) {
        const double eta = steepness_of(
            known.probability, for_time(at.species, at.kind, warmer * temperature), warmer, shape);
        known.probability *= correct_for_steepness(eta, shape);
      }
    }
    return known.probability;
  }

  /// Eq. (M13), solved for P near equilibrium.
  KINCOL_STAGE double for_time(std::size_t s, std::size_t kind, double temperature) {
    Encounters<double, Slots> gas; // only the row of s is filled
    gas.internal_temperatures = {1.0, 1.0};
    gas.lags = {};
    gas.present = species_in<Slots>(gas_, ~std::uint64_t{0});
    PerSpecies<double, Slots> fractions;
    const double log_of_theta = std::log(gas_.gas_constant * temperature);
    for (std::size_t t = 0; t < gas_.size(); ++t) {
      const PairLaw& pair = gas_.pair(s, t);
      fractions[t] = state_->amounts[t] / state_->count;
      gas.others[t] = gas.alike[t] =
          max(state_->amounts[t] - (s == t ? 1 : 0), 0.0) / (state_->count - 1);
      gas.temperature_factor(s, t) =
          exponential((1 - pair.vss.omega) * (log_of_theta - pair.log_reference));
    }
    gas.find_collisions(s);
    const RelaxationState state{state_->number_density, temperature, state_->temperatures[1],
                                state_->temperatures[2], std::span(fractions).first(gas_.size())};
    const auto [heat_capacity, rate] =
        exchange_of(gas, s, kind, temperature, 1.0,
                    [&](std::size_t /*s*/, const RelaxationFunction& law, double /*temperature*/) {
                      return ask(law, state);
                    });
    const Collisions<double>& own = gas.collisions[s];
    const double share =
        max(exchanging_modes(gas_, s, kind, temperature, own.heat_capacity).share, tiny);
    // P·(1 − lost·P) = wanted, where the partner goes first half of the time.
    const double wanted = rate * (heat_capacity / share) / (own.frequency * own.heat_capacity);
    const double lost = 0.5 * own.molecules[kind] * share;
    if (wanted >= 1 - lost) {
      state_->is_limited = true;
      return 1.0;
    }
    return 2 * wanted / (1 + std::sqrt(std::max(1 - 4 * lost * wanted, 0.0)));
  }

  /// 1/(nτ)
  double ask(const RelaxationFunction& law, const RelaxationState& state) {
    constexpr auto infinity = std::bit_cast<double>(std::uint64_t{0x7FF} << mantissa_width);
    const double time = law(state);
    state_->status =
        is_within(time, tiny, infinity) ? state_->status : Status::invalid_relaxation_time;
    return is_within(time, tiny, 1e299) ? min(1 / (time * state.number_density), 1e100) : 0.0;
  }

  const GasTable& gas_;
  CellGas* state_ = nullptr;
  PerSpecies<std::array<Known, 2>, Slots> known_;
};

// Hosts give only a molecule's whole vibrational energy, but its modes exchange one by one.

/// About the temperature at which these modes hold this energy, with 1/(eˣ − 1) taken as
/// 1/(x + x²/2 + x³/6 + x⁴/24). It only sets how often draw_levels rejects.
inline double rough_temperature(std::span<const double> quanta, double energy) {
  double zero_point = 0.0;
  for (const double quantum : quanta) {
    zero_point += 0.5 * quantum;
  }
  double temperature = (energy + zero_point) / static_cast<double>(quanta.size());
  for (int turn = 0; turn < 3; ++turn) {
    double held = 0.0;
    double power = 0.0; // d ln(held)/d ln T, times held
    for (const double quantum : quanta) {
      const double x = quantum / temperature;
      const double per_series = 1 / (1 + x * (1.0 / 2 + x * (1.0 / 6 + x * (1.0 / 24))));
      held += per_series;
      power += per_series * per_series * (1 + x * (1 + x * (1.0 / 2 + x * (1.0 / 6))));
    }
    temperature *= std::pow(energy / (held * temperature), held / power);
  }
  return temperature;
}

/// Eq. (P6). The molecule's energy lies in a bin, which is one of so many `parts` of its lowest
/// quantum. This draws levels within that bin, as they occur in equilibrium among colliding pairs
/// with this pool of energy. So the old levels need not be known, and equilibrium is exact for any
/// number of modes. Returns false if no levels were found.
KINCOL_STAGE inline bool draw_levels(PerMode& levels, std::span<const double> quanta, double own,
                                     double pool, double b, double parts, RandomStream& random) {
  constexpr int most_trials = 4096;
  const auto lowest =
      static_cast<std::size_t>(std::min_element(quanta.begin(), quanta.end()) - quanta.begin());
  const double quantum = quanta[lowest];
  const double width = quantum / parts;
  // Bins start a little below the lowest mode's levels, so that rounding moves none of those.
  const double top = (std::floor(own / width + 0.1) + 0.9) * width;

  // The other modes that fit draw from Boltzmann's law. At most one level of the lowest then ends
  // in the bin.
  PerMode others;
  std::array<std::size_t, max_vibrational_modes> modes;
  std::size_t count = 0;
  for (std::size_t mode = 0; mode < quanta.size(); ++mode) {
    levels[mode] = 0;
    others[count] = quanta[mode];
    modes[count] = mode;
    count += mode != lowest && quanta[mode] < top ? 1U : 0U;
  }
  if (count == 0) {
    levels[lowest] = std::floor(top / quantum);
    return levels[lowest] * quantum <= pool;
  }
  const double temperature = rough_temperature(std::span(others).first(count), top);
  const auto log_of_weight = [&](double energy) {
    return (b - 1) * std::log(std::max(pool - energy, b < 1 ? 1e-3 * pool : tiny));
  };
  const double most = log_of_weight(b < 1 ? top : top - width);
  for (int trial = 0; trial < most_trials; ++trial) {
    double left = top;
    for (std::size_t k = 0; k < count && left > 0; ++k) {
      levels[modes[k]] = std::floor(random.one_of_many_exponentials() * (temperature / others[k]));
      left -= levels[modes[k]] * others[k];
    }
    const double margin = random.one_of_many_exponentials() - left / temperature;
    if (left > 0 && margin > 0) {
      levels[lowest] = std::floor(left / quantum);
      const double energy = top - left + levels[lowest] * quantum;
      if (energy >= top - width && energy <= pool && margin >= most - log_of_weight(energy)) {
        return true;
      }
    }
  }
  return false;
}

// Eq. (P4): an exchange shares a mode's energy and the pair's relative energy out anew, as they are
// shared in equilibrium. Energies are over k, as temperatures. Among pairs that collide, the
// relative energy is a Gamma variate of the shape b = 5/2 − ω.

/// The share of the pool that a classical mode of two degrees of freedom takes.
template <class Number>
KINCOL_INLINE Number planar_share(const Number& uniform, const Number& b) {
  return max(Number(1.0F) - exponential(logarithm(uniform) / b), Number(0.0F));
}

/// What one of any heat capacity takes.
inline double classical_energy(double pool, double heat_capacity, double b, RandomStream& random) {
  const double own = random.gamma(heat_capacity);
  return pool * own / (own + random.gamma(b) + tiny);
}

/// The level that an oscillator takes. Its weight is (1 − level·θ/pool)^(b − 1).
inline double oscillator_level(double pool, double quantum, double b, RandomStream& random) {
  const double top = std::floor(pool / quantum);
  const auto log_of_weight = [&](double level) {
    return (b - 1) * std::log(std::max(1 - level * quantum / pool, 1e-6));
  };
  const double most = b < 1 ? log_of_weight(top) : 0.0;
  for (;;) {
    const double level = top > 0 ? std::floor(random.uniform() * (top + 1)) : 0.0;
    if (top <= 0 || random.exponential() >= most - log_of_weight(level)) {
      return level;
    }
  }
}

/// The modes exchange one after the other. Sets their levels, and returns the molecule's new
/// energy, or nothing if it keeps the old one.
KINCOL_STAGE inline std::optional<double> exchange_levels(std::span<const double> quanta,
                                                          double own, double relative, double b,
                                                          PerMode& levels, RandomStream& random) {
  const bool is_polyatomic = quanta.size() > 1;
  // Narrow bins leave the energy in its modes, but take more trials, which few modes can afford.
  // They may hold no level if the host's energy lies between the levels.
  const double parts =
      std::max(std::floor(512 / static_cast<double>(quanta.size() * quanta.size())), 1.0);
  if (is_polyatomic && !draw_levels(levels, quanta, own, own + relative, b, parts, random) &&
      !draw_levels(levels, quanta, own, own + relative, b, 1, random)) {
    return std::nullopt;
  }
  if (is_polyatomic) {
    relative = std::max(own + relative -
                            std::inner_product(quanta.begin(), quanta.end(), levels.begin(), 0.0),
                        0.0);
  }
  double taken = 0.0;
  for (std::size_t mode = 0; mode < quanta.size(); ++mode) {
    const double pool = relative + (is_polyatomic ? levels[mode] * quanta[mode] : own);
    levels[mode] = oscillator_level(pool, quanta[mode], b, random);
    relative = pool - levels[mode] * quanta[mode];
    taken += levels[mode] * quanta[mode];
  }
  return taken;
}

} // namespace kincol::detail::KINCOL_ISA
