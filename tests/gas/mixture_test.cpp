#include "support/molecules.hpp"

namespace testing {

TEST_CASE("a mixture has the coefficients of Chapman and Enskog's first approximation") {
  // By quadrature of the brackets, at 300 K: the first species' share, μ, κ and n·D.
  const auto check = [](const Mixture& gas, double x, double viscosity, double conductivity,
                        double diffusion) {
    const Transport found = gas.transport(300, {x, 1 - x});
    CHECK_NEAR(found.viscosity / viscosity, 1.0, 1e-4);
    CHECK_NEAR(found.monatomic_conductivity / conductivity, 1.0, 1e-4);
    CHECK_NEAR(gas.diffusion_coefficient(0, 1, 300, 1e21) / diffusion, 1.0, 1e-4);
  };
  const Mixture noble{gases::helium(), gases::argon()};
  check(Mixture{gases::nitrogen(), gases::oxygen()}, 0.79, 1.8360e-5, 0.019832, 0.5182);
  check(noble, 0.01, 2.2835e-5, 0.018254, 1.6271);
  check(noble, 0.5, 2.2889e-5, 0.050703, 1.6271);
  check(noble, 0.99, 2.0047e-5, 0.15056, 1.6271);
}

TEST_CASE("a pair's own numbers take the place of the means") {
  const std::vector species{gases::helium(), gases::argon()};
  const Mixture wide{species, {{.first = 1, .second = 0, .diameter = 2.30e-10 + 4.11e-10}}};
  CHECK_NEAR(wide.diffusion_coefficient(0, 1, 300, 1e21), 1.6271 / 4, 1e-4);
  CHECK_NEAR(wide.pair(0, 1).omega, (0.66 + 0.81) / 2, 1e-15);
}

TEST_CASE("the ready-made gases have their measured viscosity at 273 K") {
  using namespace gases;
  // In 1e-5 Pa·s, from Bird (1994), appendix A.
  for (const auto& [species, viscosity] : {std::pair{nitrogen(), 1.656},
                                           {oxygen(), 1.919},

                                           {carbon_dioxide(), 1.380},
                                           {methane(), 1.024},
                                           {gases::argon(), 2.117},
                                           {helium(), 1.865},
                                           {xenon(), 2.107}}) {
    CHECK_NEAR(species.viscosity_at(273.15) * 1e5 / viscosity, 1.0, 0.01);
  }
  // Its spheres are fitted to hot air, and not to this.
  CHECK_NEAR(nitric_oxide().viscosity_at(273.15) / 1.774e-5, 0.98, 0.01);
}

TEST_CASE("a bad species or pair is refused by name") {
  const auto refuses = [](const char* words, const auto& spoil) {
    Species gas = gases::nitrogen();
    spoil(gas);
    CHECK_MESSAGE(fails_with(words, [&] { Mixture{gas}; }), words);
  };
  refuses("degrees_of_freedom is 1", [](Species& s) { s.rotation.degrees_of_freedom = 1; });
  refuses("rotation.probability is 5", [](Species& s) { s.rotation.probability = 5; });
  refuses("more than one law", [](Species& s) { s.rotation.parker = Parker{18, 91}; });
  refuses("no degrees of freedom or temp", [](Species& s) { s.vibration.temperatures.clear(); });
  refuses("b = -(B + 6.894)/A", [](Species& s) {
    s.vibration = {.temperatures = {3371}, .millikan_white = MillikanWhite{220, -12.27}};
  });
  refuses("vibrational temperature is 0", [](Species& s) { s.vibration.temperatures = {0}; });
  refuses("at most 32", [](Species& s) { s.vibration.temperatures.assign(33, 900); });
  CHECK(fails_with("33", [] { Mixture{std::vector(33, gases::argon())}; }));
  CHECK(fails_with("species 0 and 2", [] { Mixture(std::vector(2, gases::argon()), {{0, 2}}); }));
}

TEST_CASE("the samplers give Boltzmann's energies, and moments finds their temperatures") {
  const Mixture gas{gases::nitrogen(), gases::methane()};
  Molecules all = in_equilibrium(gas, 200'000, 1000);
  sample_internal_energies(view_of(all), gas, 500, 2000, CounterNoise{2});
  const auto rotation = [](const Molecule& m) { return m.rotation / boltzmann; };
  CHECK_MEAN(mean_of(all, rotation, 0), 500);
  CHECK_MEAN(mean_of(all, rotation, 1), 750);
  CHECK_MEAN(mean_of(
                 all, [](const Molecule& m) { return m.levels[0]; }, 0),
             1 / std::expm1(3371.0 / 2000));
  CHECK_MEAN(mean_of(
                 all, [](const Molecule& m) { return m.levels[8]; }, 1),
             1 / std::expm1(4344.0 / 2000));
  // Each kind has a heat capacity of more than k.
  const Moments found = moments(view_of(all), gas);
  const double error = 1 / std::sqrt(200'000.0);
  CHECK_STATISTIC(found.translational_temperature / 1000, 1.0, error);
  CHECK_STATISTIC(found.rotational_temperature / 500, 1.0, error);
  CHECK_STATISTIC(found.vibrational_temperature / 2000, 1.0, error);

  Molecules pair(2);
  pair[0].velocity.x() = 2;
  pair[0].rotation = 3;
  CHECK_NEAR(moments(view_of(pair)).rotational_flux.x(), 3.0, 1e-15);
}

} // namespace testing
