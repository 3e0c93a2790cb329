// Dense argon between walls, and the cylinder.

#include "study.hpp"

#include <cylinder/flow.hpp>
#include <flow/references.hpp>

namespace validate {

Reporter dense(Runs& runs) {
  struct Run {
    flow::Setup setup;
    double density;
    double bound;
    std::shared_future<flow::ChannelResult> couette;
    std::shared_future<flow::ChannelResult> fourier;
  };
  const flow::DsmcCase& known = flow::dense_case;
  std::vector<Run> all;
  const auto book = [&](const char* op, double density, double dt, std::size_t count,
                        std::size_t steps, double bound) {
    const flow::Setup setup{.op = op,
                            .linear_fit = true,
                            .cells = 10,
                            .particles_per_cell = count,
                            .dt = dt,
                            .settling_steps = static_cast<std::size_t>(3e-4 / dt),
                            .averaged_steps = steps};
    all.push_back({setup, density, bound,
                   runs.add([=] { return run_channel(setup, flow::couette(density)); }),
                   runs.add([=] { return run_channel(setup, flow::fourier(density)); })});
  };
  book("es-fp", known.number_density, 3e-8, 10'000, 30'000, 5);
  book("es-fp", known.number_density, 6e-8, 10'000, 12'000, 15);
  book("es-fp", known.number_density, 3e-8, 1000, 30'000, 0);
  book("es-fp", known.number_density, 6e-8, 1000, 30'000, 0);
  book("es-bgk", known.number_density, 6e-8, 1000, 30'000, 0);
  book("es-fp", 10 * known.number_density, 6e-8, 1000, 10'000, 0);
  return [=](Findings& findings) {
    print_table_head(
        "Dense argon with LinearFit on 10 cells, in percent off Navier-Stokes:",
        {"Operator", "Δt·p/μ at 300 K", "A cell", "Shear", "Couette T", "Heat flux", "Warning"});
    for (const auto& [setup, density, bound, couette, fourier] : all) {
      const std::string name =
          fmt::format("{} | {:.0f} | {}", setup.op, setup.dt / setup.stress_time(density, 300),
                      setup.particles_per_cell);
      fmt::print("| {} |", name);
      for (const auto& [result, reference] :
           {std::pair{couette.get().shear, known.shear},
            {couette.get().centre_temperature, known.couette_temperature},
            {fourier.get().heat_flux, known.heat_flux}}) {
        fmt::print(" {} |", deviation_text(result, reference));
        if (bound > 0) {
          findings.require_within(bound, result, reference, name);
        }
      }
      fmt::print(" {} |\n", step_warning(couette.get(), fourier.get()));
    }
  };
}

Reporter cylinders(Runs& runs) {
  std::vector<std::pair<cylinder::Setup, std::shared_future<cylinder::Result>>> all;
  const auto book = [&](const cylinder::Setup& setup) {
    all.emplace_back(setup, runs.add([=] { return cylinder::run(setup); }));
  };
  for (const cylinder::Reference& known : cylinder::references) {
    cylinder::Setup fine{.gas = std::string(known.gas),
                         .number_density = known.number_density,
                         .grid = {48, 72},
                         .particles = 150'000,
                         .settling_steps = 1400,
                         .threaded = false};
    if (known.number_density > 1e21) {
      // Wide sectors keep the particles' noise from stirring the thin boundary layer.
      fine.grid = {64, 18};
      fine.particles = 450'000;
      fine.dt = 7e-7;
      fine.settling_steps = 1700;
      fine.averaged_steps = 2000;
    }
    cylinder::Setup coarse = fine;
    coarse.grid = {fine.grid.rings / 2, fine.grid.sectors / 2};
    coarse.particles /= 4;
    coarse.dt *= 2;
    coarse.settling_steps /= 2;
    book(fine);
    book(coarse);
  }
  book({.gas = "air",
        .number_density = 8.6e19,
        .dt = 2e-6,
        .settling_steps = 700,
        .averaged_steps = 1200,
        .threaded = false});
  return [=](Findings& findings) {
    print_table_head("The cylinder, in percent off DSMC:",
                     {"Gas", "n (m⁻³)", "Cells", "Particles", "Δt (s)", "Drag", "Heat flux"});
    for (const auto& [setup, future] : all) {
      const cylinder::Result& result = future.get();
      const cylinder::Reference known = reference_for(setup);
      const bool fine = setup.grid.rings >= 40;
      if (fine) {
        draw(setup, result, findings.folder(),
             fmt::format("cylinder_{}_{:.0e}", setup.gas, setup.number_density));
      }
      if (known.drag == 0) {
        continue;
      }
      const std::string name =
          fmt::format("{} | {} | {} × {} | {} | {}", setup.gas, setup.number_density,
                      setup.grid.rings, setup.grid.sectors, setup.particles, setup.dt);
      fmt::print("| {} | {} | {} |\n", name, deviation_text(result.drag, known.drag),
                 deviation_text(result.heat_flux, known.heat_flux));
      if (fine) {
        findings.require_within(3, result.drag, known.drag, name + ": drag");
        findings.require_within(5, result.heat_flux, known.heat_flux, name + ": heat flux");
      }
    }
  };
}

} // namespace validate
