#pragma once

// Picked molecules share their internal energy with the whole cell's thermal energy E. A new energy
// has the density g(e)·(E − e)^(b − 1), where b is half of E's degrees of freedom. That is exact in
// equilibrium for any number of particles, and never overdraws E.
//
// The picks are few, so they are handled one by one, and written straight to the store.

#include <kincol/detail/group/passes.hpp>
#include <kincol/detail/kernels/update.hpp>
#include <kincol/detail/physics/molecular.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// What the exchange needs to know of a cell.
template <std::size_t Dims>
struct HeatBath {
  /// E and the change of Σ E·y, in the gas's units and times the weights.
  double energy;
  std::array<double, Dims> energy_moment;
  /// The weight of one degree of freedom, and b times that.
  double unit;
  double capacity;
  Affine<double, Dims> relative_temperature;
  /// A standard normal number for E's Gamma variate. These are drawn for a block at once.
  double normal;
  /// For each kind of energy: the largest share that is picked of any species, −1/ln(1 − that), and
  /// ln(that/own share) for each species.
  std::array<double, 2> most_picked;
  std::array<double, 2> mean_gap;
  std::array<std::array<double, max_species>, 2> rarity;
  /// η of each species, by which b grows.
  std::array<std::array<double, max_species>, 2> steepness;
};

template <class Shape>
class Exchange {
public:
  /// The blocks before this one are the modes'.
  static constexpr std::uint64_t first_block = 2048;

  Exchange(Passes<Shape>& passes, const GasTable& table) : passes_(passes), table_(table) {}

  /// Runs the exchange in block b, and leaves it the thermal energy that is left.
  template <class Layout>
  KINCOL_STAGE void run(std::size_t b, const MolecularCell<Layout>& physics,
                        const Affine<PerCell<double>, Shape::dims>& relative_temperature) {
    Block<Shape>& block = passes_.blocks()[b];
    const Picks<Layout::capacity> picks = picks_of(physics);
    const double to_energy = 0.5 * table_.unit_mass;
    const auto unit = per_cell(physics.census.unit);
    const auto freedom = per_cell(physics.census.freedom);
    const auto normal = per_cell(normal_triple(
        passes_.port().side_noise()->words(block.id.lanes(), Words(first_block - 1)))[0]);
    auto energy = per_cell(block.moments.energy * to_energy);
    std::array<PerCell<double>, Shape::dims> moment{};
    for (std::size_t cell = 0; cell < block.cells; ++cell) {
      if (block.changes[cell] == 0) {
        continue;
      }
      Bath bath;
      bath.energy = energy[cell];
      bath.energy_moment = {};
      bath.unit = unit[cell];
      bath.normal = normal[cell];
      bath.capacity = 1.5 * freedom[cell];
      zip([cell](double& to, const PerCell<double>& from) { to = from[cell]; },
          bath.relative_temperature, relative_temperature);
      for (std::size_t kind = 0; kind < Shape::kinds; ++kind) {
        bath.most_picked[kind] = picks.most[kind][cell];
        bath.mean_gap[kind] = picks.mean_gap[kind][cell];
        for (std::size_t s = 0; s < physics.census.roster.size(); ++s) {
          const std::size_t id = physics.census.roster.ids[s];
          bath.rarity[kind][id] = Shape::mixed ? picks.rarity[kind][s][cell] : 0.0;
          bath.steepness[kind][id] = picks.steepness[kind][s][cell];
        }
      }
      run_cell(b, cell, bath);
      energy[cell] = bath.energy;
      unrolled<Shape::dims>([&](auto d) { moment[d][cell] = bath.energy_moment[d]; });
    }
    block.moments.energy = energy.lanes() / to_energy;
    unrolled<Shape::dims>(
        [&](auto d) { block.stress_sums.squares_moment[d] += moment[d].lanes() / to_energy; });
  }

private:
  using Bath = HeatBath<Shape::dims>;

  /// The like-named members of HeatBath, for a block.
  template <std::size_t Capacity>
  struct Picks {
    std::array<PerCell<double>, Shape::kinds> most;
    std::array<PerCell<double>, Shape::kinds> mean_gap;
    std::array<std::array<PerCell<double>, Capacity>, Shape::kinds> rarity;
    std::array<std::array<PerCell<double>, Capacity>, Shape::kinds> steepness;
  };

