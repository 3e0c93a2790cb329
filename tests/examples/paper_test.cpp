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
