#pragma once

// Step 3 of a molecular gas: picks molecules, and has them draw new energies from their cell's heat
// bath. They are handled one by one.

#include <kincol/detail/group/outcome.hpp>
#include <kincol/detail/group/passes.hpp>
#include <kincol/detail/kernels/species_loops.hpp>
#include <kincol/detail/kernels/update_loop.hpp>
#include <kincol/detail/physics/molecules/heat_bath.hpp>
#include <kincol/detail/physics/molecules/molecular_cell.hpp>

#include <utility>

namespace kincol::detail::inline KINCOL_ISA {

/// Which molecules of a block are picked, for one kind of energy.
template <class Layout>
struct PickingLaw {
  /// The largest share that is picked of any species, and −1/ln(1 − that).
  PerCell<double> most;
  PerCell<double> mean_gap;
  /// By the species' place in the mixture: ln(most/own share), and η.
  Each<Layout, PerCell<double>> rarity;
  Each<Layout, PerCell<double>> steepness;

  void set(const Picks<Layout>& picks, const Census<Layout>& census) {
    Lanes largest(0.0);
    for (std::size_t s = 0; s < census.size(); ++s) {
      largest =
          choose(census.fractions[s] > Lanes(0.0), at_least(largest, picks.shares[s]), largest);
    }
    most.set(choose(largest > Lanes(1e-100), largest, 0.0));
    mean_gap.set(1.0 /
                 choose(largest > Lanes(1e-6), -logarithm(at_least(1.0 - largest, tiny)), largest));
    for (std::size_t s = 0; s < census.size(); ++s) {
      const Lanes& own = picks.shares[s];
      steepness[census.present.ids[s]].set(picks.steepness[s]);
      if constexpr (Layout::mixed) {
        rarity[census.present.ids[s]].set(
            choose(own > Lanes(1e-200), logarithm(largest / own), 1e9));
      }
    }
  }
};

template <class Shape>
class Exchange {
public:
  using Layout = LayoutOf<Shape>;

  Exchange(Passes<Shape>& passes, std::size_t b, MolecularCell<Layout>& physics, const Range& range)
      : passes_(passes), b_(b), block_(passes.blocks()[b]), physics_(physics),
        table_(*physics.census.present.table), most_energy_(range.most_energy) {}

  /// Each stage goes over all cells before the next, so that their waits overlap.
  KINCOL_STAGE void run() {
    start();
    // A cell larger than a tile cannot keep its rotors, and draws the same ones again.
    Variates again = random_[0];
    passes_.read(b_, [&](std::size_t /*b*/) {
      rotor_count_ = 0;
      each_cell([&](std::size_t cell) { pick_rotors(cell, random_[cell], baths_[cell]); });
    });
    if constexpr (Shape::kinds == 2) {
      passes_.read(b_, [&](std::size_t /*b*/) {
        each_cell([&](std::size_t cell) { vibrate(cell); });
        book_tile();
      });
    }
    const PerCell<double> normals = per_cell(
        four_normals(passes_.port().side_noise()->words(block_.id.lanes(), Words(bath_block)))[0]);
    PerCell<double> temperatures{};
    each_cell([&](std::size_t cell) {
      temperatures[cell] = baths_[cell].rotor_temperature(random_[cell], normals[cell]);
    });
    passes_.read(b_, [&](std::size_t /*b*/) {
      if (!passes_.is_resident()) {
        rotor_count_ = 0;
        each_cell([&](std::size_t cell) {
          HeatBath unused = baths_[cell];
          pick_rotors(cell, again, unused);
        });
      }
      for (std::size_t k = 0; k < rotor_count_; ++k) {
        const auto [variate, pick, cell] = rotors_[k];
        give<fields::Rotation>(pick, cell, variate * temperatures[cell]);
      }
      book_tile();
    });
    finish();
  }

private:
  /// A molecule, by its place in the tile.
  using Pick = std::size_t;

  struct Rotor {
    double variate;
    std::uint16_t pick;
    std::uint16_t cell;
  };

