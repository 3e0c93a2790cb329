// Flows between walls, against DSMC and against the linearised BGK solution.

#include "flow_pair.hpp"

#include <support/choices.hpp>

#include <cmath>

namespace validate {

Reporter dsmc(Runs& runs) {
  std::vector<FlowPair> pairs;
  for (const flow::DsmcCase& reference : flow::dsmc_cases) {
    for (const std::string& op : support::operator_names) {
      const bool is_dense = reference.knudsen < 0.02;
      pairs.emplace_back(runs,
                         flow::Setup{.op = op,
                                     .cells = is_dense ? 200U : 100U,
                                     .settling_steps = is_dense ? 8000U : 2500U,
                                     .averaged_steps = is_dense ? 20'000U : 15'000U},
                         reference);
    }
  }
  return [=](Findings& findings) {
    support::CsvFile file(findings.folder() / "dsmc.csv",
                          fmt::format("operator,knudsen,{}", FlowPair::csv_columns));
    print_table_head("Percent off DSMC:", FlowPair::columns_after({"Kn", "Operator"}));
    for (const FlowPair& pair : pairs) {
      const std::string& op = pair.setup().op;
      fmt::print("| {} | {} |{}\n", pair.reference().knudsen, op, pair.table_cells());
      file.row(op, pair.reference().knudsen, pair.csv_cells());
      const bool rival = op == "cubic-fp" || op == "shakhov";
      if (op.starts_with("es-") || (rival && pair.reference().knudsen < 0.1)) {
        pair.require_within(op == "es-bgk" ? 5 : 3, findings,
                            fmt::format("{} at Kn {}", op, pair.reference().knudsen));
      }
    }
    support::plot("examples/validate/dsmc.gp", findings.folder());

    print_table_head("From fluxes and gradients between the walls, at Kn 0.011:",
                     {"Operator", "Pr"});
    for (std::size_t i = 0; i < support::operator_names.size(); ++i) {
      const Estimate prandtl = pairs[i].viscosity() / pairs[i].conductivity();
      fmt::print("| {} | {:.2f} ± {:.2f} |\n", pairs[i].setup().op, prandtl.value, prandtl.error);
    }
  };
}

Reporter linearised(Runs& runs) {
  std::vector<std::shared_future<Estimate>> shears;
  shears.reserve(flow::linearised_cases.size());
  for (const flow::LinearisedCase& reference : flow::linearised_cases) {
    shears.push_back(runs.add([delta = reference.delta] {
      flow::Setup setup{.op = "bgk",
                        .cells = 50,
                        .particles_per_cell = 400,
                        .settling_steps = 2000,
                        .averaged_steps = 40'000};
      const double temperature = flow::Wall{}.temperature;
      const double speed = std::sqrt(2 * setup.gas_constant() * temperature);
      const double crossing_time = flow::Channel{}.width / speed;
      const double pressure = delta * setup.gas.viscosity_at(temperature) / crossing_time;
      const double wall_speed = 0.1 * speed;
      setup.dt = 0.02 * crossing_time;
      const auto channel =
          flow::couette(pressure / (kincol::boltzmann_constant_si * temperature), wall_speed);
      return run_channel(setup, channel).shear / Estimate{pressure * 2 * wall_speed / speed};
    }));
  }
  return [=](Findings& findings) {
    print_table_head("BGK with walls at ±0.1 vₘ:", {"δ", "S", "Linearised", "Percent off"});
    for (std::size_t i = 0; i < shears.size(); ++i) {
      const auto [delta, reference] = flow::linearised_cases.at(i);
      const Estimate shear = shears[i].get();
      fmt::print("| {} | {:.4g} | {} | {} |\n", delta, shear.value, reference,
                 deviation_text(shear, reference));
      findings.require_within(2, shear, reference, fmt::format("BGK shear at delta = {}", delta));
    }
  };
}

} // namespace validate
