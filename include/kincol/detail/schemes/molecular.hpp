#pragma once

#include <kincol/detail/group/identify.hpp>
#include <kincol/detail/group/outcome.hpp>
#include <kincol/detail/group/reshape.hpp>
#include <kincol/detail/kernels/species.hpp>
#include <kincol/detail/physics/molecular.hpp>
#include <kincol/detail/schemes/exchange.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// One block of a molecular gas: its physics, and what the loops take from that.
template <class Shape>
class MolecularBlock {
public:
  static constexpr std::size_t dims = Shape::dims;
  static constexpr std::size_t capacity = Shape::mixed ? max_species : 1;
  using Layout =
      GasLayout<Lanes, dims, Shape::kinds, capacity, Shape::template has<fields::Weight>>;

  void enrol(const Block<Shape>& block, const Tile<Shape>& tile, const GasTable& table) {
    physics_.census.roster = roster_of<capacity>(table, Shape::mixed ? tile.species_seen : 1);
    keep_per_cell(field_, block.moments.mean);
    strangers_ = 0.0;
    drifts_ = false;
  }

  KINCOL_STAGE void sum(const Block<Shape>& block, const Tile<Shape>& tile) {
    for (std::size_t s = 0; s < roster().size(); ++s) {
      sum_cells(physics_.census.sums[s], block.cells, tile.is_first,
                [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
                  return sum_species(tile.columns(block, cell), roster().ids[s],
                                     spread<VelocityField<Lanes, dims>>(field_, cell));
                });
    }
    if constexpr (Shape::mixed) {
      if ((tile.species_seen >> unknown_species & 1) != 0) {
        find_strangers(block, tile);
      }
    }
  }

  KINCOL_STAGE void separate(Block<Shape>& block, const TemperatureRange& range) {
    block.verdict.require(strangers_ == Lanes(0.0), Status::invalid_species);
    judge_moments(block, range);
    take_host_input(physics_.cell, block);
    if constexpr (!Shape::mixed) {
      take_block_sums(block);
    }
    physics_.separate(block.geometry,
                      scale_and_shift(block.moments.theta, degrees_of_freedom(block), Lanes(0.0)));
    keep_per_cell(field_, physics_.modes.regress(beta_, block.moments.mean));
    report_moments(block);
  }

  template <class Model>
  KINCOL_STAGE void relax(const Block<Shape>& block, const Model& model, const BlockSource& noise) {
    physics_.relax(model, normals_of(block, noise),
                   [&](std::size_t s, const RelaxationFunction& law, const Lanes& temperature) {
                     return ask_host(s, law, temperature);
                   });
  }

  template <class Law, class Model>
  KINCOL_STAGE void adopt(Block<Shape>& block, const Model& model, const Port<Shape>& port) {
    const RandomWords words = port.cell_words(block.id.lanes());
    physics_.template find_steps<Law>(model, normals_of(block, *port.side_noise()));
    const auto& census = physics_.census;
    const Triangle<Lanes> strain = unit_strain(words);
    Findings<Lanes>& findings = physics_.findings;
    for (std::size_t s = 0; s < roster().size(); ++s) {
      const SpeciesStep<Lanes>& step = physics_.species[s];
      const Population<Lanes>& own = census.populations[s];
      auto realised = realise<Law>(step.losses, step.stress, strain);
      LaneMask limited = realised.limited & (own.weight > Lanes(0.0)) &
                         LaneMask(overshoots(model.integrator)) & physics_.cell.verdict.ok();
      drift_where_limited<Law>(realised.update, limited, step.losses, step.stress);
      findings.factors_limited = findings.factors_limited | limited;
      realised.update.carry = scale_and_shift(realised.update.carry, step.slowing, Lanes(0.0));
      SpeciesCoefficients<PerCell<double>, Shape>& kept = coefficients_[s];
      keep_per_cell(kept.update, realised.update);
      kept.mode.per_mass.set(roster().per_mass(s));
      unrolled<Shape::kinds>(
          [&](auto kind) { kept.mode.mean_energy[kind].set(own.mean_energy[kind]); });
      if constexpr (Shape::template has<fields::Weight>) {
        keep_per_cell(kept.gain, step.gain);
      }
    }
    findings.factors_limited = findings.factors_limited & LaneMask(overshoots(model.integrator));
    keep_beta();
    keep_per_cell(variance_, relative_temperature(block));
    conclude(block, physics_.cell.verdict, findings);
  }

