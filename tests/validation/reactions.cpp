// Reactions in a uniform gas.

#include "study.hpp"
#include <flow/bath.hpp>
#include <flow/nasa_air.hpp>
#include <support/reacting_air.hpp>

namespace validate {

namespace {

using flow::BathState;

/// At each of two times, the states of independent baths.
using BathStates = std::array<std::vector<BathState>, 2>;

/// Shares the setup's cells among ten baths, and takes these numbers of steps from their start.
auto book_bath(Runs& runs, const flow::Setup& setup, const std::vector<kincol::Reaction>& reactions,
               const flow::BathStart& start, const std::array<std::size_t, 2>& steps) {
  return runs.add([=] {
    constexpr std::size_t baths = 10;
    flow::Setup one = setup;
    one.cells /= baths;
    BathStates states;
    for (one.seed = 1; one.seed <= baths; ++one.seed) {
      flow::Bath bath(one, reactions, start);
      bath.advance(steps[0]);
      states[0].push_back(bath.state());
      bath.advance(steps[1] - steps[0]);
      states[1].push_back(bath.state());
    }
    return states;
  });
}

Estimate temperature_of(const std::vector<BathState>& states) {
  return support::over_blocks(states, [](const BathState& one) { return one.temperatures[0]; });
}

struct RateEquationCase {
  std::string name;
  support::Composition gas;
  std::vector<kincol::Reaction> reactions;
  flow::BathStart start;
  /// About the time of the chemistry, and the species that is compared.
  double time;
  std::size_t species;
};

std::vector<RateEquationCase> rate_equation_cases() {
  const kincol::Reaction split{.reactants = {0, 2},
                               .products = {1, 1, 2},
                               .rate = {3e-9, -1.5, 59'500},
                               .heat = -8.2e-19,
                               .reverse_rate = {{1e-41, -1, 0}}};
  const support::Composition air = support::five_species_air().quickly_relaxing();
  return {{"O₂ in Ar, splitting",
           support::composition_of("O2:0.05,O:0,Ar:0.95").quickly_relaxing(),
           {split},
           {1e23, 8000, 8000},
           4e-6,
           1},
          {"O in Ar, recombining",
           support::composition_of("O2:0,O:0.1,Ar:0.9").quickly_relaxing(),
           {split},
           {1e25, 1500, 1500},
           1e-5,
           0},
          {"Park's air",
           air,
           kincol::gases::park_reactions(air.mixture()),
           {1e23, 8000, 8000},
           4e-6,
           4}};
}

Reporter against_rate_equations(Runs& runs) {
  std::vector<
      std::tuple<RateEquationCase, std::size_t, std::size_t, std::shared_future<BathStates>>>
      all;
  for (RateEquationCase known : rate_equation_cases()) {
    const bool is_dilute = known.gas.size() == 3;
    for (kincol::Reaction& reaction : known.reactions) {
      reaction.vibrational_help = 0;
    }
    for (const auto& [steps, size] :
         {std::pair<std::size_t, std::size_t>{64, 20}, {4, 20}, {4, 200}, {1, 200}, {1, 2000}}) {
      const flow::Setup setup{.gas = known.gas,
                              .integrator = "exact",
                              .cells = (is_dilute ? 1'000'000 : 400'000) / size,
                              .particles_per_cell = size,
                              .dt = known.time / static_cast<double>(steps)};
      all.emplace_back(known, steps, size,
                       book_bath(runs, setup, known.reactions, known.start, {steps, 3 * steps}));
    }
  }
  return [=](Findings& findings) {
    Table& table =
        findings.table("rate-equations", {"Bath", "t (s)", "Steps in t", "Particles per cell"},
                       {"T at t", "Product at t", "T at 3t", "Product at 3t"});
    for (const auto& [known, steps, size, future] : all) {
      table.row(known.name, known.time, steps, size);
      for (std::size_t i = 0; i < 2; ++i) {
        const BathState exact = integrate_rate_equations(known.gas, known.reactions, known.start,
                                                         known.time * (i == 0 ? 1 : 3));
        const auto product = [s = known.species](const BathState& state) {
          return state.number_densities[s];
        };
        const std::vector<BathState>& states = future.get().at(i);
        for (const auto& [value, reference] :
             {std::pair{temperature_of(states), exact.temperatures[0]},
              {support::over_blocks(states, product), product(exact)}}) {
          // The other rows show what long steps cost in small cells.
          table.percent(value, reference, steps * size > 500 ? 2 : unchecked);
        }
      }
    }
  };
}

Reporter against_dsmc(Runs& runs) {
  struct Known {
    flow::BathStart start;
    std::array<std::size_t, 2> steps;
    std::array<double, 2> temperatures;
  };
  constexpr double dt = 1e-8;
  std::vector<std::pair<Known, std::shared_future<BathStates>>> all;
  for (const Known& known : {Known{{1e23, 10'000, 10'000}, {100, 400}, {7908, 6629}},
                             Known{{1e23, 20'000, 20'000}, {20, 100}, {13'929, 10'317}},
                             Known{{1e23, 30'000, 300}, {20, 100}, {12'173, 8649}}}) {
    const flow::Setup setup{.gas = support::dsmc_air(),
                            .integrator = "exact",
                            .cells = 5000,
                            .particles_per_cell = 20,
                            .dt = dt};
    all.emplace_back(known,
                     book_bath(runs, setup, support::dsmc_reactions(), known.start, known.steps));
  }
  return [=](Findings& findings) {
    Table& table = findings.table(
        "air-baths", {"T at the start (K)", "T_rot = T_vib", "t (ns)", "T by DSMC (K)"},
        {"Percent off"});
    for (const auto& [known, future] : all) {
      for (std::size_t i = 0; i < 2; ++i) {
        table.row(std::lround(known.start.temperature),
                  std::lround(known.start.internal_temperature),
                  std::lround(1e9 * dt * static_cast<double>(known.steps.at(i))),
                  std::lround(known.temperatures.at(i)));
        table.percent(temperature_of(future.get().at(i)), known.temperatures.at(i), 4);
      }
    }
  };
}

/// The mean state of air that a thermostat holds at this temperature, from molecules or from atoms.
BathState settle_air(double temperature, double atoms_density, bool from_atoms, double time,
                     std::uint64_t seed) {
  support::Composition air = support::five_species_air().quickly_relaxing();
  if (from_atoms) {
    air.fractions = {0, 0, 0, 0.79, 0.21};
  }
  constexpr std::size_t steps = 400;
  const double density = atoms_density / (from_atoms ? 1 : 2);
  const std::vector<double> end =
      flow::nasa_equilibrium(temperature, 0.79 * atoms_density, 0.21 * atoms_density);
  // The cells end with 20 particles.
  const auto size = static_cast<std::size_t>(
      std::lround(20 * density / std::accumulate(end.begin(), end.end(), 0.0)));
  flow::Setup setup{.gas = air,
                    .integrator = "exact",
                    .cells = 500,
                    .particles_per_cell = size,
                    .dt = time / steps};
  setup.seed = seed;
  flow::Bath bath(setup, kincol::gases::park_reactions(air.mixture()),
                  {density, temperature, temperature});
  BathState mean{{}, std::vector<double>(5)};
  for (std::size_t step = 0; step < steps; ++step) {
    bath.advance(1);
    const BathState now = bath.state();
    bath.heat_by(temperature / now.temperatures[0]);
    const auto add = [&](double sum, double value) {
      return step < steps / 2 ? sum : sum + value * 2 / steps;
    };
    std::transform(mean.temperatures.begin(), mean.temperatures.end(), now.temperatures.begin(),
                   mean.temperatures.begin(), add);
    std::transform(mean.number_densities.begin(), mean.number_densities.end(),
                   now.number_densities.begin(), mean.number_densities.begin(), add);
  }
  return mean;
}

} // namespace

Reporter reaction_rates(Runs& runs) {
  const support::Composition gas = support::composition_of("N2,O2,NO,N,O");
  const std::vector<double> efficiencies{1, 1, 2, 5, 5};
  const std::vector<std::pair<std::string, kincol::Reaction>> kinds{
      {"O₂ + N₂ → 2 O + N₂",
       {.reactants = {1, 0},
        .products = {4, 4, 0},
        .rate = {3e-9, -1.5, 59'500},
        .heat = -8.2e-19}},
      {"O₂ + M → 2 O + M, α = 0.6",
       {.reactants = {1},
        .products = {4, 4},
        .rate = {3e-9, -1.5, 59'500},
        .heat = -8.2e-19,
        .efficiencies = efficiencies,
        .vibrational_help = 0.6}},
      {"N₂ + O → NO + N",
       {.reactants = {0, 4}, .products = {2, 3}, .rate = {1e-12, -1, 38'400}, .heat = -5.2e-19}},
      {"2 O + M → O₂ + M",
       {.reactants = {4, 4},
        .products = {1},
        .rate = {1e-41, -1, 0},
        .heat = 8.2e-19,
        .efficiencies = efficiencies}}};
  std::vector<std::pair<std::string, std::vector<std::shared_future<Estimate>>>> rows;
  for (const auto& [name, reaction] : kinds) {
    const double barrier = reaction.rate.temperature;
    for (const double coldness : barrier > 0 ? std::vector{3.0, 8.0, 15.0} : std::vector{0.0}) {
      auto& results = rows.emplace_back(fmt::format("{} | {}", name, coldness), 0).second;
      for (const std::size_t size : {5U, 20U, 200U}) {
        results.push_back(runs.add([=, one = reaction] {
          return flow::measure_rate(gas, one, barrier > 0 ? barrier / coldness : 5000, size,
                                    40'000'000 / (size + 10));
        }));
      }
    }
  }
  return [=](Findings& findings) {
    Table& table =
        findings.table("reaction-rates", {"Reaction", "θ/T"}, {"5 per cell", "20", "200"});
    for (const auto& [name, results] : rows) {
      table.row(name);
      for (const auto& result : results) {
        table.percent(result.get(), 1.0, 3);
      }
    }
  };
}

Reporter quiet_rates(Runs& runs) {
  constexpr double temperature = 4000;
  std::vector<std::pair<flow::Setup, std::shared_future<Estimate>>> all;
  for (const std::size_t count : {100U, 400U}) {
    for (const bool is_fitted : {false, true}) {
      flow::Setup setup{.linear_fit = is_fitted,
                        .quiet = true,
                        .cells = 40'000 / count,
                        .particles_per_cell = count,
                        .settling_steps = 500,
                        .averaged_steps = 2500};
      setup.dt = (is_fitted ? 2 : 0.5) * setup.stress_time(1e23, temperature);
      all.emplace_back(setup, runs.add([=] {
        return flow::measure_rate_in_flight(setup, temperature, 59'500, is_fitted ? 5 : 1);
      }));
    }
  }
  return [=](Findings& findings) {
    Table& table = findings.table("quiet-rates", {"Particles per cell", "Cells"}, {"Rate"});
    for (const auto& [setup, rate] : all) {
      table.row(setup.particles_per_cell, setup.linear_fit ? "fitted, 5 λ" : "uniform, λ");
      table.percent(rate.get(), 1, setup.particles_per_cell == 100 ? 7 : 3);
    }
  };
}

Reporter molecular_rates(Runs& runs) {
  constexpr double temperature = 8000;
  struct Case {
    bool quiet;
    std::size_t count;
    double z;
    double width;
  };
  std::vector<std::pair<Case, std::vector<std::shared_future<Estimate>>>> all;
  for (const Case& one : {Case{false, 50, 3, 3.5},
                          {false, 50, 10, 20},
                          {false, 100, 4, 7},
                          {false, 100, 10, 20},
                          {true, 50, 4, 7},
                          {true, 50, 10, 20},
                          {true, 70, 1, 3},
                          {true, 100, 2, 5},
                          {true, 100, 4, 20},
                          {true, 100, 10, 20}}) {
    auto& rates = all.emplace_back(one, 0).second;
    for (const char* name : {"N2", "O2", "CO2"}) {
      flow::Setup setup{.gas = support::composition_of(name),
                        .linear_fit = true,
                        .quiet = one.quiet,
                        .cells = 20'000 / one.count,
                        .particles_per_cell = one.count,
                        .settling_steps = 300,
                        .averaged_steps = 4000};
      setup.dt = one.z * setup.stress_time(1e23, temperature);
      rates.push_back(runs.add([=] {
        return flow::measure_rate_in_flight(setup, temperature, 14 * temperature, one.width);
      }));
    }
  }
  return [=](Findings& findings) {
    Table& table = findings.table(
        "molecular-rates", {"Steps", "Particles per cell", "Δt·p/μ", "Δx/λ"}, {"N₂", "O₂", "CO₂"});
    for (const auto& [one, rates] : all) {
      table.row(one.quiet ? "quiet" : "plain", one.count, one.z, one.width);
      for (const auto& rate : rates) {
        table.percent(rate.get(), 1, 5);
      }
    }
  };
}

Reporter heat_baths(Runs& runs) {
  return [first = against_rate_equations(runs), second = against_dsmc(runs)](Findings& findings) {
    first(findings);
    second(findings);
  };
}

Reporter air_equilibrium(Runs& runs) {
  constexpr double atoms_density = 4e24;
  std::vector<std::tuple<double, bool, std::shared_future<std::vector<BathState>>>> all;
  for (const auto& [temperature, time] :
       {std::pair{3000.0, 2e-2}, {5000.0, 1e-3}, {8000.0, 1e-4}}) {
    for (const bool from_atoms : {false, true}) {
      all.emplace_back(temperature, from_atoms, runs.add([=, at = temperature, duration = time] {
        std::vector<BathState> baths;
        for (std::uint64_t seed = 1; seed <= 10; ++seed) {
          baths.push_back(settle_air(at, atoms_density, from_atoms, duration, seed));
        }
        return baths;
      }));
    }
  }
  return [=](Findings& findings) {
    Table& table = findings.table("air-equilibrium", {"T (K)", "From"},
                                  {"N₂", "O₂", "NO", "N atoms", "O atoms", "T_rot", "T_vib"});
    for (const auto& [temperature, from_atoms, future] : all) {
      const std::vector<BathState>& baths = future.get();
      const double mean_temperature = temperature_of(baths).value;
      const std::vector<double> known =
          flow::nasa_equilibrium(mean_temperature, 0.79 * atoms_density, 0.21 * atoms_density);
      table.row(temperature, from_atoms ? "atoms" : "molecules");
      for (std::size_t s = 0; s < known.size(); ++s) {
        const bool counts = known[s] > 0.01 * std::accumulate(known.begin(), known.end(), 0.0);
        const auto density = [s](const BathState& one) { return one.number_densities[s]; };
        counts ? table.percent(support::over_blocks(baths, density), known[s], 5) : table.text("");
      }
      for (const std::size_t kind : {1U, 2U}) {
        const auto internal = [kind](const BathState& one) { return one.temperatures.at(kind); };
        table.percent(support::over_blocks(baths, internal), mean_temperature, 1);
      }
    }
  };
}

} // namespace validate
