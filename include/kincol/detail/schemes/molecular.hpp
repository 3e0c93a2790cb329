#pragma once

#include <kincol/detail/physics/fit/wall_moments.hpp>
#include <kincol/detail/schemes/exchange.hpp>
#include <kincol/detail/schemes/molecular_block.hpp>
#include <kincol/detail/schemes/species_restorer.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The scheme of a Species or a Mixture, in the five steps of physics/molecules/molecular_cell.hpp.
template <class Loop, class Shape>
class Molecular {
public:
  static constexpr bool needs_uniforms = Loop::needs_uniforms;

  template <class Model>
  void plan(Passes<Shape>& passes, const Model& model, const Range& range) {
    const auto blocks = passes.blocks();
    const Tile<Shape>& tile = passes.tile();
    passes.each_block([&](std::size_t b) { own_[b].start(blocks[b], tile, *model.gas.table); });
    passes.read([&](std::size_t b) { own_[b].sum_each_species(blocks[b], tile); });
    passes.each_block([&](std::size_t b) { own_[b].measure(blocks[b], range); });
    passes.each_block([&](std::size_t b) { own_[b].find_rates(blocks[b], model); });
    if constexpr (Shape::kinds > 0) {
      exchange(passes, range);
    }
    passes.each_block(
        [&](std::size_t b) { own_[b].relax_fluxes(blocks[b], *passes.port().side_noise()); });
    passes.each_block([&](std::size_t b) {
      own_[b].template set_update<Loop>(blocks[b], model,
                                        passes.port().cell_words(blocks[b].id.lanes()));
      if (overshoots(model.integrator)) {
        if (const Reversal reversal = own_[b].reversal(blocks[b]);
            anywhere(reversal.factor > Lanes(0.0))) {
          plan_reversal(passes, b, reversal);
        }
      }
    });
  }

  [[gnu::noinline]] void update(Passes<Shape>& passes) {
    const auto blocks = passes.blocks();
    const Tile<Shape>& tile = passes.tile();
    passes.change_at_random([&](std::size_t b) { own_[b].template update<Loop>(blocks[b], tile); });
    if constexpr (Shape::kinds > 0) {
      passes.each_block([&](std::size_t b) { own_[b].find_shortfall(blocks[b]); });
      passes.change([&](std::size_t b) { own_[b].put_fluxes_back(blocks[b], tile); });
    }
  }

  /// A mixture's group is one block.
  [[gnu::noinline]] void restore_species(Passes<Shape>& passes) {
    Block<Shape>& block = passes.blocks()[0];
    species_.start(block, own_[0].physics);
    passes.read([&](std::size_t /*b*/) { species_.sum(block, passes.tile()); });
    species_.plan();
    passes.change([&](std::size_t /*b*/) { species_.apply(block, passes.tile()); });
    block.trial = {};
  }

  [[nodiscard]] std::size_t parts(std::size_t b) const { return own_[b].physics.census.size(); }

  [[nodiscard]] WallSpecies<Lanes> at_wall(std::size_t b, std::size_t s) const {
    const auto& physics = own_[b].physics;
    const auto& capacities = physics.rates.transport[s].heat_capacity;
    return {physics.census.populations[s].weight, physics.census.present.mass(s),
            physics.census.theta, capacities[rotational] + capacities[vibrational]};
  }

  /// Each species is quiet by itself.
  template <class Model>
  [[nodiscard]] KINCOL_STAGE QuietPart<Lanes> part(std::size_t b, std::size_t s,
                                                   const Model& model) const {
    const auto& physics = own_[b].physics;
    const auto& census = physics.census;
    const Population<Lanes>& own = census.populations[s];
    QuietPart<Lanes> result =
        quiet_part<Loop>(physics.template decay_of<Loop>(s, false, model), physics.steps[s].stress,
                         own.weight, physics.count_of(s));
    if constexpr (Shape::mixed) {
      result.species = census.present.ids[s];
      result.mean_before = scaled(own.per_weight, census.sums[s].velocity);
      result.mean_after = scaled(own.per_weight * census.present.per_mass(s), physics.momenta[s]);
    }
    return result;
  }

  [[nodiscard]] auto& species_of(std::size_t /*b*/) { return species_; }

private:
  /// Leaves the sums of the fluxes, on the new energies.
  [[gnu::noinline]] void exchange(Passes<Shape>& passes, const Range& range) {
    const auto blocks = passes.blocks();
    const auto sum = [&](std::size_t b) { own_[b].sum_energy_fluxes(blocks[b], passes.tile()); };
    passes.each_block([&](std::size_t b) {
      if (own_[b].needs_earlier_fluxes()) {
        passes.read(b, sum);
        own_[b].keep_earlier_fluxes(blocks[b]);
      }
      Exchange<Shape>(passes, b, own_[b].physics, range).run();
    });
    passes.read(sum);
  }

  std::array<MolecularBlock<Shape>, blocks_of<Shape>> own_;
  std::conditional_t<Shape::mixed, SpeciesRestorer<Shape>, NoCoordinates> species_;
};

} // namespace kincol::detail::inline KINCOL_ISA