  /// One drift serves all species, and gives each a heat flux in proportion to x/m.
  [[nodiscard]] KINCOL_STAGE Reversal reversal(const Block<Shape>& block) const {
    const auto& census = physics_.census;
    Reversal all{0.0, census.theta, {0.0, 0.0, 0.0, 0.0, 0.0, 0.0}, 0.0, {0.0, 0.0, 0.0}, 1e100};
    for (std::size_t s = 0; s < roster().size(); ++s) {
      const SpeciesStep<Lanes>& step = physics_.species[s];
      const Lanes carriers = census.populations[s].weight * roster().per_mass(s);
      all.carriers += carriers;
      const Lanes room =
          roster().mass(s) / at_least(census.populations[s].relative_temperature, 1.0);
      all.room = choose(carriers > Lanes(0.0), at_most(all.room, room), all.room);
      all.factor = multiply_add(carriers, step.losses.reversal, all.factor);
      all.deviator =
          add_scaled(all.deviator, census.fractions[s], deviator_after(step.stress, step.losses));
      all.enthalpy_flux =
          add_scaled(all.enthalpy_flux, 5.0 * census.theta, census.sums[s].velocity);
    }
    all.room *= census.weight / (census.unit * block.count.lanes());
    all.factor = physics_.cell.verdict.zero_unless_ok(all.factor / all.carriers);
    return all;
  }

  /// A mixture's drift acts on the rest alone, in the update. Later it would act on the modes too,
  /// which are correlated with γ, and so would heat a light species without bound.
  KINCOL_STAGE void take_drift(Block<Shape>& block) {
    drifts_ = std::exchange(block.has_drift, false);
    const Lanes gamma_squared =
        squared_norm(scaled(block.per_speed.lanes(), in_lanes<Triple<Lanes>>(block.drift)));
    for (std::size_t s = 0; s < roster().size(); ++s) {
      const Lanes rt = physics_.census.populations[s].relative_temperature * roster().per_mass(s);
      const Lanes factor =
          choose(gamma_squared > Lanes(0.0), make_up_for_drift(gamma_squared, rt), 1.0);
      const auto scale = [&](PerCell<double>& entry) { entry.set(entry.lanes() * factor); };
      zip(scale, coefficients_[s].update.carry);
      zip(scale, coefficients_[s].update.noise);
    }
  }

  template <class Loop>
  KINCOL_STAGE void update(const Block<Shape>& block, const Tile<Shape>& tile) {
    sum_cells(after_, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
      const auto variance = spread<Affine<Lanes, dims>>(variance_, cell);
      const auto drift = [&, drifts = Shape::mixed && drifts_](
                             const auto& particles, const Triple<Lanes>& c) KINCOL_INLINE_LAMBDA {
        if (!drifts) [[likely]] {
          return c;
        }
        return drifted(c, spread<Triple<Lanes>>(block.drift, cell), Lanes(block.per_speed[cell]),
                       3.0 * variance.at(particles.y()) / particles.times(fields::Mass{}, 1.0));
      };
      return update_without_modes<Loop>(
          tile.changing_columns(block, cell), spread<VelocityField<Lanes, dims>>(field_, cell),
          variance, spread<Slopes<Lanes>>(slopes_, cell),
          lookup<SpeciesCoefficients<Lanes, Shape>>(cell, std::identity{}), drift, roster().ids[0],
          tile.random, block.pieces[cell].first_random);
    });
    for (std::size_t s = 1; s < physics_.modes.first_energy(); ++s) {
      if (!anywhere(physics_.modes.factors().keeps(s))) {
        continue;
      }
      sum_cells(beta_[s], block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
        return sum_velocity(tile.changing_columns(block, cell), roster().ids[s]);
      });
    }
  }

  /// Finds what must be added for the updated velocities to have the relaxed modes.
  KINCOL_STAGE void find_shortfall() {
    for (std::size_t s = 0; s < physics_.modes.first_energy(); ++s) {
      beta_[s] = scaled(Lanes(roster().mass(s)), s == 0 ? after_.first_species : beta_[s]);
    }
    unrolled<Shape::kinds>(
        [&](auto kind) { beta_[physics_.modes.first_energy() + kind] = after_.fluxes[kind]; });
    physics_.modes.shortfall(beta_, after_.velocity);
    keep_beta();
  }

  KINCOL_STAGE void put_modes_back(Block<Shape>& block, const Tile<Shape>& tile) const {
    sum_cells(
        block.energy_sums, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
          return add_modes(tile.changing_columns(block, cell), spread<Slopes<Lanes>>(slopes_, cell),
                           lookup<SpeciesMode<Lanes, Shape>>(
                               cell, [](const auto& all) -> const auto& { return all.mode; }));
        });
  }

  [[nodiscard]] const MolecularCell<Layout>& physics() const { return physics_; }
  [[nodiscard]] const Affine<PerCell<double>, dims>& variance() const { return variance_; }

