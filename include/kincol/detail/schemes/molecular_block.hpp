#pragma once

// One block of a molecular gas: the sums that its physics needs, and the loops that it sets.

#include <kincol/detail/group/identify.hpp>
#include <kincol/detail/group/outcome.hpp>
#include <kincol/detail/group/reversal.hpp>
#include <kincol/detail/kernels/molecule_loops.hpp>
#include <kincol/detail/physics/molecules/molecular_cell.hpp>
#include <kincol/detail/schemes/host_laws.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Shape>
class MolecularBlock {
public:
  using Layout = LayoutOf<Shape>;
  static constexpr std::size_t dims = Shape::dims;

  MolecularCell<Layout> physics;

  // 1. Measure

  void start(const Block<Shape>& block, const Tile<Shape>& tile, const GasTable& table) {
    physics.census.present = species_in<Layout::slots>(table, Shape::mixed ? tile.species_seen : 1);
    keep_per_cell(field_, block.moments.mean);
    unknown_particles_ = 0.0;
  }

  KINCOL_STAGE void sum_each_species(const Block<Shape>& block, const Tile<Shape>& tile) {
    for (std::size_t s = 0; s < present().size(); ++s) {
      sum_cells(physics.census.sums[s], block.cells, tile.is_first,
                [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
                  return sum_species(tile.columns(block, cell), present().ids[s], field(cell));
                });
    }
    if constexpr (Shape::mixed && dims > 0) {
      sum_cells(counted_positions_, block.cells, tile.is_first,
                [&](std::size_t cell) { return sum_positions(tile.columns(block, cell)); });
    }
    if constexpr (Shape::mixed) {
      if ((tile.species_seen >> unknown_species & 1) != 0) {
        count_unknown_particles(block, tile);
      }
    }
  }

  KINCOL_STAGE void measure(Block<Shape>& block, const Range& range) {
    block.verdict.require(unknown_particles_ == Lanes(0.0), Status::invalid_species);
    judge_moments(block, range);
    take_host_input(physics.cell, block);
    if constexpr (!Shape::mixed) {
      auto& sums = physics.census.sums[0];
      sums.weight.total = block.weights().total;
      unrolled<dims>([&](auto d) { sums.weight.moment[d] = block.fit_sums.positions[d].total; });
      sums.weight_squares = block.weights().squares;
      sums.velocity.fill(0.0);
    }
    physics.measure(block.geometry,
                    scale_and_shift(block.moments.theta, degrees_of_freedom(block), Lanes(0.0)));
    for (std::size_t s = 0; s < present().size(); ++s) {
      for (const Lanes& mean :
           std::span(physics.census.populations[s].mean_energy).first(Shape::kinds)) {
        physics.cell.verdict.require(mean <= Lanes(range.most_energy), Status::invalid_energy);
      }
    }
    report_moments(block);
  }

  // 2. Find the rates

  template <class Model>
  KINCOL_STAGE void find_rates(Block<Shape>& block, const Model& model) {
    physics.find_rates(model, [&](std::size_t s, const RelaxationFunction& law, const Lanes& at) {
      return ask_host(law, s, at, physics.census, physics.cell);
    });
    Findings<Lanes>& findings = physics.findings;
    findings.factors_limited = findings.factors_limited & LaneMask(overshoots(model.integrator));
    conclude(block, physics.cell, findings);
    if constexpr (Layout::mixed && Layout::weighted) {
      report_shaken_species(block);
    }
    if constexpr (dims > 0) {
      block.moments.relative_temperature = physics.shared_profile(
          {block.moments.energy, block.stress_sums.squares_moment}, counted_geometry(block));
    }
    keep_per_cell(variance_, block.moments.relative_temperature);
  }

  // 4. Relax the fluxes

  [[nodiscard]] bool needs_earlier_fluxes() const {
    bool any = false;
    unrolled<Shape::kinds>(
        [&](auto kind) { any = any || anywhere(physics.needs_earlier_flux(kind)); });
    return any;
  }

