#include "study.hpp"

#include <flow/references.hpp>
#include <flow/shock.hpp>
#include <support/choices.hpp>

namespace validate {

namespace {

struct ShockRun {
  flow::Shock shock;
  flow::Setup setup;
  std::shared_future<flow::ShockResult> result;
};

ShockRun book(Runs& runs, double mach, const std::string& op) {
  const flow::Shock shock{.mach = mach};
  flow::Setup setup = suited_to(shock, {.op = op});
  setup.averaged_steps = 12'000;
  return {shock, setup, runs.add([=] { return run_shock(setup, shock); })};
}

} // namespace

Reporter shocks(Runs& runs) {
  std::vector<ShockRun> all{book(runs, 8, "es-fp")};
  for (const std::string& op : support::operator_names) {
    all.push_back(book(runs, flow::measured_shock_mach, op));
  }
  return [=](Findings& findings) {
    print_table_head(
        "Argon shocks; density and temperature behind them in percent off Rankine-Hugoniot:",
        {"Mach", "Operator", "Density", "Temperature", "Thickness / λ₁", "Measured"});
    for (const auto& [shock, setup, future] : all) {
      const flow::ShockResult& result = future.get();
      const double measured =
          shock.mach == flow::measured_shock_mach ? flow::measured_shock_thickness : 0.0;
      fmt::print("| {} | {} | {} | {} | {:.2f} ± {:.2f} | {} |\n", shock.mach, setup.op,
                 deviation_text(result.density_ratio, shock.density_ratio()),
                 deviation_text(result.temperature_ratio, shock.temperature_ratio()),
                 result.thickness.value, result.thickness.error,
                 measured > 0 ? fmt::format("{}", measured) : "");
      const std::string name = fmt::format("shock_mach{:.0f}_{}", shock.mach, setup.op);
      findings.require_within(1, result.density_ratio, shock.density_ratio(), name + " density");
      findings.require_within(1, result.temperature_ratio, shock.temperature_ratio(),
                              name + " temperature");
      flow::write_profile(findings.folder() / (name + ".csv"), result.profiles);
      if (setup.op == "es-fp") {
        support::plot("examples/flow/shock.gp", findings.folder(),
                      plot_arguments(name, setup, shock, measured));
      }
    }
  };
}

} // namespace validate