private:
  template <class Number>
  using Slopes = std::array<Triple<Number>, Shape::kinds>;

  [[nodiscard]] const Roster<capacity>& roster() const { return physics_.census.roster; }

  static auto normals_of(const Block<Shape>& block, const BlockSource& noise) {
    return [&](std::size_t number) {
      return normal_triple(noise.words(block.id.lanes(), Words(number)));
    };
  }

  /// part(coefficients) for each particle of a cell.
  template <class Record>
  [[nodiscard]] KINCOL_INLINE auto lookup(std::size_t cell, const auto& part) const {
    return by_species<Record, Shape>(
        [ this, part ](std::size_t s) -> const auto& { return part(coefficients_[s]); }, roster(),
        cell);
  }

  void find_strangers(const Block<Shape>& block, const Tile<Shape>& tile) {
    PerCell<double> found{};
    for (std::size_t cell = 0; cell < block.cells; ++cell) {
      const Columns<Shape> columns = tile.columns(block, cell);
      const double* ids = columns.others[Shape::template column<fields::Species>];
      found[cell] = static_cast<double>(std::count(ids, ids + columns.count, unknown_species));
    }
    strangers_ += found.lanes();
  }

  /// A pure gas's sums of motion are the block's own.
  void take_block_sums(const Block<Shape>& block) {
    auto& sums = physics_.census.sums[0];
    sums.weight.total = block.weights.total;
    unrolled<dims>([&](auto d) { sums.weight.moment[d] = block.positions[d].total; });
    sums.weight_squares = block.weights.squares;
    sums.velocity.fill(0.0);
  }

  void report_moments(Block<Shape>& block) const {
    const auto& census = physics_.census;
    const Verdict<Lanes>& verdict = physics_.cell.verdict;
    zip([&](PerCell<double>& to, const Lanes& value) { to.set(verdict.zero_unless_ok(value)); },
        block.outcome.temperatures, census.temperatures);
    if constexpr (Shape::mixed) {
      // Θ is the pressure tensor over the density, so RT = kT over the mean mass.
      const Lanes scale =
          degrees_of_freedom(block) * census.weight / (census.freedom * census.mass);
      zip([&](PerCell<double>& entry) { entry.set(verdict.zero_unless_ok(entry.lanes() * scale)); },
          block.outcome.theta);
    }
  }

  /// The fit of m|c|², over its mean. A mixture's counts particles where the block's counts mass.
  [[nodiscard]] Affine<Lanes, dims> relative_temperature(const Block<Shape>& block) const {
    if constexpr (!Shape::mixed || dims == 0) {
      return block.moments.relative_temperature;
    } else {
      const auto& census = physics_.census;
      Projection<Lanes, dims> counted{};
      for (std::size_t s = 0; s < roster().size(); ++s) {
        counted = add_scaled(counted, 1.0 / census.weight, census.sums[s].weight);
      }
      Projection<Lanes, dims> excess{};
      unrolled<dims>([&](auto d) {
        excess.moment[d] =
            census.mass *
            (block.stress_sums.squares_moment[d] / block.moments.energy - counted.moment[d]);
      });
      Affine<Lanes, dims> line = block.geometry.fit(excess);
      line.constant += 1.0 - line.at(counted.moment);
      return line;
    }
  }

  void keep_beta() {
    for (std::size_t s = 0; s < physics_.modes.first_energy(); ++s) {
      keep_per_cell(coefficients_[s].mode.velocity, beta_[s]);
    }
    unrolled<Shape::kinds>([&](auto kind) {
      keep_per_cell(slopes_[kind], beta_[physics_.modes.first_energy() + kind]);
    });
  }

  /// 1/(nτ) by a host's own law, which is asked only about sound cells that hold the species.
  [[gnu::noinline]] Lanes ask_host(std::size_t s, const RelaxationFunction& law,
                                   const Lanes& temperature) {
    const auto& census = physics_.census;
    GasCell<Lanes>& cells = physics_.cell;
    PerCell<double> times = per_cell(1e300);
    for (std::size_t cell = 0; cell < lane_count; ++cell) {
      if (lane_of(cells.verdict.status, cell) != 0 || lane_of(census.fractions[s], cell) == 0) {
        continue;
      }
      std::array<double, capacity> fractions{};
      for (std::size_t t = 0; t < roster().size(); ++t) {
        fractions[roster().ids[t]] = lane_of(census.fractions[t], cell);
      }
      times[cell] =
          law({lane_of(cells.number_density, cell), lane_of(temperature, cell),
               lane_of(census.temperatures[1], cell), lane_of(census.temperatures[2], cell),
               std::span(fractions).first(roster().table->size())});
    }
    constexpr auto infinity = std::bit_cast<double>(std::uint64_t{0x7FF} << mantissa_width);
    cells.verdict.require(is_within(times.lanes(), tiny, infinity),
                          Status::invalid_relaxation_time);
    return choose(is_within(times.lanes(), tiny, 1e299),
                  at_most(1.0 / (times.lanes() * cells.number_density), 1e100), 0.0);
  }

  MolecularCell<Layout> physics_;
  /// How many particles are of no species of the mixture.
  Lanes strangers_;
  bool drifts_;
  typename Modes<Layout>::Vectors beta_;
  ModeSums<Lanes, Shape> after_;
  VelocityField<PerCell<double>, dims> field_;
  Affine<PerCell<double>, dims> variance_;
  Slopes<PerCell<double>> slopes_;
  std::array<SpeciesCoefficients<PerCell<double>, Shape>, capacity> coefficients_;
};

