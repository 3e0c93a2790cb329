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

/// The cell whose thermal energy E the picked molecules share.
template <std::size_t Dims>
struct HeatBath {
  std::size_t cell;
  /// E and the change of Σ E·y, in the gas's units and times the weights.
  double energy;
  std::array<double, Dims> energy_moment;
  /// The weight of one degree of freedom, and b times that.
  double unit;
  double capacity;
  Affine<double, Dims> relative_temperature;
  /// Of the picked rotors: Σ w e, Σ w g of their Gamma variates g, and Σ w g η.
  double rotor_energy;
  double shares;
  double steepness;
  /// What a rotor gets for each unit of its g.
  double temperature;
};

/// Which molecules of a block are picked, for one kind of energy.
template <std::size_t Capacity>
struct PickingLaw {
  /// The largest share that is picked of any species, and −1/ln(1 − that).
  PerCell<double> most;
  PerCell<double> mean_gap;
  /// By the species' id: ln(most/own share), and η, by which b grows.
  std::array<PerCell<double>, Capacity> rarity;
  std::array<PerCell<double>, Capacity> steepness;

  template <class Layout>
  void set(const MolecularCell<Layout>& physics, std::size_t kind) {
    const auto& roster = physics.census.roster;
    Lanes largest(0.0);
    for (std::size_t s = 0; s < roster.size(); ++s) {
      largest = choose(physics.census.fractions[s] > Lanes(0.0),
                       at_least(largest, physics.picks[s].share[kind]), largest);
    }
    most.set(choose(largest > Lanes(1e-100), largest, 0.0));
    mean_gap.set(1.0 /
                 choose(largest > Lanes(1e-6), -logarithm(at_least(1.0 - largest, tiny)), largest));
    for (std::size_t s = 0; s < roster.size(); ++s) {
      const Lanes& own = physics.picks[s].share[kind];
      steepness[roster.ids[s]].set(physics.picks[s].steepness[kind]);
      if constexpr (Layout::mixed) {
        rarity[roster.ids[s]].set(roster.has(kind, s)
                                      ? choose(own > Lanes(1e-200), logarithm(largest / own), 1e9)
                                      : Lanes(1e9));
      }
    }
  }
};

template <class Shape>
class Exchange {
public:
  /// The blocks before this one are the modes'.
  static constexpr std::uint64_t first_block = 2048;

  Exchange(Passes<Shape>& passes, const GasTable& table) : passes_(passes), table_(table) {}

  /// Runs the exchange in block b, and leaves it the thermal energy that is left. Each stage goes
  /// over all cells before the next, so that their waits overlap.
  template <class Layout>
  KINCOL_STAGE void run(std::size_t b, const MolecularCell<Layout>& physics,
                        const Affine<PerCell<double>, Shape::dims>& relative_temperature) {
    b_ = b;
    Block<Shape>& block = passes_.blocks()[b];
    const BlockSource& noise = *passes_.port().side_noise();
    const auto normals =
        per_cell(normal_triple(noise.words(block.id.lanes(), Words(first_block - 1)))[0]);
    Variates::start(random_, noise, block.id, first_block, (Shape::mixed ? 3 : 2) + Shape::kinds);
    for (std::size_t kind = 0; kind < Shape::kinds; ++kind) {
      laws_[kind].set(physics, kind);
    }
    const double to_energy = 0.5 * table_.unit_mass;
    auto energy = per_cell(block.moments.energy * to_energy);
    std::array<Bath, lane_count> room;
    std::size_t count = 0;
    for (std::size_t cell = 0; cell < block.cells; ++cell) {
      if (block.changes[cell] != 0) {
        Bath& bath = room[count++] = {cell,
                                      energy[cell],
                                      {},
                                      lane_of(physics.census.unit, cell),
                                      1.5 * lane_of(physics.census.freedom, cell),
                                      {},
                                      0,
                                      0,
                                      0,
                                      0};
        zip([cell](double& to, const PerCell<double>& from) { to = from[cell]; },
            bath.relative_temperature, relative_temperature);
      }
    }
    const std::span baths(room.data(), count);

    rotate(baths, normals);
    if constexpr (Shape::kinds == 2) {
      each_tile(baths, [&](Bath& bath) {
        for_each_pick(bath, vibrational, [&](Pick i) { vibrate(i, bath); });
      });
    }

    std::array<PerCell<double>, Shape::dims> moment{};
    for (const Bath& bath : baths) {
      energy[bath.cell] = bath.energy;
      unrolled<Shape::dims>([&](auto d) { moment[d][bath.cell] = bath.energy_moment[d]; });
    }
    block.moments.energy = energy.lanes() / to_energy;
    unrolled<Shape::dims>(
        [&](auto d) { block.stress_sums.squares_moment[d] += moment[d].lanes() / to_energy; });
  }

private:
  using Bath = HeatBath<Shape::dims>;

