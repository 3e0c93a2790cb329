// What follows once and for all from the species. Masses count in that of the first species, m₀,
// and so a temperature is given as θ = kT/m₀.
#pragma once

#include <kincol/detail/gas/mean_probability.hpp>
#include <kincol/detail/particles/fields.hpp>

#include <cmath>
#include <memory>
#include <numbers>
#include <numeric>

namespace kincol::detail {

/// In Pa.
inline constexpr double atmosphere = 101'325;

/// Species s loses a moment at the rate `own` to its partner t, and gains at the rate `shared` from
/// what t has.
struct Brackets {
  double own;
  double shared;
};

/// Collisions of species s with t. The rates are at the reference temperature, for a unit density
/// of partners, and grow as θ^(1 − ω).
struct PairLaw {
  Pair vss;
  double log_reference;
  /// The collision frequency over n.
  double frequency;
  /// θ/(nD), where D is the binary diffusion coefficient
  double friction;
  /// m_t/(m_s + m_t), and m_s/(m_s + m_t)
  double mass_share;
  double own_share;
  Brackets stress;
  Brackets heat_flux;
  /// Chapman and Cowling's C
  double c;
  /// Millikan and White's a and b for the vibration of s, and c̄/√T.
  double millikan_a, millikan_b, mean_speed;

  /// Eq. (P1): ln(σg) of a pair whose relative energy over k is 1.
  double log_sigma_g = 0.0;
  /// That energy over g², its root and its logarithm, and 1/α.
  double energy_per_square = 0.0;
  double root_energy_per_square = 0.0;
  double log_energy_per_square = 0.0;
  double per_alpha = 0.0;
};

struct GasTable {
  std::vector<Species> species;
  std::vector<double> masses;
  std::vector<double> per_masses;
  std::vector<PairLaw> pairs;
  double unit_mass;
  double least_mass;
  /// k/m₀
  double gas_constant;
  /// Of each species: for each kind of energy, and what the host's vibrational energies hold in the
  /// ground state.
  std::vector<std::array<MeanProbability, 2>> mean_probabilities;
  std::vector<double> zero_points;

  /// For each kind of internal energy, a bit for each species that has it.
  std::array<std::uint64_t, 2> holders;
  /// How many modes with levels the species with most of them has.
  std::size_t most_levels;
  /// Of each species' modes with levels, in order.
  std::vector<std::vector<double>> rising_quanta;
  /// For each species and kind of energy, no collision has a larger probability of an exchange.
  std::vector<std::array<double, 2>> most_probabilities;
  /// All bits where it has that kind.
  std::vector<std::array<std::uint64_t, 2>> energy_masks;
  /// Whether any law of relaxation is a time, and whether any is a host's function.
  bool has_timed_law;
  bool has_hosts_law;

  [[nodiscard]] KINCOL_INLINE std::size_t size() const { return masses.size(); }
  [[nodiscard]] KINCOL_INLINE double boltzmann() const { return gas_constant * unit_mass; }
  [[nodiscard]] KINCOL_INLINE const PairLaw& pair(std::size_t s, std::size_t t) const {
    return pairs[s * size() + t];
  }

  [[nodiscard]] KINCOL_INLINE bool has(std::size_t kind, std::size_t s) const {
    return (holders[kind] >> s & 1U) != 0;
  }

  /// Above the zero point. A host whose constants differ in their last digits may be just below it.
  [[nodiscard]] KINCOL_INLINE double least_energy(std::size_t s) const {
    return -1e-4 * zero_points[s];
  }