/// The scheme of a Species or a Mixture. It takes the modes out, runs Loop on the rest with each
/// species' coefficients, puts the relaxed modes back, and exchanges internal energy.
template <class Loop, class Shape>
class Molecular {
public:
  static constexpr bool needs_uniforms = Loop::needs_uniforms;

  template <class Model>
  void plan(Passes<Shape>& passes, const Model& model, const TemperatureRange& range) {
    table_ = model.gas.table;
    const auto blocks = passes.blocks();
    const Tile<Shape>& tile = passes.tile();
    passes.each_block([&](std::size_t b) { own_[b].enrol(blocks[b], tile, *table_); });
    passes.read([&](std::size_t b) { own_[b].sum(blocks[b], tile); });
    passes.each_block([&](std::size_t b) { own_[b].separate(blocks[b], range); });
    passes.each_block(
        [&](std::size_t b) { own_[b].relax(blocks[b], model, *passes.port().side_noise()); });
    passes.each_block([&](std::size_t b) {
      own_[b].template adopt<Loop>(blocks[b], model, passes.port());
      if (overshoots(model.integrator)) {
        if (const Reversal reversal = own_[b].reversal(blocks[b]);
            anywhere(reversal.factor > Lanes(0.0))) {
          plan_reversal(passes, b, reversal);
          if constexpr (Shape::mixed) {
            own_[b].take_drift(blocks[b]);
          }
        }
      }
    });
  }

  [[gnu::noinline]] void update(Passes<Shape>& passes) {
    const auto blocks = passes.blocks();
    const Tile<Shape>& tile = passes.tile();
    passes.change_at_random([&](std::size_t b) { own_[b].template update<Loop>(blocks[b], tile); });
    passes.each_block([&](std::size_t b) { own_[b].find_shortfall(); });
    passes.change([&](std::size_t b) { own_[b].put_modes_back(blocks[b], tile); });
    if constexpr (Shape::kinds > 0) {
      Exchange<Shape> events(passes, *table_);
      passes.each_block(
          [&](std::size_t b) { events.run(b, own_[b].physics(), own_[b].variance()); });
    }
  }

private:
  const GasTable* table_;
  std::array<MolecularBlock<Shape>, blocks_of<Shape>> own_;
};

} // namespace kincol::detail::inline KINCOL_ISA
