// Which of a bundle's random numbers go to each cell, and to each packet of a run.
#pragma once

#include <kincol/detail/relaxation/lanes/species_runs.hpp>

#include <algorithm>

namespace kincol::detail::inline KINCOL_ISA {

/// A chunk of one cell's long run, from its particle `first` on.
struct LongChunk {
  std::size_t cell;
  std::size_t first;
  std::size_t count;
};

/// All the short runs of a species.
struct AllShort {};

template <class Shape>
class BundleRandom {
public:
  BundleRandom(const BundleColumns<Shape>& columns, const SpeciesRuns<Shape>& runs)
      : columns_(columns), runs_(runs), strain_(columns.unit_strain()) {
    if constexpr (Shape::kinds > 0) {
      normals_ =
          draw({Words(flux_block(rotational)), Words(flux_block(vibrational)), Words(bath_block)});
    }
    if constexpr (Shape::mixed) {
      draw_for_pairs();
    }
  }

  // Of whole cells

  [[nodiscard]] const Triangle<Lanes>& unit_strain() const { return strain_; }
  [[nodiscard]] std::array<Lanes, 4> bath_normals() const { return normals_[2].values(); }
  [[nodiscard]] Triple<Lanes> flux_normals(std::size_t kind) const {
    const auto [x, y, z, unused] = normals_[kind].values();
    return {x, y, z};
  }
  /// For t < s.
  [[nodiscard]] std::array<Lanes, 4> pair_normals(std::size_t s, std::size_t t) const {
    return columns_.tile.pair_normals[s * (s - 1) / 2 + t].values();
  }

  /// Each cell is expected to take so many numbers. That decides only how many are made at once.
  [[nodiscard]] std::array<Variates, lane_count> variates(const Lanes& expected) const {
    std::array<Variates, lane_count> sequences;
    Variates::start(sequences, side_noise(), columns_.bundle.id, first_exchange_block,
                    any(expected > Lanes(6.0))   ? 3
                    : any(expected > Lanes(3.0)) ? 2
                                                 : 1);
    return sequences;
  }

  /// A cell's own shift within a grid of uniform numbers, so that a probability below its step is
  /// right on average.
  [[nodiscard]] Lanes dither(double step) const {
    return strain_.yx * (0.5 * std::numbers::inv_sqrt3 * step);
  }

  // Of packets

  /// A function that gives the Draws of packet i.
  template <bool WithUniforms>
  [[nodiscard]] KINCOL_INLINE auto update_draws(std::size_t s, const LongChunk& chunk) const {
    return [first = columns_.normals_of(chunk.cell, runs_(s, chunk.cell).first + chunk.first,
                                        chunk.count),
            &random = columns_.tile.random](std::size_t i) KINCOL_INLINE_LAMBDA {
      return random.template draws<float, WithUniforms>(first + i * Floats::size);
    };
  }

  template <bool WithUniforms>
  [[nodiscard]] KINCOL_INLINE auto update_draws(std::size_t s, AllShort /*runs*/) const {
    PerCell<std::size_t> firsts{};
    for (std::size_t cell = 0; cell < columns_.bundle.cells; ++cell) {
      firsts[cell] = columns_.bundle.pieces[cell].first_random + runs_(s, cell).first;
    }
    return [firsts, &random = columns_.tile.random](std::size_t i) KINCOL_INLINE_LAMBDA {
      return random.template draws_across<WithUniforms>(firsts, 2 * i);
    };
  }

  /// Those of so many packets of rotors, and of up to two more.
  void rotor_draws(RotorDraws<Floats>* draws, std::size_t packets, std::size_t s,
                   const LongChunk& chunk) const {
    const SpeciesRun& run = runs_(s, chunk.cell);
    draw_for_rotors(draws, packets, side_noise(),
                    {Words(columns_.bundle.id[chunk.cell]),
                     blocks_from(rotor_block(run.first, runs_.present.ids[s], chunk.first)),
                     lane_count, has_three_degrees(s), Words((run.count + 1) / 2)});
  }

  void rotor_draws(RotorDraws<Floats>* draws, std::size_t packets, std::size_t s,
                   AllShort /*runs*/) const {
    PerCell<std::uint64_t> firsts;
    PerCell<std::uint64_t> seconds;
    for (std::size_t cell = 0; cell < lane_count; ++cell) {
      firsts[cell] = rotor_block(runs_(s, cell).first, runs_.present.ids[s], 0);
      seconds[cell] = (runs_(s, cell).count + 1) / 2;
    }
    draw_for_rotors(
        draws, packets, side_noise(),
        {columns_.bundle.id.lanes(), firsts.lanes(), 1, has_three_degrees(s), seconds.lanes()});
    for (RotorDraws<Floats>& one : std::span(draws, packets)) {
      one = {pairs_to_halves(one.uniform), pairs_to_halves(one.energy)};
    }
  }

private:
  [[nodiscard]] const BlockSource& side_noise() const { return *columns_.port.side_noise(); }

  [[nodiscard]] bool has_three_degrees(std::size_t s) const {
    return runs_.present.species(s).rotation.degrees_of_freedom == 3;
  }

  [[nodiscard]] Triple<FourNormals> draw(const Triple<Words>& blocks) const {
    return four_normals(side_noise().three(columns_.bundle.id.lanes(), blocks));
  }

  void draw_for_pairs() const {
    const auto& species = runs_.present;
    const std::size_t pairs = species.size() * (species.size() - 1) / 2;
    Triple<Words> blocks{Words(0), Words(0), Words(0)};
    for (std::size_t s = 1, k = 0; s < species.size(); ++s) {
      for (std::size_t t = 0; t < s; ++t, ++k) {
        blocks[k % 3] = Words(pair_block(species.ids[s], species.ids[t]));
        if (k % 3 == 2 || k + 1 == pairs) {
          std::copy_n(draw(blocks).begin(), 3, columns_.tile.pair_normals + k / 3 * 3);
        }
      }
    }
  }

  const BundleColumns<Shape>& columns_;
  const SpeciesRuns<Shape>& runs_;
  Triangle<Lanes> strain_;
  /// Of each kind of flux, and of the heat bath.
  Triple<FourNormals> normals_;
};

} // namespace kincol::detail::inline KINCOL_ISA
