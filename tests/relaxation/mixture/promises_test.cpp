#include "support/molecules.hpp"
#include "support/traps.hpp"

namespace testing {

namespace {

/// A host's operator, and its store of floats with nitrogen's fields.
struct HostOperator {
  static constexpr Family family = Family::diffusion;
  [[nodiscard]] static double equilibrium_nu() { return -0.4; }
  [[nodiscard]] static double nu(const CellState& /*state*/) { return -0.4; }
};

struct HostStore {
  std::vector<Eigen::Vector3f> velocities;
  std::vector<float> rotation;

  [[nodiscard]] std::size_t size() const { return rotation.size(); }
  [[nodiscard]] Eigen::Vector3f velocity(std::size_t i) const { return velocities[i]; }
  void set_velocity(std::size_t i, const Eigen::Vector3f& v) { velocities[i] = v; }
  [[nodiscard]] float rotational_energy(std::size_t i) const { return rotation[i]; }
  void set_rotational_energy(std::size_t i, float energy) { rotation[i] = energy; }
};

void check_any_grouping(const auto& collider, const Mixture& gas) {
  const Offsets offsets = mixed_cells();
  Molecules start = in_equilibrium(gas, offsets.back(), 5000);
  const std::vector<double> weights = uniform_numbers(start.size(), 1, 5);
  for (std::size_t i = 0; i < start.size(); ++i) {
    start[i].weight = weights[i];
  }
  const auto cell_of = [](std::size_t k) { return Cell{k, k % 3 == 0 ? 4e-6 : 2e-7, 1e23}; };
  Molecules together = start;
  CHECK(collider.collide_cells_parallel(view_of(together), offsets, cell_of, 9).refused() == 3);
  for (std::size_t k = 2; k + 1 < offsets.size(); ++k) {
    const Molecules before = cell_part(start, offsets, k);
    Molecules alone = before;
    if (!alone.empty()) {
      CHECK(collider.collide(view_of(alone), cell_of(k), 9).status == Status::ok);
      CHECK(same_bits(alone, cell_part(together, offsets, k)));
      CHECK_NEAR(conservation_error(before, alone, gas), 0.0, 1e-12);
    }
  }
}

} // namespace

TEST_CASE("a cell of molecules conserves, and has the same bits alone and among others") {
  check_any_grouping(exact_collider(hot_air()), hot_air());
  check_any_grouping(fitted_collider(hot_air()), hot_air());
}

TEST_CASE("cells that share vectors keep their bits, whatever their neighbours hold or lack") {
  const Mixture gas = hot_air();
  std::mt19937_64 engine(3);
  std::vector<std::size_t> sizes(300);
  std::ranges::generate(
      sizes, [&] { return engine() % 4 == 0 ? 150 + engine() % 100 : 2 + engine() % 60; });
  const Offsets offsets = offsets_of(sizes);
  Molecules start;
  for (const std::size_t size : sizes) {
    const std::size_t kind = engine() % 8;
    const Molecules all = in_equilibrium(gas, 5 * size, 5000, engine());
    const std::size_t species = 1 + engine() % 5;
    for (std::size_t i = 0; i < size; ++i) {
      start.push_back(all[5 * i + engine() % species]);
      start.back().weight = kind < 3 ? static_cast<double>(1 + engine() % 4) : 1.0;
    }
    start.back().weight =
        kind == 7 ? std::numeric_limits<double>::quiet_NaN() : start.back().weight;
  }
  const auto cell_of = [](std::size_t k) { return Cell{k, k % 3 == 0 ? 4e-6 : 2e-7, 1e23}; };
  const auto check = [&](const auto& collider) {
    Molecules together = start;
    const Summary summary = collider.collide_cells_parallel(view_of(together), offsets, cell_of, 9);
    CHECK(summary.refused() == summary.count(Status::invalid_weight));
    CHECK(summary.refused() > 20);
    for (std::size_t k = 0; k < sizes.size(); ++k) {
      Molecules alone = cell_part(start, offsets, k);
      static_cast<void>(collider.collide(view_of(alone), cell_of(k), 9));
      CHECK(same_bits(alone, cell_part(together, offsets, k)));
    }
  };
  check(exact_collider(gas));
  check(fitted_collider(gas));
  check(quiet_collider(gas));
}

TEST_CASE("32 species, thirteen modes and electrons conserve") {
  std::vector<Species> species(32, gases::nitrogen());
  species[7].vibration = {.temperatures = std::vector<double>(13, 1500), .probability = 0.5};
  species[30] = species[31] = gases::helium();
  species[31].mass = 9.1e-31;
  const Mixture gas{species};
  check_any_grouping(exact_collider(gas), gas);
}

TEST_CASE("a cell's bits do not depend on how far apart its neighbours' species are in the table") {
  std::vector<Species> species(32, gases::oxygen());
  species[0] = gases::nitrogen();
  species[1] = gases::helium();
  const Mixture gas{species};
  Molecules together = in_equilibrium(Mixture{species[0], species[1], species[2]}, 200, 3000);
  Molecules alone(together.begin(), together.begin() + 100);
  together[101].species = 31;
  const auto collider = exact_collider(gas);
  const EqualCells cells{2e-7, 1e23};
  CHECK(collider.collide_cells(view_of(together), Offsets{0, 100, 200}, cells, 3).refused() == 0);
  CHECK(collider.collide(view_of(alone), cells(0), 3).status == Status::ok);
  together.resize(100);
  CHECK(same_bits(alone, together));
}

TEST_CASE("molecules in arrays get the bits of records, and an atom's energies stay as they are") {
  const Mixture gas = hot_air();
  const Offsets offsets = mixed_cells();
  for (const bool skips : {false, true}) {
    Molecules records = in_equilibrium(gas, offsets.back(), 5000);
    for (std::size_t i = 2; i < records.size(); i += gas.size()) {
      records[i].rotation = records[i].vibration = -7;
    }
    const auto column = [&]<class T>(T Molecule::*member) {
      std::vector<T> values;
      for (const Molecule& molecule : records) {
        values.push_back(molecule.*member);
      }
      return values;
    };
    auto velocities = store_of(column(&Molecule::velocity));
    const std::vector<double> weights = column(&Molecule::weight);
    const std::vector<int> ids = column(&Molecule::species);
    std::vector<double> rotation = column(&Molecule::rotation);
    std::vector<double> vibration = column(&Molecule::vibration);
    const auto arrays = with_species(
        with_vibration(with_rotation(weighted(velocities, weights), rotation), vibration), ids);

    const auto cell_of = [skips](std::size_t k) {
      return skips && k % 4 == 1 ? std::nullopt : std::optional(Cell{k, 2e-7, 1e23});
    };
    const auto collider = exact_collider(gas);
    CHECK(collider.collide_cells(arrays, offsets, cell_of, 1).count(Status::ok) > 5);
    static_cast<void>(collider.collide_cells(view_of(records), offsets, cell_of, 1));
    std::size_t unlike = 0;
    for (std::size_t i = 0; i < records.size(); ++i) {
      unlike += velocities.velocity(i) == records[i].velocity ? 0U : 1U;
    }
    CHECK(unlike == 0);
    CHECK((rotation == column(&Molecule::rotation) && vibration == column(&Molecule::vibration)));
    CHECK((rotation[offsets.back() / 5 * 5 - 3] == -7 && vibration[2] == -7));
  }
}

TEST_CASE("a bad energy or species gets a status, with the cell untouched") {
  const Mixture gas = hot_air();
  const auto check = [&](Status status, const auto& spoil) {
    Molecules before = in_equilibrium(gas, 30, 3000);
    spoil(before[15]);
    Molecules after = before;
    const Offsets offsets{0, 10, 20, 30};
    std::vector<Report> reports(3);
    CHECK(runs_without_traps([&] {
      static_cast<void>(exact_collider(gas).collide_cells(view_of(after), offsets, VariedCells{}, 0,
                                                          KeepReports{reports}));
    }));
    CHECK((reports[1].status == status && reports[0].status == Status::ok &&
           reports[2].status == Status::ok));
    CHECK(same_bits(cell_part(before, offsets, 1), cell_part(after, offsets, 1)));
  };
  for (const double bad :
       {-1e-30, std::bit_cast<double>(0x7FF8ULL << 48), std::bit_cast<double>(0x7FF0ULL << 48)}) {
    check(Status::invalid_energy, [=](Molecule& m) { m.rotation = bad; });
    check(Status::invalid_energy, [=](Molecule& m) { m.vibration = bad; });
  }
  for (const int bad : {-1, 5, 256}) {
    check(Status::invalid_species, [=](Molecule& m) { m.species = bad; });
  }
}

TEST_CASE("a report has the cell's temperatures, and a host's law is told them") {
  Species species = gases::nitrogen();
  RelaxationState told{};
  species.vibration.probability = 0;
  species.vibration.relaxation_time = [&](const RelaxationState& state) {
    told = state;
    return -1.0;
  };
  const Mixture gas{gases::oxygen(), species};
  Molecules all = in_equilibrium(gas, 500, 3000);
  sample_internal_energies(view_of(all), gas, 1000, 2000, CounterNoise{1});
  const Moments start = moments(view_of(all), gas);
  const Cell cell{1, 1e-8, 1e23};
  CHECK(exact_collider(gas).collide(view_of(all), cell, 0).status ==
        Status::invalid_relaxation_time);
  const Report report =
      exact_collider(Mixture{gases::oxygen(), gases::nitrogen()}).collide(view_of(all), cell, 0);
  CHECK_NEAR(report.translational_temperature, start.translational_temperature, 1e-6);
  CHECK_NEAR(report.rotational_temperature, start.rotational_temperature, 1e-6);
  CHECK_NEAR(report.vibrational_temperature, start.vibrational_temperature, 1e-3);
  CHECK_NEAR(told.vibrational_temperature, start.vibrational_temperature, 1e-3);
  CHECK(told.number_density == 1e23);
}

TEST_CASE("a host's store of floats and its own operator work, and a missing field is named") {
  HostStore store{std::vector<Eigen::Vector3f>(20'000), std::vector<float>(20'000)};
  sample_maxwellian(store, {0, 0, 0}, 1000 * boltzmann / 4.65e-26, CounterNoise{1});
  const auto before = store.velocities;
  Species gas = gases::nitrogen();
  const auto collide = [&] {
    return Collider{HostOperator{}, Exact{}, gas, CounterNoise{1}, UniformCell{}}.collide(
        store, Cell{1, 1e-5, 1e23}, 0);
  };
  CHECK(fails_with("vibrational_energy(i)", collide));
  CHECK(store.velocities == before);

  gas.vibration = {};
  const double start = moments(store, gas).translational_temperature;
  CHECK(collide().status == Status::ok);
  const Moments end = moments(store, gas);
  CHECK_NEAR((1.5 * end.translational_temperature + end.rotational_temperature) / start, 1.5, 1e-4);
  CHECK_STATISTIC(end.rotational_temperature, 0.6 * start, 600 / std::sqrt(20'000.0));
}

} // namespace testing
