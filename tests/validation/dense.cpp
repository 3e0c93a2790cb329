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

struct DenseCase {
  bool is_argon;
  double density;
  std::size_t count;
  /// As in coarse().
  double step, time;
};

struct DenseRun {
  DenseCase given;
  flow::DsmcCase reference;
  std::shared_future<flow::ChannelResult> couette;
  std::shared_future<flow::ChannelResult> fourier;
};

Reporter book_dense(Runs& runs, const std::string& name, const std::vector<DenseCase>& cases) {
  const support::Composition argon = flow::Setup{}.gas;
  const support::Composition nitrogen = support::composition_of("N2").with_vibration("off");
  std::vector<DenseRun> all;
  for (const DenseCase& one : cases) {
    const support::Composition& gas = one.is_argon ? argon : nitrogen;
    const auto book = [&](double time, const flow::Channel& channel) {
      return runs.add([channel, setup = coarse(gas, one.density, one.count, one.step, time)] {
        return run_channel(setup, channel);
      });
    };
    all.push_back({one, one.is_argon ? flow::dense_case : flow::navier_stokes(gas, one.density),
                   book(one.time, flow::couette(one.density)),
                   book(one.count == 500 ? 3 * one.time : one.time, flow::fourier(one.density))});
  }
  return [=](Findings& findings) {
    Table& table = findings.table(name, {"Gas", "Δt·p/μ", "Particles per cell"},
                                  {"Shear", "Couette T", "Heat flux", "Step error", "Noise error"});
    for (const auto& [given, reference, couette, fourier] : all) {
      const double bound = given.density == dense_gas ? 3 : unchecked;
      table.row(given.is_argon ? "Ar" : "N2", given.step, given.count);
      table.percent(couette.get().shear, reference.shear, bound);
      table.percent(couette.get().centre_temperature, reference.couette_temperature, bound);
      table.percent(fourier.get().heat_flux, reference.heat_flux, bound);
      table.text(step_warning(couette.get(), fourier.get()));
      table.text(fmt::format("{:.1f}%", 100 * fourier.get().collisions.mean_noise_error()));
    }
  };
}

} // namespace

Reporter dense(Runs& runs) {
  return book_dense(runs, "dense",
                    {{true, dense_gas, 10'000, 13, 5e-4},
                     {true, dense_gas, 10'000, 26, 7e-4},
                     {true, 10 * dense_gas, 1000, 264, 6e-4}});
}

Reporter dense_long_step(Runs& runs) {
  return book_dense(runs, "dense-long-step",
                    {{true, dense_gas, 500, 13, 3e-3}, {false, dense_gas, 500, 13, 3e-3}});
}

Reporter dense_small_steps(Runs& runs) {
  return book_dense(runs, "dense-small-steps",
                    {{true, dense_gas, 500, 2.6, 1e-3}, {false, dense_gas, 500, 6.5, 1.5e-3}});
}

Reporter dense_smallest_step(Runs& runs) {
  return book_dense(runs, "dense-smallest-step", {{true, dense_gas, 500, 1, 5e-4}});
}

Reporter quiet_dense(Runs& runs) {
  std::vector<std::pair<flow::Setup, std::shared_future<flow::ChannelResult>>> all;
  for (const auto& [count, step, time] :
       {std::tuple{500U, 2.6, 2e-3}, {500, 13, 6e-3}, {200, 6.5, 6e-3}}) {
    flow::Setup setup = coarse(flow::Setup{}.gas, dense_gas, count, step, time);
    setup.quiet = true;
    all.emplace_back(setup, runs.add([=] { return run_channel(setup, flow::fourier(dense_gas)); }));
  }
  return [=](Findings& findings) {
    Table& table = findings.table("quiet-dense", {"Particles per cell", "Δt·p/μ"}, {"Heat flux"});
    for (const auto& [setup, result] : all) {
      table.row(setup.particles_per_cell, setup.dt / setup.stress_time(dense_gas, 300));
      table.percent(result.get().heat_flux, flow::dense_case.heat_flux, 3);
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
    Table& table = findings.table("noise", {"Dimensions", "n (m⁻³)", "Particles per cell"},
                                  {"`mean_noise_error`", "Measured"});
    for (const auto& [dimensions, density, count, future] : all) {
      const auto& [heat_flux, collisions] = future.get();
      const double estimate = 100 * collisions.mean_noise_error();
      table.row(dimensions, density, count);
      table.text(fmt::format("{:.1f}", estimate));
      table.near(deviation(heat_flux, flow::flux_with_slip(&flow::DsmcCase::heat_flux, density)),
                 estimate, estimate / 2);
    }
  };
}

} // namespace validate
