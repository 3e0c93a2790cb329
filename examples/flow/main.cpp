// A one-dimensional particle code on kincol's public interface.

#include "channel.hpp"
#include "references.hpp"
#include "shock.hpp"

#include <support/choices.hpp>
#include <support/command_line.hpp>
#include <support/output.hpp>

#include <algorithm>
#include <optional>

namespace {

using support::Estimate;

struct Options {
  std::string flow = "couette";
  flow::Setup setup;
  double number_density = 5e22;
  double mach = flow::measured_shock_mach;
  std::optional<double> dt;
  std::optional<std::size_t> cells;
  std::optional<std::size_t> steps;
  std::optional<std::size_t> settling_steps;
  bool uncorrected = false;
  std::string output = "output/flow";
};

void declare(CLI::App& app, Options& options) {
  using support::between;
  flow::Setup& setup = options.setup;
  app.add_option("flow", options.flow,
                 "Walls at 300 K and ±500 m/s, walls at 250 and 450 K, or a shock")
      ->check(CLI::IsMember({"couette", "fourier", "shock"}));
  app.add_option("--density", options.number_density, "Mean or upstream number density in 1/m³")
      ->check(between(1e15, 1e28));
  app.add_option("--mach", options.mach, "Of the shock")->check(between(1.2, 30));
  app.add_option("--mass", setup.gas.mass, "Of a molecule in kg; the gas is argon by default");
  app.add_option("--diameter", setup.gas.diameter, "In m");
  app.add_option("--omega", setup.gas.omega, "Exponent of the viscosity");
  app.add_option("--reference-temperature", setup.gas.reference_temperature, "In K");
  app.add_option("--alpha", setup.gas.alpha, "VSS scattering exponent");
  app.add_option("--operator", setup.op)->check(CLI::IsMember(support::operator_names));
  app.add_option("--integrator", setup.integrator)->check(CLI::IsMember(support::integrator_names));
  app.add_flag("--linear-fit", setup.linear_fit, "Use LinearFit within the cells");
  app.add_flag("--uncorrected", options.uncorrected, "Leave out the small-cell corrections");
  app.add_option("--cells", options.cells, "Default: 100, or 320 for the shock")
      ->check(between(1, 1e4));
  app.add_option("--particles", setup.particles_per_cell, "Mean or upstream count in a cell")
      ->check(between(2, 1e5));
  app.add_option("--dt", options.dt, "In s. Default: 1e-8, or to suit the shock")
      ->check(between(1e-20, 1e-3));
  app.add_option("--settling-steps", options.settling_steps, "Default: 6000, or 2000 for the shock")
      ->check(between(0, 1e12));
  app.add_option("--steps", options.steps, "To average over. Default: 20000, or 4000 for the shock")
      ->check(between(10, 1e12));
  app.add_option("--seed", setup.seed)->check(between(0, 1.8e19));
  app.add_option("--output", options.output, "Folder for the CSV file and the figure");
}

bool is_argon(const kincol::VssGas& gas) {
  return gas.mass == flow::argon.mass && gas.diameter == flow::argon.diameter &&
         gas.omega == flow::argon.omega &&
         gas.reference_temperature == flow::argon.reference_temperature &&
         gas.alpha == flow::argon.alpha;
}

/// A reference of zero means that there is none.
std::string describe(std::string_view name, const Estimate& result, std::string_view source,
                     double reference) {
  std::string line = fmt::format("{} {:.5g} ± {:.2g}", name, result.value, result.error);
  if (reference != 0) {
    line += fmt::format("  ({} {:.5g}: {:+.1f}%)", source, reference,
                        100 * (result.value / reference - 1));
  }
  fmt::print("{}\n", line);
  return line;
}

void show_channel(const Options& options) {
  const bool couette = options.flow == "couette";
  const double density = options.number_density;
  flow::DsmcCase dsmc{};
  for (const flow::DsmcCase& known : flow::dsmc_cases) {
    if (known.number_density == density && is_argon(options.setup.gas)) {
      dsmc = known;
    }
  }
  const auto result =
      flow::run_channel(options.setup, couette ? flow::couette(density) : flow::fourier(density));
  const std::string flux =
      couette ? describe("wall shear (Pa)", result.shear, "DSMC", dsmc.shear)
              : describe("wall heat flux (W/m²)", result.heat_flux, "DSMC", dsmc.heat_flux);
  const double temperature = couette ? dsmc.couette_temperature : dsmc.fourier_temperature;
  describe("centre temperature (K)", result.centre_temperature, "DSMC", temperature);
  if (result.factors_limited > 0.05) {
    fmt::print("SecondOrder's factors were limited in {:.0f}% of the collisions: lower --dt\n",
               100 * result.factors_limited);
  }
  flow::write_profile(std::filesystem::path(options.output) / (options.flow + ".csv"),
                      result.profiles);
  support::plot("examples/flow/channel.gp", options.output,
                {options.flow, options.setup.op + ": " + flux, fmt::format("{}", temperature)});
}

void show_shock(const Options& options, const flow::Shock& shock) {
  const auto result = flow::run_shock(options.setup, shock);
  const bool measured = shock.mach == flow::measured_shock_mach && is_argon(options.setup.gas);
  const double thickness = measured ? flow::measured_shock_thickness : 0.0;
  describe("density ratio", result.density_ratio, "Rankine-Hugoniot", shock.density_ratio());
  describe("temperature ratio", result.temperature_ratio, "Rankine-Hugoniot",
           shock.temperature_ratio());
  describe("thickness (upstream mean free paths)", result.thickness, "measured", thickness);
  flow::write_profile(std::filesystem::path(options.output) / "shock.csv", result.profiles);
  support::plot("examples/flow/shock.gp", options.output,
                flow::plot_arguments("shock", options.setup, shock, thickness));
}

int run(Options& options) {
  flow::Setup& setup = options.setup;
  setup.gas.validate();
  const bool is_shock = options.flow == "shock";
  const flow::Shock shock{.mach = options.mach, .number_density = options.number_density};
  if (is_shock) {
    setup = flow::suited_to(shock, setup);
  }
  setup.dt = options.dt.value_or(setup.dt);
  setup.cells = options.cells.value_or(setup.cells);
  setup.settling_steps = options.settling_steps.value_or(setup.settling_steps);
  setup.averaged_steps = options.steps.value_or(setup.averaged_steps);
  setup.small_cell_corrections = !options.uncorrected;
  setup.show_progress = true;
  std::filesystem::create_directories(options.output); // fail before the run, not after it

  if (is_shock) {
    show_shock(options, shock);
  } else {
    show_channel(options);
  }
  fmt::print("wrote {0}/{1}.csv and {0}/{1}.png\n", options.output, options.flow);
  return 0;
}

} // namespace

int main(int argc, char** argv) {
  Options options;
  return support::run_program(
      "Couette flow, Fourier flow or a normal shock, with kincol's collisions", argc, argv,
      [&](CLI::App& app) { declare(app, options); }, [&] { return run(options); });
}
