// A short version of the validation: its bounds, plus the standard errors of these short runs.

#include "support/checks.hpp"

#include <flow/channel.hpp>
#include <flow/references.hpp>
#include <flow/shock.hpp>
#include <flow/uniform.hpp>

namespace testing {

namespace {

void check_percent(const support::Estimate& result, double reference, double percent) {
  CHECK_NEAR(result.value, reference, reference * percent / 100 + sigmas * result.error);
}

void check_against_dsmc(const flow::Setup& setup, const flow::DsmcCase& dsmc, double percent) {
  const auto couette = run_channel(setup, flow::couette(dsmc.number_density));
  check_percent(couette.shear, dsmc.shear, percent);
  check_percent(couette.centre_temperature, dsmc.couette_temperature, percent);
  const auto fourier = run_channel(setup, flow::fourier(dsmc.number_density));
  check_percent(fourier.heat_flux, dsmc.heat_flux, percent);
  check_percent(fourier.centre_temperature, dsmc.fourier_temperature, percent);
}

} // namespace

TEST_CASE("at Δt = 2τ, SecondOrder has the gas's viscosity and conductivity, and Exact has not") {
  flow::Setup setup{
      .cells = 1, .particles_per_cell = 2000, .settling_steps = 100, .averaged_steps = 10'000};
  setup.dt = 9 * setup.stress_time(flow::uniform_density, flow::uniform_temperature);
  check_percent(measure_viscosity(setup), 1.0, 2);
  check_percent(measure_conductivity(setup), 1.5, 2);
  setup.integrator = "exact";
  check_percent(measure_viscosity(setup), 4.5 / std::tanh(4.5), 2);
  check_percent(measure_conductivity(setup), 1.5 * 3 / std::tanh(3), 2);
}

TEST_CASE("ES-FP and ES-BGK match DSMC at Kn 0.053") {
  flow::Setup setup{.cells = 50,
                    .particles_per_cell = 100,
                    .dt = 2e-8,
                    .settling_steps = 1000,
                    .averaged_steps = 8000};
  check_against_dsmc(setup, flow::dsmc_cases[1], 3);
  setup.op = "es-bgk";
  check_against_dsmc(setup, flow::dsmc_cases[1], 5);
}

TEST_CASE("LinearFit matches DSMC at Kn 0.011 on 10 cells") {
  check_against_dsmc({.linear_fit = true,
                      .cells = 10,
                      .particles_per_cell = 500,
                      .dt = 6e-8,
                      .settling_steps = 1000,
                      .averaged_steps = 15'000},
                     flow::dsmc_cases[0], 3);
}

TEST_CASE("20 particles a cell match DSMC at Kn 0.011") {
  check_against_dsmc({.particles_per_cell = 20, .averaged_steps = 80'000}, flow::dsmc_cases[0], 3);
}

TEST_CASE("a Mach 8 shock ends in the Rankine-Hugoniot state") {
  const flow::Shock shock{.mach = 8};
  const auto result = run_shock(suited_to(shock, {.particles_per_cell = 30}), shock);
  check_percent(result.density_ratio, 256.0 / 67, 1);
  check_percent(result.temperature_ratio, 319.0 * 67 / 1024, 1);
}

} // namespace testing
