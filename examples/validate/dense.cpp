// Dense gas between walls, and the heat that its particles' noise carries.

#include "study.hpp"

#include <flow/navier_stokes.hpp>
#include <flow/plane.hpp>

namespace validate {

namespace {

constexpr double dense_gas = flow::dense_case.number_density;

/// LinearFit on 10 cells. `step` is Δt·p/μ at 300 K, and `time` is averaged over.
flow::Setup coarse(const support::Composition& gas, double density, std::size_t count, double step,
                   double time) {
  flow::Setup setup{.gas = gas, .linear_fit = true, .cells = 10, .particles_per_cell = count};
  setup.dt = step * setup.stress_time(density, 300);
  setup.settling_steps =
      static_cast<std::size_t>(2.5e-4 * std::min(density / dense_gas, 1.0) / setup.dt);
  setup.averaged_steps = static_cast<std::size_t>(time / setup.dt);
  return setup;
}

struct DenseRun {
  std::string name;
  flow::DsmcCase reference;
  /// On shear and temperature, and on the heat flux. Zero is none.
  double bound;
  double heat_bound;
  std::shared_future<flow::ChannelResult> couette;
  std::shared_future<flow::ChannelResult> fourier;
};

void report(const DenseRun& run, Findings& findings) {
  fmt::print("| {} |", run.name);
  const auto& fourier = run.fourier.get();
  for (const auto& [result, reference, bound] :
       {std::tuple{run.couette.get().shear, run.reference.shear, run.bound},
        {run.couette.get().centre_temperature, run.reference.couette_temperature, run.bound},
        {fourier.heat_flux, run.reference.heat_flux, run.heat_bound}}) {
    fmt::print(" {} |", deviation_text(result, reference));
    if (bound > 0) {
      findings.require_within(bound, result, reference, run.name);
    }
  }
  fmt::print(" {} | {:.1f}% |\n", step_warning(run.couette.get(), fourier),
             100 * fourier.collisions.mean_noise_error());
}

struct DenseCase {
  bool is_argon;
  double density;
  std::size_t count;
  /// As in coarse(), and in DenseRun.
  double step, time, bound, heat_bound;
};

Reporter book_dense(Runs& runs, const std::vector<DenseCase>& cases) {
  const support::Composition argon = flow::Setup{}.gas;
  const support::Composition nitrogen = support::composition_of("N2").with_vibration("off");
  std::vector<DenseRun> all;
  for (const auto& [is_argon, density, count, step, time, bound, heat_bound] : cases) {
    const support::Composition& gas = is_argon ? argon : nitrogen;
    const auto book = [&runs](const flow::Setup& setup, const flow::Channel& channel) {
      return runs.add([=] { return run_channel(setup, channel); });
    };
    all.push_back({fmt::format("{} | {} | {}", is_argon ? "Ar" : "N₂", step, count),
                   is_argon ? flow::dense_case : flow::navier_stokes(gas, density), bound,
                   heat_bound,
                   book(coarse(gas, density, count, step, time), flow::couette(density)),
                   book(coarse(gas, density, count, step, count == 500 ? 2 * time : time),
                        flow::fourier(density))});
  }
  return [=](Findings& findings) {
    print_table_head("Dense gas with LinearFit on 10 cells, in percent off Navier-Stokes:",
                     {"Gas", "Δt·p/μ at 300 K", "A cell", "Shear", "Couette T", "Heat flux",
                      "Step error", "Noise error"});
    for (const DenseRun& run : all) {
      report(run, findings);
    }
  };
}

} // namespace

Reporter dense(Runs& runs) {
  return book_dense(runs, {{true, dense_gas, 10'000, 13, 9e-4, 5, 5},
                           {true, dense_gas, 10'000, 26, 7e-4, 15, 15},
                           {true, 10 * dense_gas, 1000, 264, 6e-4, 0, 0}});
}

Reporter dense_long_step(Runs& runs) {
  return book_dense(
      runs, {{true, dense_gas, 500, 13, 8e-3, 3, 12}, {false, dense_gas, 500, 13, 8e-3, 3, 12}});
}

Reporter dense_small_steps(Runs& runs) {
  return book_dense(runs, {{false, dense_gas, 500, 2.6, 2e-3, 3, 8},
                           {false, dense_gas, 500, 6.5, 4e-3, 3, 8},
                           {true, dense_gas, 500, 2.6, 2e-3, 3, 8},
                           {true, dense_gas, 500, 6.5, 4e-3, 3, 8}});
}

Reporter dense_smallest_step(Runs& runs) {
  return book_dense(
      runs, {{false, dense_gas, 500, 1, 1.5e-3, 3, 8}, {true, dense_gas, 500, 1, 1.5e-3, 3, 8}});
}

Reporter quiet_dense(Runs& runs) {
  std::vector<std::pair<flow::Setup, std::shared_future<flow::ChannelResult>>> all;
  for (const auto& [count, step, time] : {std::tuple{500U, 1.0, 1e-3},
                                          {500, 2.6, 2e-3},
                                          {500, 6.5, 3e-3},
                                          {500, 13, 6e-3},
                                          {200, 2.6, 3e-3},
                                          {200, 6.5, 6e-3}}) {
    flow::Setup setup = coarse(flow::Setup{}.gas, dense_gas, count, step, time);
    setup.quiet = true;
    all.emplace_back(setup, runs.add([=] { return run_channel(setup, flow::fourier(dense_gas)); }));
  }
  return [=](Findings& findings) {
    print_table_head("Quiet steps at Kn 0.0011 on 10 cells, in percent off Navier-Stokes:",
                     {"A cell", "Δt·p/μ at 300 K", "Heat flux"});
    for (const auto& [setup, result] : all) {
      const std::string name = fmt::format("{} | {:.1f}", setup.particles_per_cell,
                                           setup.dt / setup.stress_time(dense_gas, 300));
      fmt::print("| {} | {} |\n", name,
                 deviation_text(result.get().heat_flux, flow::dense_case.heat_flux));
      if (setup.particles_per_cell == 500) {
        findings.require_within(7, result.get().heat_flux, flow::dense_case.heat_flux,
                                "quiet, " + name);
      }
    }
  };
}

Reporter noise(Runs& runs) {
  struct Run {
    int dimensions;
    double density;
    std::size_t count;
    std::shared_future<flow::PlaneResult> result;
  };
  std::vector<Run> all;
  const auto book = [&](int dimensions, double density, std::size_t count, double time) {
    const flow::Setup setup = coarse(flow::Setup{}.gas, density, count, 2.6, time);
    all.push_back({dimensions, density, count, runs.add([=]() -> flow::PlaneResult {
                     if (dimensions == 2) {
                       return run_plane(setup, flow::fourier(density));
                     }
                     const auto line = run_channel(setup, flow::fourier(density));
                     return {line.heat_flux, line.collisions};
                   })});
  };
  book(1, dense_gas, 50, 4e-3);
  book(1, dense_gas, 150, 4e-3);
  book(1, 0.4 * dense_gas, 50, 4e-3);
  book(2, 0.4 * dense_gas, 100, 5e-4);
  book(2, 0.4 * dense_gas, 400, 3e-4);
  book(2, 0.2 * dense_gas, 100, 5e-4);
  return [=](Findings& findings) {
    print_table_head("Heat that the noise carries, in percent of that by Navier-Stokes:",
                     {"Dimensions", "n (m⁻³)", "A cell", "Measured", "`mean_noise_error`"});
    for (const auto& [dimensions, density, count, future] : all) {
      const auto& [heat_flux, collisions] = future.get();
      const double estimate = 100 * collisions.mean_noise_error();
      const std::string name = fmt::format("{} | {:.2g} | {}", dimensions, density, count);
      fmt::print("| {} | {} | {:.1f} |\n", name,
                 deviation_text(heat_flux, flow::dense_case.heat_flux), estimate);
      const double ratio = deviation(heat_flux, flow::dense_case.heat_flux).value / estimate;
      findings.require(ratio > 0.5 && ratio < 2, name + ": the estimate is within a factor of two");
    }
  };
}

} // namespace validate