  /// For the energies as they are now.
  KINCOL_STAGE void sum_energy_fluxes(const Block<Shape>& block, const Tile<Shape>& tile) {
    for (std::size_t s = 0; s < present().size(); ++s) {
      auto& columns = coefficients_[s].columns;
      columns.per_mass.set(present().per_mass(s));
      unrolled<Shape::kinds>([&](auto kind) {
        columns.mean_energy[kind].set(physics.census.populations[s].mean_energy[kind]);
      });
    }
    sum_cells(flux_sums_, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
      return sum_fluxes(tile.changing_columns(block, cell), field(cell), energy_columns(cell));
    });
  }

  KINCOL_STAGE void keep_earlier_fluxes(const Block<Shape>& block) {
    earlier_fluxes_.find(flux_sums_, physics.census, block.geometry);
  }

  KINCOL_STAGE void relax_fluxes(const Block<Shape>& block, const BlockSource& noise) {
    const auto normals = [&](std::uint64_t number) {
      return four_normals(noise.words(block.id.lanes(), Words(number)));
    };
    auto without_fluxes = block.moments.mean;
    if constexpr (Shape::kinds > 0) {
      physics.fluxes.find(flux_sums_, physics.census, block.geometry);
      for (std::size_t kind = 0; kind < Shape::kinds; ++kind) {
        const auto [x, y, z, unused] = normals(flux_block(kind));
        physics.relax_flux(kind, earlier_fluxes_, {x, y, z});
      }
      without_fluxes = physics.fluxes.regression.field(physics.fluxes.slopes, without_fluxes);
      keep_slopes();
    }
    if constexpr (Shape::mixed) {
      physics.relax_species(block.moments.energy, [&](std::size_t s, std::size_t t) {
        return normals(pair_block(present().ids[s], present().ids[t]));
      });
      const auto& diffusion = physics.diffusion;
      without_fluxes = diffusion.regression.field(diffusion.velocities, without_fluxes);
      for (std::size_t s = 0; s < present().size(); ++s) {
        keep_per_cell(coefficients_[s].diffusion_velocity, diffusion.velocities[s]);
      }
    }
    keep_per_cell(field_, without_fluxes);
  }

  // 5. Update the rest

  template <class Law, class Model>
  KINCOL_STAGE void set_update(Block<Shape>& block, const Model& model, const RandomWords& words) {
    physics.template find_steps<Law>(model);
    const Triangle<Lanes> strain = unit_strain(words);
    const LaneMask may_drift = LaneMask(overshoots(model.integrator)) & block.verdict.ok();
    PerCell<double>& reported = block.outcome.factors_limited;
    for (std::size_t s = 0; s < present().size(); ++s) {
      const auto& [losses, stress] = physics.steps[s];
      const Population<Lanes>& own = physics.census.populations[s];
      auto realised = realise<Law>(losses, stress, strain);
      LaneMask limited = realised.limited & (own.weight > Lanes(0.0)) & may_drift;
      drift_where_limited<Law>(realised.update, limited, losses, stress);
      reported.set(choose(limited, 1.0, reported.lanes()));
      keep_per_cell(coefficients_[s].update, realised.update);
      if constexpr (Layout::weighted) {
        coefficients_[s].memory.set(1.0 - losses.memory);
        const Lanes parameters = 1.0 + block.geometry.dimensions() * own.mass / physics.census.mass;
        keep_per_cell(coefficients_[s].gain,
                      model.corrects_small_cells
                          ? weight_gain<Law>(losses.memory, losses.stress, stress.rt, own.weight,
                                             own.particle_weight * own.weight, parameters)
                          : WeightGain<Lanes>{});
      }
    }
    if constexpr (Layout::weighted) {
      weights_differ_.set(
          choose(physics.cell.small.count < (1 - 1e-9) * block.count.lanes(), 1.0, 0.0));
    }
  }

  /// One drift serves all species, and gives each a heat flux in proportion to x/m.
  [[nodiscard]] KINCOL_STAGE Reversal reversal(const Block<Shape>& block) const {
    const auto& census = physics.census;
    Reversal all{0.0,
                 census.theta,
                 {0.0, 0.0, 0.0, 0.0, 0.0, 0.0},
                 0.0,
                 {0.0, 0.0, 0.0},
                 1e100,
                 0.0,
                 physics.cell.small.count / block.count.lanes()};
    for (std::size_t s = 0; s < present().size(); ++s) {
      const auto& [losses, stress] = physics.steps[s];
      const Lanes carriers = census.populations[s].weight * present().per_mass(s);
      all.carriers += carriers;
      const Lanes ratio =
          present().mass(s) / at_least(census.populations[s].relative_temperature, 1.0);
      all.speed_ratio =
          choose(carriers > Lanes(0.0), at_most(all.speed_ratio, ratio), all.speed_ratio);
      all.thinning += census.fractions[s] *
                      thinning_of_reversal(1.0 - losses.stress, physics.cell.small.per_freedom);
      all.factor = multiply_add(carriers, losses.reversal, all.factor);
      all.deviator = add_scaled(all.deviator, census.fractions[s], deviator_after(stress, losses));
      all.enthalpy_flux =
          add_scaled(all.enthalpy_flux, 5.0 * census.theta, census.sums[s].velocity);
    }

    all.factor = block.verdict.zero_unless_ok(all.factor / all.carriers);
    return all;
  }

  template <class Loop>
  KINCOL_STAGE void update(Block<Shape>& block, const Tile<Shape>& tile) {
    Joined<decltype((block.energy_sums)), decltype((updated_fluxes_))> totals{block.energy_sums,
                                                                              updated_fluxes_};
    sum_cells(totals, block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
      return update_rest<Loop>(tile.changing_columns(block, cell), field(cell),
                               spread<Affine<Lanes, dims>>(variance_, cell),
                               spread<FluxSlopes<Lanes, Shape>>(slopes_, cell),
                               weights_differ(cell), Shape::kinds > 0 && quietness_[cell] != 0,
                               lookup<SpeciesCoefficients<Lanes, Shape>>(cell, std::identity{}),
                               tile.random, block.pieces[cell].first_random);
    });
  }

  /// Finds what must be added for the updated velocities to have the relaxed fluxes.
  KINCOL_STAGE void find_shortfall(const Block<Shape>& block) {
    keep_per_cell(slopes_.beta,
                  physics.fluxes.shortfall(updated_fluxes_, block.energy_sums.velocity));
  }

  KINCOL_STAGE void put_fluxes_back(Block<Shape>& block, const Tile<Shape>& tile) const {
    sum_cells(block.energy_sums, block.cells, tile.is_first,
              [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
                return add_fluxes(tile.changing_columns(block, cell),
                                  spread<FluxSlopes<Lanes, Shape>>(slopes_, cell),
                                  weights_differ(cell), energy_columns(cell));
              });
  }

