#include "study.hpp"

#include <cylinder/flow.hpp>
#include <support/reacting_air.hpp>

namespace validate {

namespace {

using CylinderRun = std::pair<cylinder::Setup, std::shared_future<cylinder::Result>>;

CylinderRun book_cylinder(Runs& runs, cylinder::Setup setup) {
  setup.threaded = false;
  return {setup, runs.add([=] { return cylinder::run(setup); })};
}

std::string name_of(const cylinder::Setup& setup) {
  return fmt::format("{} × {} | {} | {}", setup.grid.rings, setup.grid.sectors, setup.particles,
                     setup.dt);
}

} // namespace

Reporter cylinders(Runs& runs) {
  std::vector<CylinderRun> all;
  for (const cylinder::Reference& known : std::span(cylinder::references).subspan(1)) {
    for (const std::size_t level : {2U, 1U}) {
      all.push_back(book_cylinder(runs, {.gas = cylinder::gas_named(std::string(known.gas)),
                                         .number_density = known.number_density,
                                         .grid = {24 * level, 36 * level},
                                         .particles = 37'500 * level * level,
                                         .dt = 2e-6 / static_cast<double>(level),
                                         .settling_steps = 700 * level}));
    }
  }
  return [=](Findings& findings) {
    print_table_head("The cylinder, in percent off DSMC:",
                     {"Gas", "n (m⁻³)", "Cells", "Particles", "Δt (s)", "Drag", "Heat flux"});
    for (const auto& [setup, future] : all) {
      const cylinder::Result& result = future.get();
      const cylinder::Reference known = reference_for(setup);
      const std::string name =
          fmt::format("{} | {} | {}", known.gas, setup.number_density, name_of(setup));
      fmt::print("| {} | {} | {} |\n", name, deviation_text(result.drag, known.drag),
                 deviation_text(result.heat_flux, known.heat_flux));
      if (setup.grid.rings >= 40) {
        findings.require_within(3, result.drag, known.drag, name + ": drag");
        findings.require_within(5, result.heat_flux, known.heat_flux, name + ": heat flux");
        draw(setup, result, findings.folder(),
             fmt::format("cylinder_{}_{:.0e}", known.gas, setup.number_density));
      }
    }
  };
}

Reporter quiet_cylinder(Runs& runs) {
  const cylinder::Reference& known = cylinder::references[1];
  std::array<std::vector<CylinderRun>, 2> both;
  for (std::uint64_t seed = 1; seed <= 8; ++seed) {
    both.at(seed % 2).push_back(book_cylinder(runs, {.number_density = known.number_density,
                                                     .grid = cylinder::nose(24, 6),
                                                     .particles = 12'000,
                                                     .settling_steps = 500,
                                                     .averaged_steps = 4000,
                                                     .seed = seed,
                                                     .quiet = seed % 2 == 1}));
  }
  return [=](Findings& findings) {
    print_table_head(
        "The cylinder's nose at Kn 0.01:",
        {"Step", "Heat flux, percent off DSMC", "Variance of one run's (percent squared)"});
    for (const std::vector<CylinderRun>& all : both) {
      const auto percent = [&](const CylinderRun& run) {
        return deviation(run.second.get().heat_flux, known.heat_flux);
      };
      const Estimate flux = support::over_blocks(
          all, [](const CylinderRun& run) { return run.second.get().heat_flux.value; });
      const Estimate variance = support::over_blocks(
          all, [&](const CylinderRun& run) { return std::pow(percent(run).error, 2); });
      fmt::print("| {} | {} | {:.2f} ± {:.2f} |\n", all[0].first.quiet ? "quiet" : "plain",
                 deviation_text(flux, known.heat_flux), variance.value, variance.error);
      findings.require_within(5, flux, known.heat_flux, "the heat flux of the cylinder's nose");
    }
  };
}

Reporter reentry(Runs& runs) {
  std::vector<CylinderRun> all;
  for (const std::size_t level : {2U, 1U}) {
    for (const bool reacts : {true, false}) {
      // DSMC's domain ended 0.05 m behind the centre, and its wall cells were as thin as the finer
      // rings.
      all.push_back(book_cylinder(
          runs,
          {.gas = reacts ? support::dsmc_air() : support::composition_of("air"),
           .number_density = 1e20,
           .grid = {64 * level, 10 * level, 0.45, std::acos(-0.05 / cylinder::Grid::radius), 0.05},
           .particles = 12'000 * level * level,
           .dt = 4e-7 / static_cast<double>(level),
           .settling_steps = 700 * level,
           .averaged_steps = 3000,
           .speed = 7500,
           .wall_temperature = 1000,
           .reactions = reacts ? support::dsmc_reactions() : std::vector<kincol::Reaction>{}}));
    }
  }
  return [=](Findings& findings) {
    print_table_head(
        "The cylinder in air at 7.5 km/s, in percent off DSMC:",
        {"Reactions", "Cells", "Particles", "Δt (s)", "Drag", "Heat flux", "Total heat"});
    for (const auto& [setup, future] : all) {
      const cylinder::Result& result = future.get();
      const bool reacts = !setup.reactions.empty();
      const auto [drag, heat_flux, heat] =
          reacts ? std::array{61.3, 321e3, 91.3e3} : std::array{61.4, 399e3, 111.0e3};
      const std::string name = fmt::format("{} | {}", reacts ? "on" : "off", name_of(setup));
      fmt::print("| {} | {} | {} | {} |\n", name, deviation_text(result.drag, drag),
                 deviation_text(result.heat_flux, heat_flux), deviation_text(result.heat, heat));
      if (setup.grid.rings > 64) {
        findings.require_within(2, result.drag, drag, name + ": drag");
        findings.require_within(5, result.heat_flux, heat_flux, name + ": heat flux");
        draw(setup, result, findings.folder(), reacts ? "reentry" : "reentry_frozen");
      }
    }
  };
}

Reporter dense_cylinder(Runs& runs) {
  const cylinder::Reference& known = cylinder::references[0];
  std::vector<CylinderRun> levels;
  // Each level halves the cells' sides and the step, and keeps the particles a cell.
  for (const auto& [level, time] : {std::pair{4U, 5e-4}, {2U, 1.5e-3}, {1U, 4e-3}}) {
    const double dt = 1e-6 / level;
    levels.push_back(book_cylinder(runs, {.number_density = known.number_density,
                                          .grid = cylinder::nose(16UL * level, 4UL * level),
                                          .particles = 18'000UL * level * level,
                                          .dt = dt,
                                          .settling_steps = static_cast<std::size_t>(6e-4 / dt),
                                          .averaged_steps = static_cast<std::size_t>(time / dt)}));
  }
  return [=](Findings& findings) {
    support::CsvFile file(findings.folder() / "dense_cylinder.csv",
                          "rings,heat_flux,heat_flux_error");
    print_table_head("The cylinder's nose at Kn 0.002, in percent off DSMC:",
                     {"Cells", "Particles", "Δt (s)", "Heat flux", "Noise error"});
    for (const auto& [setup, future] : levels) {
      const cylinder::Result& result = future.get();
      fmt::print("| {} | {} | {:.0f}% |\n", name_of(setup),
                 deviation_text(result.heat_flux, known.heat_flux),
                 100 * result.collisions.mean_noise_error());
      const Estimate percent = deviation(result.heat_flux, known.heat_flux);
      file.row(static_cast<double>(setup.grid.rings), percent.value, percent.error);
    }
    findings.require_within(3, levels[0].second.get().heat_flux, known.heat_flux,
                            "the finest level's heat flux");
    support::plot("examples/validate/dense_cylinder.gp", findings.folder());
  };
}

} // namespace validate
