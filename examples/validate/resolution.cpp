// What coarse cells, few particles and large steps cost in accuracy, for ES-FP at Kn 0.011.

#include "flow_pair.hpp"

namespace validate {

namespace {

constexpr const flow::DsmcCase& densest = flow::dsmc_cases[0];

const char* profile_name(const flow::Setup& setup) {
  return setup.linear_fit ? "`LinearFit`" : "uniform";
}

} // namespace

Reporter coarse_cells(Runs& runs) {
  std::vector<FlowPair> pairs;
  for (const std::size_t cells : {50U, 20U, 10U, 5U}) {
    for (const bool linear_fit : {false, true}) {
      const flow::Setup setup{.linear_fit = linear_fit,
                              .cells = cells,
                              .particles_per_cell = 10'000 / cells,
                              .dt = 6e-8,
                              .settling_steps = 2000,
                              .averaged_steps = linear_fit && cells == 10 ? 60'000U : 15'000U};
      pairs.emplace_back(runs, setup, densest);
    }
  }
  return [=](Findings& findings) {
    print_table_head("Coarse cells, with Δt = 6e-8 s and 10,000 particles; percent off DSMC:",
                     FlowPair::columns_after({"Cells", "Δx/λ", "Profile"}));
    for (const FlowPair& pair : pairs) {
      const flow::Setup& setup = pair.setup();
      fmt::print("| {} | {:.2g} | {} |{}\n", setup.cells,
                 1 / (densest.knudsen * static_cast<double>(setup.cells)), profile_name(setup),
                 pair.table_cells());
      if (setup.linear_fit && setup.cells == 10) {
        pair.require_within(3, findings, "LinearFit on 10 cells");
      }
    }
  };
}

Reporter large_steps(Runs& runs) {
  std::vector<FlowPair> pairs;
  for (const char* op : {"es-fp", "es-bgk"}) {
    for (const double dt : {3e-8, 6e-8, 1.2e-7, 2.4e-7}) {
      const flow::Setup setup{.op = op,
                              .linear_fit = true,
                              .cells = 20,
                              .particles_per_cell = 500,
                              .dt = dt,
                              .settling_steps = 3000};
      pairs.emplace_back(runs, setup, densest);
    }
  }
  return [=](Findings& /*findings*/) {
    std::vector<std::string> columns =
        FlowPair::columns_after({"Operator", "Δt (s)", "Δt·p/μ at 300 K"});
    columns.emplace_back("Warning");
    print_table_head("Large steps, with LinearFit on 20 cells; percent off DSMC:", columns);
    for (const FlowPair& pair : pairs) {
      const flow::Setup& setup = pair.setup();
      fmt::print("| {} | {} | {:.1f} |{} {} |\n", setup.op, setup.dt,
                 setup.dt / setup.stress_time(densest.number_density, 300), pair.table_cells(),
                 pair.warning());
    }
  };
}

Reporter few_particles(Runs& runs) {
  std::vector<FlowPair> pairs;
  for (const std::size_t count : {5U, 10U, 20U, 50U, 200U}) {
    for (const bool corrected : {false, true}) {
      const std::size_t particle_steps = corrected && count == 20 ? 20'000'000 : 3'000'000;
      pairs.emplace_back(runs,
                         flow::Setup{.small_cell_corrections = corrected,
                                     .particles_per_cell = count,
                                     .averaged_steps = particle_steps / count},
                         densest);
    }
  }
  for (const std::size_t count : {20U, 50U}) {
    pairs.emplace_back(runs,
                       flow::Setup{.linear_fit = true,
                                   .particles_per_cell = count,
                                   .averaged_steps = 6'000'000 / count},
                       densest);
  }
  return [=](Findings& findings) {
    support::CsvFile file(findings.folder() / "few_particles.csv",
                          fmt::format("corrections,count,{}", FlowPair::csv_columns));
    std::vector<std::string> columns = FlowPair::columns_after({"Particles a cell", "Corrections"});
    columns.insert(columns.end(), {"μ", "κ"});
    print_table_head("Few particles, on 100 cells; percent off DSMC, and off the gas's μ and κ:",
                     columns);
    for (const FlowPair& pair : pairs) {
      const flow::Setup& setup = pair.setup();
      const char* corrections = setup.small_cell_corrections ? "on" : "off";
      if (setup.linear_fit) {
        corrections = "on with `LinearFit`";
      }
      fmt::print("| {} | {} |{} {} | {} |\n", setup.particles_per_cell, corrections,
                 pair.table_cells(), deviation_text(pair.viscosity(), 1.0),
                 deviation_text(pair.conductivity(), 1.5));
      file.row(corrections, static_cast<double>(setup.particles_per_cell), pair.csv_cells());
      if (setup.small_cell_corrections && setup.particles_per_cell == 20) {
        pair.require_within(3, findings, "20 particles a cell");
      }
    }
    support::plot("examples/validate/few_particles.gp", findings.folder());
  };
}

Reporter cost(Runs& runs) {
  struct Timed {
    Estimate shear;
    double seconds;
  };
  std::vector<std::pair<flow::Setup, std::shared_future<Timed>>> all;
  for (const auto& [integrator, linear_fit] :
       {std::pair{"exact", false}, {"second-order", false}, {"second-order", true}}) {
    for (const auto& [cells, dt] :
         {std::pair{300U, 2e-9}, {100U, 6e-9}, {30U, 2e-8}, {10U, 6e-8}}) {
      // The same particles and the same span of time, so the same noise.
      const auto steps = [step = dt](double time) { return static_cast<std::size_t>(time / step); };
      const flow::Setup setup{.integrator = integrator,
                              .linear_fit = linear_fit,
                              .cells = cells,
                              .particles_per_cell = 15'000 / cells,
                              .dt = dt,
                              .settling_steps = steps(5e-5),
                              .averaged_steps = steps(1e-4)};
      all.emplace_back(setup, runs.add([=] {
        const double start = thread_seconds();
        const Estimate shear = run_channel(setup, flow::couette(densest.number_density)).shear;
        return Timed{shear, thread_seconds() - start};
      }));
    }
  }
  return [=](Findings& findings) {
    support::CsvFile file(findings.folder() / "cost.csv", "method,cells,seconds,shear,shear_error");
    print_table_head(
        "Couette flow, 15,000 particles for 0.15 ms:",
        {"Integrator", "Profile", "Cells", "Δt (s)", "Run time (s)", "Shear, percent off DSMC"});
    for (const auto& [setup, future] : all) {
      const auto [shear, seconds] = future.get();
      fmt::print("| {} | {} | {} | {} | {:.1f} | {} |\n", setup.integrator, profile_name(setup),
                 setup.cells, setup.dt, seconds, deviation_text(shear, densest.shear));
      const Estimate percent = deviation(shear, densest.shear);
      file.row(setup.linear_fit ? "linear-fit" : setup.integrator, static_cast<double>(setup.cells),
               seconds, percent.value, percent.error);
    }
    support::plot("examples/validate/cost.gp", findings.folder());
  };
}

} // namespace validate
