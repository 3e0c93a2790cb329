// A short form of the study `names`, on cases that are drawn at random.

#include "support/checks.hpp"

#include <flow/green_kubo.hpp>

#include <random>

namespace testing {
namespace {

flow::Setup small_cells(const support::Composition& gas, std::size_t count) {
  return {.gas = gas,
          .cells = 20'000 / count,
          .particles_per_cell = count,
          .settling_steps = 10,
          .averaged_steps = 80};
}

TEST_CASE("under any names, a gas in cells of 20 has the transport that it has under one") {
  std::mt19937_64 engine(1);
  for (int trial = 0; trial < 8; ++trial) {
    const support::Composition pure = engine() % 2 == 0
                                          ? support::composition_of(flow::argon)
                                          : support::composition_of("N2").with_vibration("off");
    flow::Setup setup = small_cells(pure, 20);
    setup.op = engine() % 2 == 0 ? "es-fp" : "es-bgk";
    setup.linear_fit = engine() % 2 == 0;
    const double z = std::array{0.3, 1.0, 4.0}.at(engine() % 3);
    std::vector<double> shares(2 + engine() % 7);
    const auto names = static_cast<double>(shares.size());
    std::fill(shares.begin(), shares.end(), engine() % 3 == 0 ? 0.02 : 1 / names);
    shares[0] = 1 - (names - 1) * shares[1];
    INFO(setup.op, ", fitted ", setup.linear_fit, ", z ", z, ", ", names, " names of ", shares[1]);

    const flow::Coefficients one = green_kubo(setup, 300, z);
    setup.gas = pure.under_names(shares);
    const flow::Coefficients many = green_kubo(setup, 300, z);
    for (const auto member : {&flow::Coefficients::viscosity, &flow::Coefficients::conductivity}) {
      CHECK_NEAR((many.*member).value, (one.*member).value,
                 0.02 + sigmas * std::hypot((many.*member).error, (one.*member).error));
    }
    CHECK_NEAR(many.diffusion.value, 1.0, 0.03 + sigmas * many.diffusion.error);
  }
}

TEST_CASE("cells that are too small for 3% are reported, and those that are right are not") {
  const support::Composition gas =
      support::composition_of(flow::argon).under_names({0.25, 0.25, 0.25, 0.25});
  for (const auto& [count, z, is_wrong] : {std::tuple{7U, 0.3, true},
                                           {30U, 0.3, false},
                                           {12U, 4.0, true},
                                           {100U, 4.0, false},
                                           {50U, 13.0, true}}) {
    const std::size_t size = count;
    CAPTURE(size);
    const flow::Coefficients found = green_kubo(small_cells(gas, count), 300, z);
    const double off = std::abs(found.conductivity.value - 1);
    CHECK((is_wrong ? off > 0.03 : off < 0.03 + sigmas * found.conductivity.error));
    CHECK((is_wrong ? found.undersampled > 0.7 : found.undersampled < 0.05));
  }
}

} // namespace
} // namespace testing
