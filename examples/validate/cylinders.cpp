#include "study.hpp"

#include <cylinder/flow.hpp>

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
      all.push_back(book_cylinder(runs, {.gas = std::string(known.gas),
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
          fmt::format("{} | {} | {}", setup.gas, setup.number_density, name_of(setup));
      fmt::print("| {} | {} | {} |\n", name, deviation_text(result.drag, known.drag),
                 deviation_text(result.heat_flux, known.heat_flux));
      if (setup.grid.rings >= 40) {
        findings.require_within(3, result.drag, known.drag, name + ": drag");
        findings.require_within(5, result.heat_flux, known.heat_flux, name + ": heat flux");
        draw(setup, result, findings.folder(),
             fmt::format("cylinder_{}_{:.0e}", setup.gas, setup.number_density));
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
