// The laws of relaxation, against pairwise collisions and against DSMC.

#include "support/dsmc_relaxations.hpp"
#include "support/larsen_borgnakke.hpp"
#include "support/molecules.hpp"

namespace testing {
namespace {

/// dē/dt over k, of rotation and of vibration, at a unit density.
std::array<double, 2> library_gains(const Species& species, double temperature, double internal) {
  const auto table = detail::table_of(species);
  detail::Encounters<double, 1> gas{detail::species_in<1>(*table, 1),
                                    {1},
                                    {1},
                                    {},
                                    {internal / temperature, internal / temperature},
                                    {1 - internal / temperature, 1 - internal / temperature},
                                    {}};
  gas.set_temperatures({table->gas_constant * temperature});
  std::array<double, 2> gains{};
  for (const std::size_t kind : {detail::rotational, detail::vibrational}) {
    gains[kind] = exchange_of(gas, 0, kind, temperature, 1.0, [](auto&&...) { return 0.0; }).rate *
                  (detail::excitation(species, kind, temperature).energy -
                   detail::excitation(species, kind, internal).energy);
  }
  return gains;
}

void check_against_pairs(int collisions) {
  Species smooth = gases::nitrogen();
  smooth.vibration = {.probability = 0.05, .degrees_of_freedom = 3.5};
  Species smooth_variable = variable_nitrogen();
  smooth_variable.vibration = {.bird = Bird{9.1, 220}, .degrees_of_freedom = 2};
  for (const auto& [name, species] :
       std::vector<std::pair<std::string, Species>>{{"N2", gases::nitrogen()},
                                                    {"CO2", dsmc_carbon_dioxide()},
                                                    {"CH4", gases::methane()},
                                                    {"continuous", smooth},
                                                    {"Parker and Bird", variable_nitrogen()},
                                                    {"the same, continuous", smooth_variable}}) {
    const std::string& label = name;
    PairwiseCollisions pairs(species);
    std::array<double, 2> worst{};
    for (const double temperature : {300.0, 1000.0, 3000.0, 8000.0, 20'000.0}) {
      for (const double internal : {0.001 * temperature, 0.6 * temperature}) {
        const auto expected = pairs.gains(temperature, internal, internal, collisions);
        const auto found = library_gains(species, temperature, internal);
        for (std::size_t kind = 0; kind < 2; ++kind) {
          if (expected[kind].value() == 0) {
            continue; // so cold that no collision changed a level
          }
          // Bird's law keeps no Boltzmann distribution, and so has such a rate only at a cold
          // start.
          const double ratio =
              found[kind] / (pairs.frequency(temperature) * expected[kind].value());
          if (const double error = std::abs(expected[kind].error() / expected[kind].value());
              sigmas * error < 0.05 &&
              (kind == 0 || !species.vibration.bird || internal < 0.1 * temperature)) {
            INFO(label, " at ", temperature, " K and ", internal, " K, kind ", kind);
            // A known limit: Eq. (M15) is too fast for continuous vibration that is this hot.
            const bool is_limit = label == "the same, continuous" && kind == 1 && temperature > 1e4;
            CHECK_NEAR(ratio, is_limit ? 1.07 : 1.0, is_limit ? sigmas * error : 0.05);
            worst[kind] = worse_of(worst[kind], std::abs(ratio - 1));
          }
        }
      }
    }
    MESSAGE(name, ": worst rates off by ", 100 * worst[0], "% and ", 100 * worst[1], "%");
  }
}

TEST_CASE(
    "each law has the rate of pairwise collisions within 5%, from 300 to 20,000 K, but for one" *
    doctest::test_suite("exhaustive")) {
  check_against_pairs(2'000'000);
}

TEST_CASE("nitrogen with variable probabilities, and carbon dioxide, relax as in DSMC") {
  check_relaxations(exact_collider, 12, {0.03, 0.06, 0.06});
}

TEST_CASE("a collision number Z gives τ = Z/ν") {
  Species species = gases::nitrogen();
  species.rotation = {.degrees_of_freedom = 2, .collision_number = 5};
  species.vibration = {.collision_number = 50, .degrees_of_freedom = 3};
  const double frequency = PairwiseCollisions(species).frequency(1000);
  CHECK_NEAR(library_gains(species, 1000, 400)[0] / frequency, 600.0 / 5, 1e-9);
  CHECK_NEAR(library_gains(species, 1000, 400)[1] / frequency, 1.5 * 600 / 50, 1e-9);
}

TEST_CASE("a partner's own constants set Millikan and White's time") {
  Species trace = gases::nitrogen();
  trace.vibration = {.temperatures = {3371},
                     .millikan_white = MillikanWhite{220, 0.029, 0, {{1, 72.4, 0.015}}}};
  const Mixture mixture{trace, gases::atomic_oxygen()};
  const detail::Encounters<double, 2> gas{
      detail::species_in<2>(*detail::table_of(mixture), 3), {0, 1}, {0, 1}, {}, {1, 1}, {}, {}};
  const double pressure_time = std::exp(72.4 * (1 / std::cbrt(3000) - 0.015) - 18.42) * 101'325;
  CHECK_NEAR(millikan_white_rate(gas, 0, *trace.vibration.millikan_white, 3000.0) * pressure_time /
                 (boltzmann * 3000),
             1.0, 1e-12);
}

TEST_CASE("energies that include the zero point leave cold nitrogen cold") {
  Species species = gases::nitrogen();
  species.vibration.includes_zero_point = true;
  const Mixture gas{species, gases::argon()};
  Molecules all = in_equilibrium(gas, 10'000, 300);
  CHECK_NEAR(all[0].vibration / boltzmann, 3371.0 / 2, 1e-9);
  stir(exact_collider(gas), all, 100, 1e-5, 5);
  CHECK_STATISTIC(moments(view_of(all), gas).translational_temperature, 300,
                  300 * std::sqrt(2.0 / 30'000));
  all[0].species = 0;
  all[0].vibration = 0;
  CHECK(exact_collider(gas).collide(view_of(all), Cell{1, 1e-8, 1e23}, 0).status ==
        Status::invalid_energy);
}

TEST_CASE("another code's numbers in the wrong place are refused") {
  Species species = gases::nitrogen();
  species.omega = 0.24;
  CHECK(fails_with("add 0.5", [&] { return Mixture{species}; }));
  CHECK(fails_with("add 0.5", [] {
    return Mixture{std::vector{gases::argon(), gases::helium()},
                   {{.first = 0, .second = 1, .omega = 0.24}}};
  }));
  species = gases::nitrogen();
  species.vibration = {.temperatures = {3371}, .millikan_white = MillikanWhite{6.845, 221}};
  CHECK(fails_with("vibration.bird", [&] { return Mixture{species}; }));
}

} // namespace
} // namespace testing
