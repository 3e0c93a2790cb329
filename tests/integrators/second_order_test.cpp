#include "support/cases.hpp"

namespace testing {

namespace {

double trapezoid_factor(double z) {
  return (2 - z) / (2 + z);
}

} // namespace

TEST_CASE("SecondOrder multiplies stress and heat flux by (2 − z)/(2 + z)") {
  const Velocities before = skewed_gas(100'000, 0.25, Vector3d(3e4, 0, 0));
  for_each_operator([&](const auto& op, const Rates& rates) {
    for (const double h : {0.01, 0.3, 2.0 / 3, 1.9}) {
      CAPTURE(h);
      Report report;
      const Velocities after =
          stepped(unit_collider(op, SecondOrder{}), before, Cell{.dt = h}, &report);
      check_decay(before, after, trapezoid_factor(rates.stress * h),
                  trapezoid_factor(rates.heat_flux * h));
      CHECK_FALSE(report.factors_limited);
    }
  });
}

TEST_CASE("SecondOrder limits its factors to what can be realised, and says so") {
  const Velocities before = skewed_gas(100'000, 1.5, Vector3d::Zero());
  const Moments start = moments(store_of(before));
  const double x = largest_eigenvalue(start.theta) / start.rt - 1;
  Report report;

  // No chance is negative, and the new velocities' Θ = RT·I + rD is semidefinite.
  check_decay(before, stepped(unit_collider(Bgk{}, SecondOrder{}), before, Cell{.dt = 4}, &report),
              -1.0 / 3, 0.0);
  CHECK(report.factors_limited);
  check_decay(before, stepped(unit_collider(Bgk{}, SecondOrder{}), before, Cell{.dt = 50}, &report),
              -1 / x, 0.0);
  CHECK(report.factors_limited);

  // With s = −1/2 the noise along the largest axis is cut to zero.
  const double a_squared = std::cbrt(0.25);
  check_decay(before, stepped(unit_collider(EsFp{}, SecondOrder{}), before, Cell{.dt = 2}, &report),
              a_squared - (1 - a_squared) / x, -0.5);
  CHECK(report.factors_limited);
}

TEST_CASE("the physical moments are the means of those before and after") {
  const Moments before{.weight = 9,
                       .theta = Vector3d(3, 2, 1).asDiagonal(),
                       .rt = 2,
                       .heat_flux = Vector3d(4, 0, 0)};
  const Moments after{.weight = 9,
                      .theta = Vector3d(1.5, 2, 2.5).asDiagonal(),
                      .rt = 2,
                      .heat_flux = Vector3d(-2, 0, 0)};
  const Moments physical = SecondOrder::physical_moments(before, after);
  CHECK(physical.theta == Matrix3d(Vector3d(2.25, 2, 1.75).asDiagonal()));
  CHECK(physical.heat_flux == Vector3d(1, 0, 0));
  CHECK((physical.rt == 2 && physical.weight == 9));
}

} // namespace testing