  /// A molecule, by its place in the tile.
  using Pick = std::size_t;

  struct Rotor {
    double share;
    std::uint16_t pick;
    std::uint16_t bath;
  };

  [[nodiscard]] const Block<Shape>& block() const { return passes_.blocks()[b_]; }

  void each_tile(std::span<Bath> baths, const auto& visit) {
    passes_.read(b_, [&](std::size_t /*b*/) {
      for (Bath& bath : baths) {
        visit(bath);
      }
    });
  }

  template <class Field>
  [[nodiscard]] double get(Field /*field*/, Pick i, double otherwise = 0.0) const {
    if constexpr (Shape::template has<Field>) {
      return passes_.tile().others[Shape::template column<Field>][i];
    } else {
      return otherwise;
    }
  }

  [[nodiscard]] double weight(Pick i) const { return get(fields::Weight{}, i, 1.0); }

  [[nodiscard]] std::size_t species(Pick i) const {
    return static_cast<std::size_t>(static_cast<int>(get(fields::Species{}, i)));
  }

  [[nodiscard]] Coordinates<double, Shape::dims> position(Pick i, const Bath& bath) const {
    Coordinates<double, Shape::dims> y{};
    unrolled<Shape::dims>(
        [&](auto d) { y[d] = passes_.tile().others[d][i] - block().origin[d][bath.cell]; });
    return y;
  }

  [[nodiscard]] double local_temperature(Pick i, const Bath& bath) const {
    return Shape::dims == 0
               ? 1.0
               : at_least(bath.relative_temperature.at(position(i, bath)), least_variance);
  }

  template <class Field>
  void write(Field /*field*/, Pick i, const Bath& bath, std::size_t component, double value) {
    const Piece& piece = block().pieces[bath.cell];
    passes_.port().write_field(AllFields::place<Field>, piece.source + (i - piece.first), component,
                               value);
  }

  /// Gives molecule i a new energy at the bath's expense.
  template <class Field>
  void pay(Field field, Pick i, double energy, Bath& bath) {
    const double cost = weight(i) * (energy - get(field, i));
    bath.energy -= cost;
    unrolled<Shape::dims>([&](auto d) { bath.energy_moment[d] -= cost * position(i, bath)[d]; });
    write(field, i, bath, 0, energy);
  }

  /// Jumps from pick to pick at the largest share, and thins them out for the other species.
  void for_each_pick(const Bath& bath, std::size_t kind, const auto& visit) {
    const auto& law = laws_[kind];
    if (law.most[bath.cell] == 0) {
      return;
    }
    Variates& random = random_[bath.cell];
    const Piece& piece = block().pieces[bath.cell];
    const auto gap = [&, mean = law.mean_gap[bath.cell]] {
      return static_cast<std::size_t>(
          static_cast<std::int64_t>(at_most(random.exponential() * mean, double{tile_particles})));
    };
    for (Pick i = piece.first + gap(); i < piece.first + piece.count; i += 1 + gap()) {
      if (!Shape::mixed || random.exponential() > law.rarity[species(i)][bath.cell]) {
        visit(i);
      }
    }
  }

