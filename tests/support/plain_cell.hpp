#pragma once

// One cell of molecules on plain doubles, with a plain loop for each of the step's passes. To
// follow a step in a debugger, break in Molecules::step and run molecules/plain_step_test.cpp.

#include "draws.hpp"
#include "molecules.hpp"

namespace testing {

/// A ScaledParticles, as relaxation/scaled_cell.hpp describes it. All weights are 1.
class PlainCell {
public:
  using Layout = detail::GasLayout<double, 1, 2, max_species, false>;
  using Particle = detail::ScaledParticle<double, 1, 2>;

  /// `scaled` has the particles of `molecules` in the cell's units, whose energy is `unit`. The
  /// random numbers are those of CounterNoise{1} for cell 7 at step 0.
  PlainCell(Molecules& molecules, std::vector<Particle>& scaled, const detail::GasTable& table,
            double unit)
      : molecules_(molecules), scaled_(scaled), unit_(unit),
        noise_(draws(molecules.size(), 1, 0, id)) {
    std::uint64_t seen = 0;
    for (const Molecule& molecule : molecules) {
      seen |= std::uint64_t{1} << molecule.species;
    }
    species_ = detail::species_in<max_species>(table, seen);
    for (std::size_t s = 0, before = 0; s < species_.size(); ++s) {
      Run& run = runs_.emplace_back(Run{{}, before});
      for (std::size_t i = 0; i < molecules.size(); ++i) {
        if (molecules[i].species == species_.ids[s]) {
          run.members.push_back(i);
        }
      }
      before += run.members.size();
    }
  }

  static constexpr std::uint64_t id = 7;

  [[nodiscard]] const auto& species() const { return species_; }
  [[nodiscard]] static double weight_unit(std::size_t /*s*/) { return 1; }
  [[nodiscard]] std::size_t count(std::size_t s, std::size_t /*cell*/) const {
    return runs_[s].members.size();
  }

  [[nodiscard]] detail::SpeciesTotals<double, 2> totals(std::size_t s) const {
    detail::SpeciesTotals<double, 2> sums{};
    for (const std::size_t i : runs_[s].members) {
      sums = detail::add_scaled(sums, 1.0, {1, 1, scaled_[i].e});
    }
    return sums;
  }

  template <class Sums = detail::Nothing>
  Sums map(std::size_t s, const auto& k, const auto& body, bool is_taken = true) {
    Sums sums{};
    for (const std::size_t i : std::span(runs_[s].members).first(is_taken ? count(s, 0) : 0)) {
      body(scaled_[i], k, sums);
    }
    return sums;
  }

  template <class Sums>
  Sums sum(std::size_t s, const auto& k, const auto& body) {
    return map<Sums>(s, k, body);
  }

  void update(std::size_t s, const auto& k, const auto& body) {
    for (std::size_t j = 0; j < count(s, 0); ++j) {
      const auto& [normals, uniform] = noise_[runs_[s].before + j];
      body(scaled_[runs_[s].members[j]], k,
           detail::Draws<double>{{normals.x(), normals.y(), normals.z()}, uniform});
    }
  }

  /// For rotors of two degrees of freedom.
  template <class Sums>
  Sums pick(std::size_t s, const auto& k, const auto& body) {
    Sums sums{};
    for (std::size_t j = 0; j < count(s, 0); ++j) {
      const auto block =
          static_cast<std::uint32_t>(detail::rotor_block(runs_[s].before, species_.ids[s], j));
      const RandomBlock words = CounterNoise{1}.at_step(detail::side_step(0))(id, block);
      const auto uniform = [&](std::size_t word) {
        return (words.at(2 * (j % 2) + word) + 0.5) * 0x1p-32;
      };
      body(scaled_[runs_[s].members[j]], k,
           detail::RotorDraws<double>{uniform(0), -std::log(uniform(1))}, sums);
    }
    return sums;
  }

  [[nodiscard]] detail::PickedOscillator<1> oscillator(std::size_t s, std::size_t /*cell*/,
                                                       std::size_t j) const {
    const std::size_t i = runs_[s].members[j];
    return {1, molecules_[i].vibration, scaled_[i].y};
  }

  void set_vibration(std::size_t s, std::size_t /*cell*/, std::size_t j, double energy,
                     const double* /*levels*/) {
    const std::size_t i = runs_[s].members[j];
    molecules_[i].vibration = energy;
    scaled_[i].e[1] = energy / unit_;
  }

  [[nodiscard]] static detail::Triangle<double> unit_strain() {
    const auto lanes = detail::unit_strain(detail::one_block_a_lane(
        CounterNoise{1}.at_step(0), detail::Words(id), detail::Words(detail::cell_block)));
    return detail::triangle_of([&](unsigned i, unsigned j) { return entry(lanes, i, j).get(0); });
  }
  [[nodiscard]] const PlainCell& random() const { return *this; }
  [[nodiscard]] std::array<double, 4> bath_normals() const { return normals(detail::bath_block); }
  [[nodiscard]] detail::Triple<double> flux_normals(std::size_t kind) const {
    const auto [x, y, z, unused] = normals(detail::flux_block(kind));
    return {x, y, z};
  }
  [[nodiscard]] std::array<double, 4> pair_normals(std::size_t s, std::size_t t) const {
    return normals(detail::pair_block(species_.ids[s], species_.ids[t]));
  }
  [[nodiscard]] std::array<detail::Variates, 1> variates(double /*expected*/) const {
    return {detail::Variates(side_, id, detail::first_exchange_block)};
  }

private:
  struct Run {
    std::vector<std::size_t> members;
    std::size_t before;
  };

  [[nodiscard]] std::array<double, 4> normals(std::uint64_t block) const {
    const auto words = side_.words(detail::Words(id), detail::Words(block));
    const auto [a, b, c, d] = detail::four_normals({words, words, words})[0].values();
    return {a.get(0), b.get(0), c.get(0), d.get(0)};
  }

  Molecules& molecules_;
  std::vector<Particle>& scaled_;
  double unit_;
  std::vector<Draw> noise_;
  detail::StreamBlocks<CounterNoise> side_{CounterNoise{1}, detail::side_step(0)};
  detail::SpeciesList<max_species> species_{};
  std::vector<Run> runs_;
};

} // namespace testing
