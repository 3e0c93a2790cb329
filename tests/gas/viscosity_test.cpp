#include "support/cases.hpp"

namespace testing {

TEST_CASE("VSS argon has its published viscosity") {
  CHECK_NEAR(argon.viscosity_at(273.15), 2.178e-5, 0.0005e-5);
  VssGas soft = argon;
  soft.alpha = 1.4;
  CHECK_NEAR(soft.viscosity_at(273.15), 2.116e-5, 0.0005e-5);
  CHECK_NEAR(soft.viscosity_at(2731.5) / soft.viscosity_at(273.15), std::pow(10, 0.81), 1e-12);
}

TEST_CASE("with a gas, the stress of every operator decays at the rate p/μ") {
  constexpr double temperature = 900;
  constexpr double density = 5e22;
  const double speed = std::sqrt(argon_r * temperature);
  const Velocities unit = skewed_gas(100'000, 0.6, Vector3d::Zero());
  Velocities before = unit;
  for (Vector3d& velocity : before) {
    velocity *= speed;
  }
  const double actual = temperature * moments(store_of(unit)).rt;
  const double dt =
      0.7 * 2.178e-5 * std::pow(actual / 273.15, 0.81) / (density * boltzmann_constant_si * actual);

  for_each_operator([&](const auto& op, const Rates& rates) {
    Report report;
    Velocities after =
        stepped(argon_collider(op), before, Cell{.dt = dt, .number_density = density}, &report);
    for (Vector3d& velocity : after) {
      velocity /= speed;
    }
    check_decay(unit, after, std::exp(-0.7), std::exp(-0.7 * rates.heat_flux / rates.stress));
    CHECK_NEAR(report.dt_over_tau * rates.stress, 0.7, 0.7 * 0.0005 / 2.178);
  });
}

TEST_CASE("a power-law gas works in other units, and with ω above 1") {
  const Collider collider{Bgk{}, Exact{},
                          PowerLawGas{.mass = 2,
                                      .viscosity = 3,
                                      .omega = 1.2,
                                      .reference_temperature = 5,
                                      .boltzmann_constant = 1},
                          CounterNoise{1}};
  Report report;
  // Θ = diag(120, 0, 0), so RT = 40 and T = 80.
  stepped(collider, {Vector3d(std::sqrt(60.0), 0, 0), Vector3d(-std::sqrt(60.0), 0, 0)},
          Cell{.dt = 0.01, .number_density = 7}, &report);
  CHECK_NEAR(report.dt_over_tau, 0.01 * 7 * 80 / (3 * std::pow(16, 1.2)), 1e-14);
}

TEST_CASE("a bad parameter throws when the collider is built, naming the value and the range") {
  const auto refuses = [](const auto& op, const auto& gas, const char* message) {
    CHECK_THROWS_WITH_AS((Collider{op, Exact{}, gas, CounterNoise{1}}), doctest::Contains(message),
                         std::invalid_argument);
  };
  const auto argon_with = [](double VssGas::*member, double value) {
    VssGas gas = argon;
    gas.*member = value;
    return gas;
  };
  refuses(EsFp{FixedNu{1.0}}, argon, "FixedNu::value is 1, but must be below 1");
  refuses(EsFp{AdaptiveNu{std::nan("")}}, argon, "AdaptiveNu::value is nan");
  refuses(EsBgk{FixedNu{2.5}}, argon, "is 2.5");
  refuses(Fp{}, FixedTau{0.0}, "FixedTau::value is 0, but must be positive");
  refuses(Fp{}, argon_with(&VssGas::mass, -6.63e-26), "mass is -6.63e-26");
  refuses(Fp{}, argon_with(&VssGas::diameter, 0), "diameter is 0");
  refuses(Fp{}, argon_with(&VssGas::omega, 2.5), "omega is 2.5, but must be from 0.5 to 2");
  refuses(Fp{}, argon_with(&VssGas::reference_temperature, 0), "reference_temperature is 0");
  refuses(Fp{}, argon_with(&VssGas::alpha, 0), "alpha is 0");
  refuses(Fp{}, argon_with(&VssGas::boltzmann_constant, 0), "boltzmann_constant is 0");
  refuses(Fp{}, PowerLawGas{.mass = 1, .viscosity = 0, .omega = 1, .reference_temperature = 1},
          "viscosity is 0");
}

} // namespace testing