  template <class Layout>
  static Picks<Layout::capacity> picks_of(const MolecularCell<Layout>& physics) {
    Picks<Layout::capacity> picks;
    const std::size_t count = physics.census.roster.size();
    for (std::size_t kind = 0; kind < Shape::kinds; ++kind) {
      Lanes most(0.0);
      for (std::size_t s = 0; s < count; ++s) {
        most = choose(physics.census.fractions[s] > Lanes(0.0),
                      at_least(most, physics.species[s].picked[kind]), most);
      }
      picks.most[kind].set(choose(most > Lanes(1e-100), most, 0.0));
      const Lanes hazard = choose(most > Lanes(1e-6), -logarithm(at_least(1.0 - most, tiny)), most);
      picks.mean_gap[kind].set(1.0 / hazard);
      for (std::size_t s = 0; s < count; ++s) {
        picks.steepness[kind][s].set(physics.species[s].steepness[kind]);
      }
      for (std::size_t s = 0; Shape::mixed && s < count; ++s) {
        const Lanes& own = physics.species[s].picked[kind];
        picks.rarity[kind][s].set(choose(own > Lanes(1e-200), logarithm(most / own), 1e9));
      }
    }
    return picks;
  }

  void run_cell(std::size_t b, std::size_t cell, Bath& bath) {
    const Block<Shape>& block = passes_.blocks()[b];
    Variates random(*passes_.port().side_noise(), block.id[cell], first_block);
    const auto each_tile = [&](const auto& visit) {
      passes_.read(b, [&](std::size_t /*b*/) {
        columns_ = passes_.tile().columns(block, cell);
        source_ = block.pieces[cell].source;
        visit();
      });
    };
    if (bath.most_picked[rotational] > 0) {
      rotate(bath, random, block.id[cell], each_tile);
    }
    if constexpr (Shape::kinds == 2) {
      if (bath.most_picked[vibrational] > 0) {
        each_tile([&] {
          for_each_pick(bath, vibrational, random,
                        [&](std::size_t i) { vibrate(i, bath, random); });
        });
      }
    }
  }

  template <class Field>
  [[nodiscard]] double get(Field /*field*/, std::size_t i, double otherwise = 0.0) const {
    if constexpr (Shape::template has<Field>) {
      return columns_.others[Shape::template column<Field>][i];
    } else {
      return otherwise;
    }
  }

  [[nodiscard]] double weight(std::size_t i) const { return get(fields::Weight{}, i, 1.0); }
  [[nodiscard]] std::size_t species(std::size_t i) const {
    return static_cast<std::size_t>(static_cast<int>(get(fields::Species{}, i)));
  }
  [[nodiscard]] double coordinate(std::size_t i, std::size_t d) const {
    return columns_.others[d][i] - columns_.origin[d];
  }

  [[nodiscard]] double local_temperature(std::size_t i, const Bath& bath) const {
    Coordinates<double, Shape::dims> y{};
    unrolled<Shape::dims>([&](auto d) { y[d] = coordinate(i, d); });
    return Shape::dims == 0 ? 1.0 : at_least(bath.relative_temperature.at(y), least_variance);
  }

  /// Gives molecule i a new energy at the bath's expense.
  template <class Field>
  void pay(Field field, std::size_t i, double energy, Bath& bath) {
    const double cost = weight(i) * (energy - get(field, i));
    bath.energy -= cost;
    unrolled<Shape::dims>([&](auto d) { bath.energy_moment[d] -= cost * coordinate(i, d); });
    passes_.port().write_field(AllFields::place<Field>, source_ + i, 0, energy);
  }

  /// Jumps from pick to pick at the largest share, and thins them out for the other species.
  void for_each_pick(const Bath& bath, std::size_t kind, Variates& random,
                     const auto& visit) const {
    const auto count = static_cast<double>(static_cast<std::int64_t>(columns_.count));
    const auto gap = [&] {
      return static_cast<std::size_t>(
          static_cast<std::int64_t>(at_most(random.exponential() * bath.mean_gap[kind], count)));
    };
    for (std::size_t i = gap(); i < columns_.count; i += 1 + gap()) {
      const double rarity = Shape::mixed ? bath.rarity[kind][species(i)] : 0.0;
      if (rarity <= 0 || (rarity < 1e9 && random.exponential() > rarity)) {
        visit(i);
      }
    }
  }