  /// Gives each picked rotor a Gamma variate, and lists it.
  void pick_rotors(Bath& bath, std::size_t number) {
    for_each_pick(bath, rotational, [&](Pick i) {
      // A heavy rotor's own draw weighs more in the divisor.
      const double gain = Shape::template has<fields::Weight>
                              ? at_least(1 + (weight(i) - bath.unit) / bath.capacity, 0.5)
                              : 1.0;
      const double share =
          random_[bath.cell].rotor(table_.species[species(i)].rotation.degrees_of_freedom) *
          local_temperature(i, bath) * gain;
      rotors_[rotor_count_++] = {share, static_cast<std::uint16_t>(i),
                                 static_cast<std::uint16_t>(number)};
      bath.rotor_energy += weight(i) * get(fields::Rotation{}, i);
      bath.shares += weight(i) * share;
      bath.steepness += weight(i) * share * laws_[rotational].steepness[species(i)][bath.cell];
    });
  }

  /// All picked rotors of a cell draw at once, as Gamma variates beside one for E. That one starts
  /// from the cell's number in `normals`.
  void rotate(std::span<Bath> baths, const PerCell<double>& normals) {
    const auto pick_all = [&] {
      rotor_count_ = 0;
      for (std::size_t number = 0; number < baths.size(); ++number) {
        pick_rotors(baths[number], number);
      }
    };
    passes_.read(b_, [&](std::size_t /*b*/) { pick_all(); });
    for (Bath& bath : baths) {
      const double capacity =
          bath.capacity + bath.unit * bath.steepness / at_least(bath.shares, tiny);
      const double shape = at_least(capacity / bath.unit, 1.0);
      const double own_share =
          random_[bath.cell].gamma(shape, normals[bath.cell]) * (capacity / shape);
      bath.temperature = (bath.energy + bath.rotor_energy) /
                         (bath.shares + at_least(own_share, 1e-9 * bath.shares));
    }
    // A large cell does not keep its picks, but draws the same ones again.
    Variates later;
    if (!passes_.is_resident()) {
      later = std::exchange(random_[0], {*passes_.port().side_noise(), block().id[0], first_block});
    }
    passes_.read(b_, [&](std::size_t /*b*/) {
      if (!passes_.is_resident()) {
        pick_all();
      }
      for (const Rotor& rotor : std::span(rotors_).first(rotor_count_)) {
        Bath& bath = baths[rotor.bath];
        pay(fields::Rotation{}, rotor.pick, rotor.share * bath.temperature, bath);
      }
    });
    if (!passes_.is_resident()) {
      random_[0] = later;
    }
  }

  /// Draws all modes from Boltzmann's law at the temperature pool/(b − 1), and rejects down to the
  /// true density. Whether it gives up depends on the pool alone, so that keeps equilibrium too.
  void vibrate(Pick i, Bath& bath) {
    constexpr int most_trials = 64;
    Variates& random = random_[bath.cell];
    const Species& own = table_.species[species(i)];
    const std::vector<double>& quanta = own.vibration.temperatures;
    const double old_energy = get(fields::Vibration{}, i);
    const double pool = bath.energy * local_temperature(i, bath) / weight(i) + old_energy;
    const double steepness = laws_[vibrational].steepness[species(i)][bath.cell];
    const double power = at_least((bath.capacity + bath.unit * steepness) / weight(i) - 1, 0.125);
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
          write(fields::Levels{}, i, bath, mode, levels[mode]);
        }
        return;
      }
    }
  }

  Passes<Shape>& passes_;
  const GasTable& table_;
  std::size_t b_ = 0;
  std::array<PickingLaw<Shape::mixed ? max_species : 1>, Shape::kinds> laws_;
  std::array<Variates, lane_count> random_;
  std::array<Rotor, tile_particles> rotors_;
  std::size_t rotor_count_ = 0;
};

} // namespace kincol::detail::inline KINCOL_ISA
