// A uniform gas dealt into small cells must relax, as a whole, like the gas.

#include "support/cases.hpp"

namespace testing {

namespace {

constexpr std::size_t dealt_particles = 500'000;
constexpr double mean_count = 20;
/// The corrections are of first order in 1/N. This allows for a second-order coefficient of 8,
/// and is a quarter of the bias in the stress that they remove.
constexpr double second_order_allowance = 8 / (mean_count * mean_count);

/// The mean free time μ/p is 1 at RT = 1 and a density of mean_count.
constexpr PowerLawGas maxwell_gas{.mass = 1,
                                  .viscosity = mean_count,
                                  .omega = 1,
                                  .reference_temperature = 1,
                                  .boltzmann_constant = 1};

Offsets poisson_offsets(std::uint64_t seed) {
  std::mt19937_64 engine(seed);
  std::poisson_distribution<std::size_t> size(mean_count);
  Offsets offsets{0};
  while (offsets.back() < dealt_particles) {
    offsets.push_back(std::min(dealt_particles, offsets.back() + size(engine)));
  }
  return offsets;
}

struct CountedCells {
  const Offsets& offsets;
  double dt;
  bool averaged;

  Cell operator()(std::size_t k) const {
    return {.id = k,
            .dt = dt,
            .number_density =
                averaged ? mean_count : static_cast<double>(offsets[k + 1] - offsets[k]),
            .density_is_averaged = averaged};
  }
};

struct RelativeLosses {
  Mean stress;
  Mean heat_flux;
};

/// The losses of the whole gas in one step, over those that the gas should have.
RelativeLosses relative_losses(const auto& collider, double prandtl, bool averaged) {
  constexpr double dt = 0.2;
  RelativeLosses losses;
  SoaStore<double> particles(dealt_particles);
  for (std::uint64_t trial = 0; trial < 40; ++trial) {
    sample_gaussian(particles, Vector3d::Zero(), Matrix3d{{1, 0.15, 0}, {0.15, 1, 0}, {0, 0, 1}},
                    CounterNoise{2}, trial);
    for (std::size_t i = 0; i < dealt_particles; ++i) {
      const Vector3d c = particles.velocity(i);
      particles.set_velocity(i, c * (1 + 0.05 * c.z()));
    }
    const Offsets offsets = poisson_offsets(trial);
    const Moments before = moments(particles);
    static_cast<void>(
        collider.collide_cells(particles, offsets, CountedCells{offsets, dt, averaged}, trial));
    const Moments after = moments(particles);
    losses.stress.add((1 - after.theta(0, 1) / before.theta(0, 1)) / -std::expm1(-dt));
    losses.heat_flux.add((1 - after.heat_flux.z() / before.heat_flux.z()) /
                         -std::expm1(-dt * prandtl));
  }
  return losses;
}

} // namespace

TEST_CASE("in cells of 20 particles, the gas loses stress and heat flux at its own rates") {
  const auto check = [](const auto& op, double prandtl) {
    const Collider collider{op, Exact{}, maxwell_gas, CounterNoise{1}};
    for (const bool averaged : {false, true}) {
      CAPTURE(averaged);
      const auto [stress, heat_flux] = relative_losses(collider, prandtl, averaged);
      CHECK_NEAR(stress.value(), 1.0, sigmas * stress.error() + second_order_allowance);
      CHECK_NEAR(heat_flux.value(), 1.0, sigmas * heat_flux.error() + second_order_allowance);
    }
    const Mean uncorrected =
        relative_losses(collider.without_small_cell_corrections(), prandtl, true).stress;
    CHECK(uncorrected.value() < 1 - sigmas * uncorrected.error() - second_order_allowance);
  };
  check(EsFp{}, 2.0 / 3);
  check(EsBgk{}, 2.0 / 3);
}

TEST_CASE("in cells of 20 particles, ES-FP keeps a Maxwellian's kurtosis") {
  const Offsets offsets = offsets_of(std::vector<std::size_t>(dealt_particles / 20, 20));
  const auto kurtosis = [&](const auto& collider) {
    auto particles = store_of(maxwellian_gas(dealt_particles, 1.0));
    for (std::uint64_t step = 0; step < 20; ++step) {
      static_cast<void>(collider.collide_cells(particles, offsets, EqualCells{0.1}, step));
    }
    // ⟨|v|⁴⟩ = 15, with one sample a cell because a cell's particles share its energy.
    Mean fourth;
    for (std::size_t k = 0; k + 1 < offsets.size(); ++k) {
      double sum = 0;
      for (std::size_t i = offsets[k]; i < offsets[k + 1]; ++i) {
        sum += std::pow(particles.velocity(i).squaredNorm(), 2);
      }
      fourth.add(sum / (20 * 15));
    }
    return fourth;
  };
  const Mean corrected = kurtosis(unit_collider(EsFp{}));
  const Mean uncorrected = kurtosis(unit_collider(EsFp{}).without_small_cell_corrections());
  CHECK_MEAN(corrected, 1.0);
  CHECK(uncorrected.value() < 1 - sigmas * uncorrected.error());
}

TEST_CASE("the corrections vanish as the count grows") {
  for (const std::size_t count : {1000U, 100'000U}) {
    const Velocities before = skewed_gas(count, 0.3, Vector3d::Zero());
    const Velocities with = stepped(unit_collider(EsFp{}), before, Cell{.dt = 0.2});
    const Velocities without =
        stepped(unit_collider(EsFp{}).without_small_cell_corrections(), before, Cell{.dt = 0.2});
    double squares = 0;
    for (std::size_t i = 0; i < count; ++i) {
      squares += (with[i] - without[i]).squaredNorm();
    }
    const double distance = std::sqrt(squares / static_cast<double>(count));
    CHECK((distance > 0 && distance < 100 / static_cast<double>(count)));
  }
}

} // namespace testing