  /// All picked rotors draw at once, as Gamma variates beside one for E.
  void rotate(Bath& bath, Variates& random, std::uint64_t id, const auto& each_tile) {
    std::size_t picks = 0;
    double pool = bath.energy;
    double shares = 0.0;
    double steepness = 0.0;
    const auto pick = [&](Variates& from) {
      picks = 0;
      for_each_pick(bath, rotational, from, [&](std::size_t i) {
        // A heavy rotor's own draw weighs more in the divisor.
        const double gain = Shape::template has<fields::Weight>
                                ? at_least(1 + (weight(i) - bath.unit) / bath.capacity, 0.5)
                                : 1.0;
        const double share = from.rotor(table_.species[species(i)].rotation.degrees_of_freedom) *
                             local_temperature(i, bath) * gain;
        picked_[picks] = static_cast<std::uint16_t>(i);
        shares_[picks++] = share;
        pool += weight(i) * get(fields::Rotation{}, i);
        shares += weight(i) * share;
        steepness += weight(i) * share * bath.steepness[rotational][species(i)];
      });
    };
    each_tile([&] { pick(random); });
    if (shares == 0) {
      return;
    }
    const double capacity = bath.capacity + bath.unit * steepness / shares;
    const double shape = at_least(capacity / bath.unit, 1.0);
    const double own_share =
        at_least(random.gamma(shape, bath.normal) * (capacity / shape), 1e-9 * shares);
    const double temperature = pool / (shares + own_share);

    // A large cell does not keep its picks, but draws the same ones again.
    Variates again(*passes_.port().side_noise(), id, first_block);
    each_tile([&] {
      if (!passes_.is_resident()) {
        pick(again);
      }
      for (std::size_t k = 0; k < picks; ++k) {
        pay(fields::Rotation{}, picked_[k], shares_[k] * temperature, bath);
      }
    });
  }

  /// Draws all modes from Boltzmann's law at the temperature pool/(b − 1), and rejects down to the
  /// true density. Whether it gives up depends on the pool alone, so that keeps equilibrium too.
  void vibrate(std::size_t i, Bath& bath, Variates& random) {
    constexpr int most_trials = 64;
    const Species& own = table_.species[species(i)];
    const std::vector<double>& quanta = own.vibration.temperatures;
    const double old_energy = get(fields::Vibration{}, i);
    const double pool = bath.energy * local_temperature(i, bath) / weight(i) + old_energy;
    const double power = at_least(
        (bath.capacity + bath.unit * bath.steepness[vibrational][species(i)]) / weight(i) - 1,
        0.125);
    std::array<double, max_vibrational_modes> levels;
    for (int trial = 0; trial < most_trials; ++trial) {
      const double energy =
          own.boltzmann_constant * random.oscillators(quanta, own.vibration.continuous,
                                                      pool / (power * own.boltzmann_constant),
                                                      levels.data());
      const double y = energy / pool;
      const double margin = energy == 0 ? 1.0 : random.exponential();
      const bool affordable = y < 1 && weight(i) * (energy - old_energy) < (1 - 1e-9) * bath.energy;
      if (affordable &&
          (2 * margin * (1 - y) > power * y * y || margin > -power * (std::log1p(-y) + y))) {
        pay(fields::Vibration{}, i, energy, bath);
        for (std::size_t mode = 0; mode < quanta.size() && !own.vibration.continuous; ++mode) {
          passes_.port().write_field(AllFields::place<fields::Levels>, source_ + i, mode,
                                     levels[mode]);
        }
        return;
      }
    }
  }

  Passes<Shape>& passes_;
  const GasTable& table_;
  Columns<Shape> columns_;
  std::size_t source_ = 0;
  std::array<std::uint16_t, tile_particles> picked_;
  std::array<double, tile_particles> shares_;
};

} // namespace kincol::detail::inline KINCOL_ISA