  void start() {
    const Census<Layout>& census = physics_.census;
    Variates::start(random_, *passes_.port().side_noise(), block_.id, first_exchange_block,
                    (Shape::mixed ? 3 : 2) + Shape::kinds);
    for (std::size_t kind = 0; kind < Shape::kinds; ++kind) {
      laws_[kind].set(physics_.picks[kind], census);
      for (std::size_t s = 0; s < census.size(); ++s) {
        gains_[kind][census.present.ids[s]] = {};
      }
    }
    keep_per_cell(profile_, block_.moments.relative_temperature);
    const auto energy = per_cell(block_.moments.energy * to_energy());
    const auto freedom = per_cell(census.freedom);
    const auto particle_weight = per_cell(census.particle_weight);
    for (std::size_t cell = 0; cell < lane_count; ++cell) {
      baths_[cell] = {.energy = energy[cell],
                      .heat_capacity = 1.5 * freedom[cell],
                      .particle_weight = particle_weight[cell]};
    }
  }

  /// Leaves the block the thermal energy that is left, and the census the new ē.
  void finish() {
    block_.moments.energy -= total_gain_ / to_energy();
    block_.verdict.require(out_of_range_.lanes() == Lanes(0.0), Status::non_finite_result);
    unrolled<Shape::dims>(
        [&](auto d) { block_.moments.energy_moment[d] -= gain_moment_[d].lanes() / to_energy(); });
    Census<Layout>& census = physics_.census;
    for (std::size_t s = 0; s < census.size(); ++s) {
      Population<Lanes>& own = census.populations[s];
      unrolled<Shape::kinds>([&](auto kind) {
        own.mean_energy[kind] += gains_[kind][census.present.ids[s]].lanes() * own.per_weight;
      });
    }
  }

  /// Summed tile by tile, the gains of 10⁷ molecules keep their digits.
  void book_tile() { total_gain_ += std::exchange(gain_of_tile_, {}).lanes(); }

  /// From Σ W |c|² to the gas's units.
  [[nodiscard]] double to_energy() const { return 0.5 * table_.unit_mass; }

  void each_cell(const auto& visit) const {
    for (std::size_t cell = 0; cell < block_.cells; ++cell) {
      if (block_.changes[cell] != 0) {
        visit(cell);
      }
    }
  }

  template <class Field>
  [[nodiscard]] double get(Pick i, double otherwise = 0.0) const {
    if constexpr (Shape::template has<Field>) {
      return passes_.tile().others[Shape::template column<Field>][i];
    } else {
      return otherwise;
    }
  }

  [[nodiscard]] double weight(Pick i) const { return get<fields::Weight>(i, 1.0); }

  [[nodiscard]] std::size_t species(Pick i) const {
    return static_cast<std::size_t>(static_cast<int>(get<fields::Species>(i)));
  }

  [[nodiscard]] double position(std::size_t d, Pick i, std::size_t cell) const {
    return passes_.tile().others[d][i] - block_.origin[d][cell];
  }

  [[nodiscard]] double local_temperature(Pick i, std::size_t cell) const {
    double value = profile_.constant[cell];
    unrolled<Shape::dims>([&](auto d) { value += profile_.slope[d][cell] * position(d, i, cell); });
    return Shape::dims == 0 ? 1.0 : at_least(value, least_variance);
  }

  /// Notes what the store is to get, if the step ends well.
  template <class Field>
  void write(Pick i, std::size_t cell, std::size_t component, double value) {
    const Piece& piece = block_.pieces[cell];
    writes_.push_back({piece.source + (i - piece.first), value, AllFields::place<Field>,
                       static_cast<std::uint8_t>(component),
                       static_cast<std::uint8_t>(b_ * lane_count + cell)});
  }

  /// Gives molecule i a new energy, and books its gain.
  template <class Field>
  void give(Pick i, std::size_t cell, double energy) {
    constexpr std::size_t kind = std::same_as<Field, fields::Rotation> ? rotational : vibrational;
    const double gain = weight(i) * (energy - get<Field>(i));
    gains_[kind][species(i)][cell] += gain;
    gain_of_tile_[cell] += gain;
    unrolled<Shape::dims>([&](auto d) { gain_moment_[d][cell] += gain * position(d, i, cell); });
    const_cast<double*>(passes_.tile().others[Shape::template column<Field>])[i] = energy;
    write<Field>(i, cell, 0, kind == rotational ? energy : energy + table_.zero_points[species(i)]);
    out_of_range_[cell] += is_within(energy, 0.0, most_energy_) ? 0 : 1;
  }

