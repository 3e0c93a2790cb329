// The paper's two cases at the paper's sizes, on the seeds 1 to 5.

#include "support/checks.hpp"

#include <paper/analysis.hpp>

namespace testing {

TEST_CASE("case 1 gives Pr within 0.02 of 2/3 on five seeds in a row") {
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    const paper::Run run = paper::run(paper::cases[0], {.particles = {}, .dt = 0.01, .seed = seed});
    const double prandtl = fit(paper::cases[0], measured(run)).prandtl();
    MESSAGE("seed ", seed, ": Pr = ", prandtl);
    CHECK_NEAR(prandtl, 2.0 / 3, 0.02);
    CHECK(run.limit_ends == 0.0);
  }
}

TEST_CASE("1,000 quiet particles follow the closed forms as closely as 100,000 plain ones") {
  for (const paper::Case& experiment : paper::cases) {
    // The mean square of the stress and the heat flux less their closed forms from the same start.
    const auto scatter = [&](std::size_t particles, bool quiet) {
      Vector3d sums = Vector3d::Zero();
      for (std::uint64_t seed = 1; seed <= 5; ++seed) {
        const paper::Run run = paper::run(
            experiment, {.particles = particles, .dt = 0.01, .seed = seed, .quiet = quiet});
        const Moments& start = run.samples[0].moments;
        const double x = largest_eigenvalue(start.theta) / start.rt - 1;
        const double limit_ends = std::max(0.5 * std::log((1 + x) / 1.8), 0.0);
        for (const paper::Sample& sample : run.samples) {
          const double limited = std::min(sample.time, limit_ends);
          const double r =
              ((1 + x) * std::exp(-2 * limited) - 1) / x * std::exp(-4.5 * (sample.time - limited));
          sums[0] +=
              (sample.moments.theta - r * start.theta - (1 - r) * start.rt * Matrix3d::Identity())
                  .squaredNorm() /
              std::pow(start.rt, 2);
          sums[1] += (sample.moments.heat_flux - std::exp(-3 * sample.time) * start.heat_flux)
                         .squaredNorm() /
                     std::pow(start.rt, 3);
          sums[2] += 1;
        }
      }
      return Vector3d((sums / sums[2]).cwiseSqrt());
    };
    const Vector3d quiet = scatter(1000, true);
    const Vector3d plain = scatter(100'000, false);
    MESSAGE("case ", experiment.number, ": stress ", quiet[0], " for ", plain[0], ", heat flux ",
            quiet[1], " for ", plain[1]);
    CHECK((quiet[0] < plain[0] && quiet[1] < plain[1]));
  }
}

TEST_CASE("in case 2, ν goes from −1/2 to −5/4 at t = 0.255 and the stress slope is 4.12") {
  for (const char* integrator : {"forward-euler", "exact"}) {
    Mean limit_ends;
    Mean slope;
    for (std::uint64_t seed = 1; seed <= 5; ++seed) {
      const paper::Run run =
          paper::run(paper::cases[1], {.integrator = integrator, .particles = {}, .seed = seed});
      CHECK_NEAR(run.samples.front().nu, -0.5002, 1e-4);
      CHECK(run.samples.back().nu == -1.25);
      limit_ends.add(run.limit_ends.value_or(0));
      slope.add(-fit(paper::cases[1], measured(run)).stress.slope);
    }
    MESSAGE(std::string(integrator), ": limited to t = ", limit_ends.value(), ", slope ",
            slope.value());
    CHECK_NEAR(limit_ends.value(), 0.255, 0.01);
    CHECK_NEAR(slope.value(), 4.12, 0.06);
  }
}

} // namespace testing
