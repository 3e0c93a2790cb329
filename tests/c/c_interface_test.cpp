#include "support/cases.hpp"

#include <kincol/c/kincol.h>

#include <memory>

namespace testing {

namespace {

using CCollider = std::unique_ptr<kincol_collider, decltype(&kincol_destroy)>;

kincol_settings argon_settings() {
  kincol_settings settings{};
  settings.seed = 1;
  settings.mass = argon.mass;
  settings.diameter = argon.diameter;
  settings.omega = argon.omega;
  settings.reference_temperature = argon.reference_temperature;
  return settings;
}

CCollider create(const kincol_settings& settings) {
  return {kincol_create(&settings), kincol_destroy};
}

kincol_particles describe(Velocities& velocities) {
  kincol_particles particles{};
  particles.vx = &velocities[0].x();
  particles.vy = &velocities[0].y();
  particles.vz = &velocities[0].z();
  particles.stride = sizeof(Vector3d);
  particles.count = velocities.size();
  return particles;
}

constexpr kincol_cell c_cell{7, 1e-9, 5e22, 0};

bool error_says(const char* text) {
  return std::string(kincol_last_error()).find(text) != std::string::npos;
}

} // namespace

TEST_CASE("the C interface gives what the C++ interface gives, on each layout") {
  const Velocities before = maxwellian_gas(50, 300 * argon_r);
  Report expected;
  const Velocities after = stepped(argon_collider(), before, Cell{7, 1e-9, 5e22}, &expected);
  const CCollider collider = create(argon_settings());
  const auto check = [&](const kincol_particles& particles, const auto& velocity_of) {
    kincol_report report{};
    REQUIRE(kincol_collide(collider.get(), &particles, &c_cell, 0, &report) == KINCOL_OK);
    for (std::size_t i = 0; i < after.size(); ++i) {
      CHECK_NEAR((velocity_of(i) - after[i]).norm(), 0.0, 1e-10);
    }
    CHECK_NEAR(report.dt_over_tau / expected.dt_over_tau, 1.0, 1e-14);
    CHECK_NEAR(report.theta[0][2], expected.theta(0, 2), 1e-9);
    CHECK_NEAR(report.mean_velocity[1], expected.mean_velocity.y(), 1e-12);
  };

  Velocities records = before;
  check(describe(records), [&](std::size_t i) { return records[i]; });

  auto columns = store_of(before);
  const auto [vx, vy, vz] = columns.velocity_view().components();
  check({vx, vy, vz, 0, before.size(), nullptr, 0, nullptr, nullptr, 0, 0},
        [&](std::size_t i) { return columns.velocity(i); });

  Velocities reversed(before.rbegin(), before.rend());
  std::vector<std::int64_t> from_one;
  for (std::int64_t i = 50; i > 0; --i) {
    from_one.push_back(i);
  }
  const std::vector<double> weights(50, 3.0);
  kincol_particles listed = describe(reversed);
  listed.weight = weights.data();
  listed.index64 = from_one.data();
  listed.index_count = 50;
  listed.index_base = 1;
  check(listed, [&](std::size_t i) { return reversed[49 - i]; });
  from_one[3] = 0;
  CHECK(kincol_collide(collider.get(), &listed, &c_cell, 0, nullptr) == KINCOL_INVALID_INDEX);
}

TEST_CASE("the C constants choose the operators and integrators that they name") {
  Velocities gas = maxwellian_gas(500, 300 * argon_r);
  const kincol_particles particles = describe(gas);
  const auto report_of = [&](int op, int integrator, double dt) {
    kincol_settings settings = argon_settings();
    settings.collision_operator = op;
    settings.integrator = integrator;
    const kincol_cell cell{7, dt, 5e22, 0};
    kincol_report report{};
    kincol_collide(create(settings).get(), &particles, &cell, 0, &report);
    return report;
  };
  CHECK((report_of(KINCOL_ES_FP, KINCOL_EXACT, 1e-9).nu == -1.25 &&
         report_of(KINCOL_ES_BGK, KINCOL_EXACT, 1e-9).nu == -0.5));
  CHECK((report_of(KINCOL_FP, KINCOL_EXACT, 1e-9).prandtl == 1.5 &&
         report_of(KINCOL_BGK, KINCOL_EXACT, 1e-9).prandtl == 1));
  CHECK(report_of(KINCOL_BGK, KINCOL_EXACT, 1e-5).factors_limited == 0);
  CHECK(report_of(KINCOL_BGK, KINCOL_SECOND_ORDER, 1e-5).factors_limited == 1);
  CHECK(report_of(KINCOL_BGK, KINCOL_FORWARD_EULER, 1e-5).status == KINCOL_TIME_STEP_TOO_LARGE);
  CHECK(kincol_status_text(KINCOL_INVALID_DENSITY) == to_string(Status::invalid_density));
}

TEST_CASE("the C interface turns bad arguments into messages, and changes nothing") {
  kincol_settings settings = argon_settings();
  settings.mass = -1;
  CHECK((create(settings) == nullptr && error_says("mass is -1")));
  settings = argon_settings();
  settings.viscosity = 2e-5;
  CHECK((create(settings) == nullptr && error_says("either a diameter or a viscosity")));
  settings.diameter = 0;
  const CCollider collider = create(settings);
  REQUIRE(collider != nullptr);

  const Velocities before = maxwellian_gas(10, 300 * argon_r);
  Velocities gas = before;
  kincol_particles particles = describe(gas);
  const std::array cells{c_cell, c_cell};
  const auto collide_at = [&](const std::array<std::int64_t, 3>& offsets) {
    return kincol_collide_cells(collider.get(), &particles, offsets.data(), cells.data(), 2, 0,
                                nullptr);
  };
  CHECK((collide_at({0, 5, 11}) == KINCOL_BAD_ARGUMENT && error_says("offsets[2] = 11")));
  CHECK((kincol_collide(nullptr, &particles, &c_cell, 0, nullptr) == KINCOL_BAD_ARGUMENT &&
         error_says("collider is null")));
  particles.stride = 0;
  CHECK((collide_at({0, 5, 10}) == KINCOL_BAD_ARGUMENT && error_says("must be at least 24")));
  CHECK(same_bits(gas, before));
  particles = describe(gas);
  CHECK(collide_at({0, 9, 10}) == 1);
}

} // namespace testing
