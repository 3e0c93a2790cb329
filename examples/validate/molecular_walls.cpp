// Molecules and mixtures between walls, against DSMC.

#include "study.hpp"

#include <flow/references.hpp>

namespace validate {

namespace {

struct WallRun {
  flow::MolecularCase reference;
  flow::Setup setup;
  double bound;
  std::shared_future<flow::ChannelResult> result;
};

WallRun book(Runs& runs, const flow::MolecularCase& reference, std::size_t count, double bound) {
  flow::Setup setup{.gas = support::composition_of(std::string(reference.gas))
                               .with_vibration(std::string(reference.vibration)),
                    .cells = 60,
                    .particles_per_cell = count,
                    .dt = reference.hot > 1000 ? 6e-9 : 1.5e-8,
                    .settling_steps = 2500,
                    .averaged_steps = 4'000'000 / count};
  if (count == 1000) {
    setup.linear_fit = true;
    setup.cells = 10;
    setup.dt = 2 * setup.stress_time(reference.number_density, reference.hot > 1000 ? 2250 : 300);
    setup.averaged_steps = 10'000;
  }
  // Helium and argon conduct 2.3% too little, so the bound of 3% needs a standard error near 0.2%.
  if (count == 200 && reference.separation != 0) {
    setup.averaged_steps *= 3;
  }
  const double density = reference.number_density;
  const flow::Channel channel = reference.cold == 0
                                    ? flow::couette(density)
                                    : flow::fourier(density, reference.cold, reference.hot);
  return {reference, setup, bound, runs.add([=] { return run_channel(setup, channel); })};
}

/// Checks and describes what else is known of the flow.
std::string further(const WallRun& run, const std::string& name, Findings& findings) {
  const flow::MolecularCase& known = run.reference;
  const flow::ChannelResult& result = run.result.get();
  const auto off = [&](const char* what, const Estimate& value, double reference, double bound) {
    findings.require_within(bound, value, reference, name + ": " + what);
    return fmt::format("{} {}", what, deviation_text(value, reference));
  };
  if (known.rotational_temperature > 0) {
    return off("T_rot", result.in_middle(&flow::Bin::rotational_temperature),
               known.rotational_temperature, run.bound);
  }
  if (known.vibrational_energy > 0) {
    return off("ē_vib", result.in_middle(&flow::Bin::vibrational_energy), known.vibrational_energy,
               run.bound);
  }
  // Only the finest runs are held to a quarter of these small differences.
  const double bound = run.setup.particles_per_cell == 200 ? 25 : 100;
  if (known.temperature_gap > 0) {
    return off("T_Ar − T_He", result.in_middle([](const flow::Bin& bin) {
      return bin.temperatures[1] - bin.temperatures[0];
    }),
               known.temperature_gap, known.number_density < 1e23 ? bound : 100);
  }
  const auto helium = [](const flow::Bin& bin) { return bin.fractions[0]; };
  const Estimate hot = result.mean_over(helium, 0.8, 1.0);
  const Estimate cold = result.mean_over(helium, 0.0, 0.2);
  return off("separation", {hot.value - cold.value, hot.error + cold.error}, known.separation,
             bound);
}

Reporter reporter_of(const std::vector<WallRun>& all) {
  return [=](Findings& findings) {
    print_table_head("Between walls, in percent off DSMC:",
                     {"Gas", "Flow", "n (m⁻³)", "A cell", "Shear or heat flux", "T", "Also"});
    for (const WallRun& run : all) {
      const flow::MolecularCase& known = run.reference;
      const flow::ChannelResult& result = run.result.get();
      const std::string name =
          fmt::format("{} | {} | {} | {}{}", fmt::join(run.setup.gas.names, ", "),
                      known.cold == 0    ? "Couette"
                      : known.hot > 1000 ? "hot Fourier"
                                         : "Fourier",
                      known.number_density, run.setup.particles_per_cell,
                      run.setup.linear_fit ? ", `LinearFit`" : "");
      const Estimate flux = known.cold == 0 ? result.shear : result.heat_flux;
      const Estimate temperature = result.in_middle(&flow::Bin::cross_temperature);
      findings.require_within(run.bound, flux, known.flux, name + ": flux");
      findings.require_within(run.bound, temperature, known.temperature, name + ": temperature");
      fmt::print("| {} | {} | {} | {} |\n", name, deviation_text(flux, known.flux),
                 deviation_text(temperature, known.temperature), further(run, name, findings));
    }
  };
}

} // namespace

Reporter nitrogen_walls(Runs& runs) {
  std::vector<WallRun> all;
  for (const flow::MolecularCase& reference : std::span(flow::molecular_cases).first(5)) {
    all.push_back(book(runs, reference, 200, 2.5));
    all.push_back(book(runs, reference, 20, 4));
    if (reference.number_density == 1e23) {
      all.push_back(book(runs, reference, 1000, 4));
    }
  }
  return reporter_of(all);
}

Reporter mixture_walls(Runs& runs) {
  std::vector<WallRun> all;
  for (const flow::MolecularCase& reference : std::span(flow::molecular_cases).subspan(5)) {
    all.push_back(book(runs, reference, 200, reference.hot > 1000 ? 2.5 : 3));
    all.push_back(book(runs, reference, 50, 4));
    all.push_back(book(runs, reference, 20, 5));
  }
  return reporter_of(all);
}

} // namespace validate