private:
  [[nodiscard]] const SpeciesList<Layout::slots>& present() const { return physics.census.present; }

  [[nodiscard]] KINCOL_INLINE VelocityField<Lanes, dims> field(std::size_t cell) const {
    return spread<VelocityField<Lanes, dims>>(field_, cell);
  }

  [[nodiscard]] KINCOL_INLINE bool weights_differ(std::size_t cell) const {
    return Layout::weighted && weights_differ_[cell] != 0;
  }

  /// part(coefficients) for each particle of a cell.
  template <class Record>
  [[nodiscard]] KINCOL_INLINE auto lookup(std::size_t cell, const auto& part) const {
    return by_species<Record, Shape>(
        [ this, part ](std::size_t s) -> const auto& { return part(coefficients_[s]); }, present(),
        cell);
  }

  [[nodiscard]] KINCOL_INLINE auto energy_columns(std::size_t cell) const {
    return lookup<EnergyColumns<Lanes, Shape>>(
        cell, [](const auto& all) -> const auto& { return all.columns; });
  }

  void keep_slopes() {
    keep_per_cell(slopes_.beta, physics.fluxes.slopes);
    const Lanes quiet = physics.quietness_of(physics.cell.small.count);
    quietness_.set(quiet);
    for (std::size_t kind = 0; kind < Shape::kinds; ++kind) {
      slopes_.quiet_per_norm[kind].set(quiet * physics.fluxes.regression.factors().per_pivot(kind));
    }
    for (std::size_t kind = 0; Layout::weighted && kind < Shape::kinds; ++kind) {
      auto& leverage = slopes_.leverage[kind];
      leverage.column_weight.set(physics.fluxes.weights[kind]);
      leverage.per_norm.set(physics.fluxes.regression.factors().per_pivot(kind));
      leverage.factor.set(physics.flux_factors[kind]);
    }
  }

  /// A temperature is fitted by the particles' number, where the velocity is by their mass.
  [[nodiscard]] LeastSquares<Lanes, dims> counted_geometry(const Block<Shape>& block) const {
    if constexpr (Shape::mixed) {
      return {physics.census.weight, counted_positions_,
              in_lanes<Coordinates<Lanes, dims>>(block.origin), block.geometry.dimensions()};
    } else {
      return block.geometry;
    }
  }

  void count_unknown_particles(const Block<Shape>& block, const Tile<Shape>& tile) {
    PerCell<double> found{};
    for (std::size_t cell = 0; cell < block.cells; ++cell) {
      const Columns<Shape> columns = tile.columns(block, cell);
      const double* ids = columns.others[Shape::template column<fields::Species>];
      found[cell] = static_cast<double>(std::count(ids, ids + columns.count, unknown_species));
    }
    unknown_particles_ += found.lanes();
  }

  void report_shaken_species(Block<Shape>& block) const {
    const auto& census = physics.census;
    PerCell<double>& flag = block.outcome.uneven_weights;
    for (std::size_t s = 0; s < census.size(); ++s) {
      const Population<Lanes>& own = census.populations[s];
      const LaneMask shaken =
          is_shaken(present().mass(s) * (census.fitted_weight - own.particle_weight) / census.mass,
                    physics.cell.small.parameters);
      flag.set(choose(shaken & (own.weight > Lanes(0.0)) & block.verdict.ok(), 1.0, flag.lanes()));
    }
  }

  void report_moments(Block<Shape>& block) const {
    const auto& census = physics.census;
    const Verdict<Lanes>& verdict = physics.cell.verdict;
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

  /// How many particles are of no species of the mixture.
  Lanes unknown_particles_;
  PositionSums<Lanes, dims> counted_positions_;
  FluxSums<Layout> flux_sums_;
  /// Before the exchange, and Σ W φ c after the update.
  EnergyFluxes<Layout> earlier_fluxes_;
  std::array<Triple<Lanes>, Shape::kinds> updated_fluxes_;

  // What the loops read.
  VelocityField<PerCell<double>, dims> field_;
  Affine<PerCell<double>, dims> variance_;
  FluxSlopes<PerCell<double>, Shape> slopes_;
  PerCell<double> weights_differ_;
  PerCell<double> quietness_;
  Each<Layout, SpeciesCoefficients<PerCell<double>, Shape>> coefficients_;
};

} // namespace kincol::detail::inline KINCOL_ISA