  /// Jumps from pick to pick at the largest share, and thins them out for the other species. What
  /// passes that test is exponential again, and visit(i, exponential) may use it.
  void for_each_pick(std::size_t cell, std::size_t kind, Variates& random, const auto& visit) {
    const auto& law = laws_[kind];
    if (law.most[cell] == 0) {
      return;
    }
    const Piece& piece = block_.pieces[cell];
    const auto gap = [&, mean = law.mean_gap[cell]] {
      return static_cast<std::size_t>(
          static_cast<std::int64_t>(at_most(random.exponential() * mean, double{tile_particles})));
    };
    for (Pick i = piece.first + gap(); i < piece.first + piece.count; i += 1 + gap()) {
      const double excess =
          random.exponential() - (Shape::mixed ? law.rarity[species(i)][cell] : 0.0);
      if (!Shape::mixed || excess > 0) {
        visit(i, excess);
      }
    }
  }

  /// Puts each picked rotor's energy into the bath, and lists it with a Gamma variate.
  void pick_rotors(std::size_t cell, Variates& random, HeatBath& bath) {
    for_each_pick(cell, rotational, random, [&](Pick i, double exponential) {
      const int freedom = table_.species[species(i)].rotation.degrees_of_freedom;
      const double variate = random.rotor(freedom, exponential) * local_temperature(i, cell) *
                             (Layout::weighted ? bath.gain_of_rotor(weight(i)) : 1.0);
      rotors_[rotor_count_++] = {variate, static_cast<std::uint16_t>(i),
                                 static_cast<std::uint16_t>(cell)};
      bath.add_rotor(weight(i), get<fields::Rotation>(i), freedom, variate,
                     laws_[rotational].steepness[species(i)][cell]);
    });
  }

  void vibrate(std::size_t cell) {
    for_each_pick(cell, vibrational, random_[cell], [&](Pick i, double /*exponential*/) {
      const Oscillator molecule{.species = table_.species[species(i)],
                                .weight = weight(i),
                                .energy = get<fields::Vibration>(i),
                                .local_temperature = local_temperature(i, cell),
                                .steepness = laws_[vibrational].steepness[species(i)][cell]};
      std::array<double, max_vibrational_modes> levels;
      const double energy = draw_vibration(molecule, baths_[cell], random_[cell], levels.data());
      if (energy < 0) {
        return;
      }
      baths_[cell].energy -= molecule.weight * (energy - molecule.energy);
      give<fields::Vibration>(i, cell, energy);

      for (std::size_t mode = 0; mode < quanta_of(molecule.species.vibration).size(); ++mode) {
        write<fields::Levels>(i, cell, mode, levels[mode]);
      }
    });
  }

  Passes<Shape>& passes_;
  std::size_t b_;
  Block<Shape>& block_;
  MolecularCell<Layout>& physics_;
  const GasTable& table_;
  double most_energy_;
  std::vector<FieldWrite>& writes_ = of_this_thread<Workspace>().writes;
  PerCell<double> out_of_range_{};

  std::array<PickingLaw<Layout>, Shape::kinds> laws_;
  Affine<PerCell<double>, Shape::dims> profile_;
  std::array<Variates, lane_count> random_;
  std::array<HeatBath, lane_count> baths_;
  std::array<Rotor, tile_particles> rotors_;
  std::size_t rotor_count_ = 0;
  PerCell<double> gain_of_tile_{};
  Lanes total_gain_ = 0.0;
  /// Σ w Δe of each kind and species, and Σ w Δe y of all.
  std::array<Each<Layout, PerCell<double>>, Shape::kinds> gains_;
  Coordinates<PerCell<double>, Shape::dims> gain_moment_{};
};

} // namespace kincol::detail::inline KINCOL_ISA
