#pragma once

// After the update, gives each species of a mixture the momentum and the thermal energy that are
// due.

#include <kincol/detail/group/tilt.hpp>
#include <kincol/detail/kernels/molecule_loops.hpp>
#include <kincol/detail/physics/molecules/molecular_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Shape>
class SpeciesRestorer {
public:
  using Layout = LayoutOf<Shape>;

  KINCOL_STAGE void start(Block<Shape>& block, const MolecularCell<Layout>& physics) {
    physics_ = &physics;
    centre_trial(block);
  }

  KINCOL_STAGE void sum(const Block<Shape>& block, const Tile<Shape>& tile) {
    for (std::size_t s = 0; s < present().size(); ++s) {
      sum_cells(sums_[s], block.cells, tile.is_first, [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
        return sum_motion(tile.changing_columns(block, cell), present().ids[s],
                          spread<TrialField<Shape>>(block.trial, cell));
      });
    }
  }

  KINCOL_STAGE void plan() {
    Each<Layout, Triple<Lanes>> shifts;
    for (std::size_t s = 0; s < present().size(); ++s) {
      shifts[s] = add_scaled(physics_->momenta[s], Lanes(-present().mass(s)), sums_[s].velocity);
    }
    physics_->diffusion.regression.solve(shifts);
    for (std::size_t s = 0; s < present().size(); ++s) {
      const Population<Lanes>& own = physics_->census.populations[s];
      const Triple<Lanes> mean = scaled(own.per_weight, sums_[s].velocity);
      const Lanes now = present().mass(s) * (sums_[s].squares.total - dot(mean, sums_[s].velocity));
      const Lanes& due = physics_->thermal_energies[s];
      const Lanes scale = choose(due > Lanes(0.0), sqrt(due / at_least(now, 1e-12 * due)), 1.0);
      keep_per_cell(steps_[s],
                    SpeciesRestoration<Lanes>{scale, add_scaled(shifts[s], 1.0 - scale, mean)});
    }
  }

  KINCOL_STAGE void apply(Block<Shape>& block, const Tile<Shape>& tile) const {
    sum_cells(block.energy_sums, block.cells, tile.is_first,
              [&](std::size_t cell) KINCOL_INLINE_LAMBDA {
                return restore_each_species(tile.changing_columns(block, cell),
                                            spread<TrialField<Shape>>(block.trial, cell),
                                            lookup<SpeciesRestoration<Lanes>>(steps_, cell));
              });
  }

  // For the tilt, as in OneCentre.

  void centre(EnergyScatter<Lanes, Shape::dims>& scatter, const Lanes& /*energy*/,
              const PositionSums<Lanes, Shape::dims>& /*moments*/) {
    for (std::size_t s = 0; s < present().size(); ++s) {
      const auto& squares = sums_[s].squares;
      const auto at = add_scaled({}, 1.0 / at_least(squares.total, tiny), squares.moment);
      const Lanes motion = squared_norm(physics_->momenta[s]) *
                           physics_->census.populations[s].per_weight * present().per_mass(s);
      scatter.centre(physics_->thermal_energies[s] + motion, at);
      keep_per_cell(centres_[s], at);
    }
  }

  [[nodiscard]] KINCOL_INLINE auto centres(std::size_t cell) const {
    return lookup<Coordinates<Lanes, Shape::dims>>(centres_, cell);
  }

private:
  [[nodiscard]] const SpeciesList<Layout::slots>& present() const {
    return physics_->census.present;
  }

  template <class Record>
  [[nodiscard]] KINCOL_INLINE auto lookup(const auto& kept, std::size_t cell) const {
    return by_species<Record, Shape>(
        [&kept](std::size_t s) -> const auto& { return kept[s]; }, present(), cell);
  }

  const MolecularCell<Layout>* physics_;
  Each<Layout, MotionSums<Lanes, Shape::dims>> sums_;
  Each<Layout, SpeciesRestoration<PerCell<double>>> steps_;
  Each<Layout, Coordinates<PerCell<double>, Shape::dims>> centres_;
};

} // namespace kincol::detail::inline KINCOL_ISA