  [[nodiscard]] KINCOL_INLINE bool any_has(std::size_t kind) const { return holders[kind] != 0; }
};

inline namespace KINCOL_ISA {

/// Millikan and White's a and b for the vibration of s, in collisions with the species at `place`.
inline std::array<double, 2> millikan_white_constants(const Species& s, std::size_t place,
                                                      double reduced_mass) {
  const auto& law = s.vibration.millikan_white;
  if (!law) {
    return {};
  }
  for (const MillikanWhite::Partner& partner : law->partners) {
    if (partner.species == place) {
      return {partner.a, partner.b};
    }
  }
  if (law->a > 0) {
    return {law->a, law->b};
  }
  const double in_daltons = reduced_mass / 1.66053907e-27;
  const auto& modes = s.vibration.temperatures;
  return {1.16e-3 * std::sqrt(in_daltons) *
              std::pow(*std::min_element(modes.begin(), modes.end()), 4.0 / 3),
          0.015 * std::pow(in_daltons, 0.25)};
}

inline double zero_point_of(const Species& species) {
  const auto quanta = quanta_of(species.vibration);
  return species.vibration.includes_zero_point
             ? 0.5 * species.boltzmann_constant * std::accumulate(quanta.begin(), quanta.end(), 0.0)
             : 0.0;
}

/// Whether the law of relaxation gives a time, and no probability.
inline bool is_timed(const Rotation& rotation) {
  return rotation.relaxation_time || rotation.collision_number > 0 ||
         (rotation.parker && !rotation.parker->per_collision);
}
inline bool is_timed(const Vibration& vibration) {
  return vibration.relaxation_time || vibration.collision_number > 0 || vibration.millikan_white;
}

/// Notes what DSMC must know of a species' laws of relaxation.
inline void note_laws(GasTable& table, const Rotation& rotation, const Vibration& vibration) {
  const bool is_hosts = rotation.relaxation_time || vibration.relaxation_time;
  table.energy_masks.push_back({rotation.degrees_of_freedom > 0 ? ~std::uint64_t{0} : 0,
                                vibrates(vibration) ? ~std::uint64_t{0} : 0});
  table.has_hosts_law = table.has_hosts_law || is_hosts;
  table.has_timed_law = table.has_timed_law || is_timed(rotation) || is_timed(vibration);
  table.most_probabilities.push_back(
      {rotation.parker || is_timed(rotation) ? 1.0 : rotation.probability,
       vibration.bird || is_timed(vibration) ? 1.0 : vibration.probability});
}

inline void validate_partners(const Species& species, std::size_t count) {
  if (const auto& law = species.vibration.millikan_white) {
    std::uint64_t seen = 0;
    for (const MillikanWhite::Partner& partner : law->partners) {
      require("a MillikanWhite::Partner's species", static_cast<double>(partner.species),
              partner.species < count && (seen >> partner.species & 1) == 0,
              "an index in the mixture, and given once");
      seen |= std::uint64_t{1} << partner.species;
    }
  }
}

inline PairLaw pair_law(const Species& s, const Species& t, const Pair& vss, double unit_mass) {
  using std::numbers::pi;
  const double omega = vss.omega;
  const double alpha = vss.alpha;
  const double reduced_mass = s.mass * t.mass / (s.mass + t.mass);
  const double energy = s.boltzmann_constant * vss.reference_temperature;
  const double speed = std::sqrt(2 * pi * energy / reduced_mass);
  const double area = vss.diameter * vss.diameter;
  const double diffusion = 3 * (alpha + 1) * speed / (8 * (5 - 2 * omega) * pi * area);
  const double friction = energy / (unit_mass * diffusion);

  // Chapman and Cowling's A and B, and the shares of the pair's mass.
  const double a = 2 * alpha * (3.5 - omega) / (5 * (alpha + 2));
  const double b = (3.5 - omega) * (0.5 + omega) / 5;
  const double of_s = s.mass / (s.mass + t.mass);
  const double of_t = t.mass / (s.mass + t.mass);
  const double per_pair = friction * unit_mass / (s.mass + t.mass);

  const auto [millikan_a, millikan_b] = millikan_white_constants(s, vss.second, reduced_mass);
  return {.vss = vss,
          .log_reference = std::log(energy / unit_mass),
          .frequency = 2 * area * speed,
          .friction = friction,
          .mass_share = of_t,
          .own_share = of_s,
          .stress = {per_pair * (2 + 3 * a * of_t / of_s), per_pair * (2 - 3 * a)},
          .heat_flux = {friction *
                            (6 * of_s * of_s + (5 - 4 * b) * of_t * of_t + 8 * a * of_s * of_t) / 5,
                        friction * of_s * of_t * (11 - 4 * b - 8 * a) / 5},
          .c = 2 * (3.5 - omega) / 5,
          .millikan_a = millikan_a,
          .millikan_b = millikan_b,
          .mean_speed = std::sqrt(8 * s.boltzmann_constant / (pi * s.mass))};
}

/// Only an electron is a thousand times lighter than its partner.
inline bool has_electron(const Pair& pair, std::span<const Species> species) {
  const auto [light, heavy] = std::minmax(species[pair.first].mass, species[pair.second].mass);
  return 1000 * light < heavy;
}

inline void validate_pair(const Pair& pair, std::span<const Species> species) {
  const std::size_t count = species.size();
  if (pair.first >= count || pair.second >= count || pair.first == pair.second) {
    fail("a Pair is of the species " + std::to_string(pair.first) + " and " +
         std::to_string(pair.second) + ", but needs two different ones of the mixture's " +
         std::to_string(count));
  }
  require_not_negative("Pair::diameter", pair.diameter);
  if (has_electron(pair, species)) {
    require_between("Pair::omega", pair.omega, 0, 2, "from 0 to 2");
  } else if (bits_of(pair.omega) << 1 != 0) {
    require_vss_omega("Pair::omega", pair.omega);
  }
  require_not_negative("Pair::reference_temperature", pair.reference_temperature);
  require_not_negative("Pair::alpha", pair.alpha);
}

inline Pair vss_of(std::span<const Species> species, std::size_t s, std::size_t t,
                   std::span<const Pair> given) {
  Pair own{s, t};
  for (const Pair& pair : given) {
    if ((pair.first == s && pair.second == t) || (pair.first == t && pair.second == s)) {
      own = pair;
    }
  }
  const auto or_mean = [&](double value, double Species::*member) {
    return value > 0 ? value : 0.5 * (species[s].*member + species[t].*member);
  };
  return {s,
          t,
          or_mean(own.diameter, &Species::diameter),
          or_mean(own.omega, &Species::omega),
          or_mean(own.reference_temperature, &Species::reference_temperature),
          or_mean(own.alpha, &Species::alpha)};
}

/// A template, so that hosts of one atomic gas do not compile what it needs.
template <class Table = GasTable>
[[gnu::flatten]] std::shared_ptr<const Table> make_table(std::span<const Species> species,
                                                         std::span<const Pair> pairs = {}) {
  const MaskedTraps masked;
  require("the number of species", static_cast<double>(species.size()),
          !species.empty() && species.size() <= max_species, "from 1 to 32");
  auto table = std::make_shared<Table>();
  for (const Species& one : species) {
    one.validate();
    validate_partners(one, species.size());
    require("a species' boltzmann_constant", one.boltzmann_constant,
            one.boltzmann_constant == species[0].boltzmann_constant, "that of the first");
    const std::uint64_t bit = std::uint64_t{1} << table->species.size();
    table->holders[rotational] |= one.rotation.degrees_of_freedom > 0 ? bit : 0;
    table->holders[vibrational] |= vibrates(one.vibration) ? bit : 0;
    table->species.push_back(one);
    table->masses.push_back(one.mass / species[0].mass);
    table->per_masses.push_back(species[0].mass / one.mass);
    table->mean_probabilities.push_back(
        {mean_rotational_probability(one), mean_vibrational_probability(one)});
    table->zero_points.push_back(zero_point_of(one));
    note_laws(*table, one.rotation, one.vibration);
    table->most_levels = std::max(table->most_levels, quanta_of(one.vibration).size());
    const auto quanta = quanta_of(one.vibration);
    auto& rising = table->rising_quanta.emplace_back(quanta.begin(), quanta.end());
    std::sort(rising.begin(), rising.end());
  }
  for (const Pair& pair : pairs) {
    validate_pair(pair, species);
  }
  table->unit_mass = species[0].mass;
  table->least_mass =
      species[0].mass * *std::min_element(table->masses.begin(), table->masses.end());
  table->gas_constant = species[0].boltzmann_constant / species[0].mass;
  for (std::size_t s = 0; s < species.size(); ++s) {
    for (std::size_t t = 0; t < species.size(); ++t) {
      table->pairs.push_back(
          pair_law(species[s], species[t], vss_of(species, s, t, pairs), table->unit_mass));
      PairLaw& law = table->pairs.back();

      law.log_sigma_g =
          std::log(law.frequency * std::tgamma(1.5) / std::tgamma(2.5 - law.vss.omega)) -
          (1 - law.vss.omega) * std::log(law.vss.reference_temperature);
      law.energy_per_square = 0.5 * table->masses[s] * law.mass_share / table->gas_constant;
      law.root_energy_per_square = std::sqrt(law.energy_per_square);
      law.log_energy_per_square = std::log(law.energy_per_square);
      law.per_alpha = 1 / law.vss.alpha;
    }
  }
  return table;
}

} // namespace KINCOL_ISA

} // namespace kincol::detail
