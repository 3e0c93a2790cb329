#pragma once

// The particles that a host brings from the flow around a body: linked 96-byte records in random
// places, in cells of very different size and composition.

#include "workload.hpp"

namespace bench::body {

inline constexpr std::size_t particles = 250'000;

/// Δt is about 2 μ/p.
inline kincol::Cell cell_of(std::size_t k) {
  return {.id = k, .dt = 2e-8, .number_density = 2.5e23};
}

struct Record {
  std::array<double, 3> place;
  std::array<double, 3> velocity;
  double rotation;
  double vibration;
  std::int32_t species;
  std::array<double, 3> of_the_host;
};
static_assert(sizeof(Record) == 96);

template <class T>
kincol::Strided<T> in_records(T& first) {
  return {&first, sizeof(Record)};
}

/// A quarter of the cells hold about 150 particles of all species. The others hold about 25 of the
/// first two, or none.
struct Body {
  std::vector<Record> records = std::vector<Record>(particles);
  std::vector<std::int32_t> first;
  std::vector<std::int32_t> next = std::vector<std::int32_t>(particles);

  auto atoms() {
    Record& one = records[0];
    return kincol::positioned(kincol::AosView{one.velocity.data(), particles, sizeof(Record)},
                              in_records(one.place[0]), in_records(one.place[1]));
  }

  auto molecules() {
    Record& one = records[0];
    return kincol::with_species(
        kincol::with_vibration(kincol::with_rotation(atoms(), in_records(one.rotation)),
                               in_records(one.vibration)),
        in_records(one.species));
  }

  explicit Body(const kincol::Mixture& gas) {
    std::mt19937_64 engine(5);
    std::vector<std::int32_t> order(particles);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), engine);
    std::array<std::discrete_distribution<int>, 2> species{{{79, 21}, {60, 10, 5, 10, 15}}};
    for (std::size_t i = 0; i < particles;) {
      // Cells are numbered along rays from the wall, which start in the shock layer.
      const std::size_t ring = first.size() % 48;
      const bool is_hot = ring < 12;
      const std::size_t count =
          ring >= 45 ? 0 : std::poisson_distribution<std::size_t>(is_hot ? 150 : 25)(engine);
      first.push_back(-1);
      for (const std::size_t end = std::min(i + count, particles); i < end; ++i) {
        const auto place = static_cast<std::size_t>(order[i]);
        next[place] = std::exchange(first.back(), order[i]);
        records[place].species =
            species.at(is_hot && gas.size() > 2 ? 1 : 0)(engine) % static_cast<int>(gas.size());
        for (double& coordinate : records[place].place) {
          coordinate = std::generate_canonical<double, 53>(engine);
        }
      }
    }
    kincol::sample_equilibrium(molecules(), gas, {300.0, 0.0, 0.0}, 2000, kincol::CounterNoise{1});
  }
};

/// What sorting a body's records by cell would give.
struct Sorted {
  std::vector<std::size_t> order;
  Offsets offsets{0};

  explicit Sorted(const Body& body) {
    for (const std::int32_t head : body.first) {
      for (std::int32_t i = head; i >= 0; i = body.next[order.back()]) {
        order.push_back(static_cast<std::size_t>(i));
      }
      offsets.push_back(order.size());
    }
  }
};

/// The same particles as one array for each number, sorted by cell.
struct Arrays {
  Offsets offsets;
  kincol::SoaStore<double> velocities{particles};
  std::vector<double> x, y, rotation, vibration;
  std::vector<std::int32_t> species;

  explicit Arrays(const Body& body) {
    const Sorted sorted(body);
    offsets = sorted.offsets;
    for (const std::size_t i : sorted.order) {
      const Record& one = body.records[i];
      velocities.set_velocity(x.size(), Eigen::Vector3d(one.velocity.data()));
      x.push_back(one.place[0]);
      y.push_back(one.place[1]);
      rotation.push_back(one.rotation);
      vibration.push_back(one.vibration);
      species.push_back(one.species);
    }
  }

  auto atoms() { return kincol::positioned(velocities, x, y); }

  auto molecules() {
    return kincol::with_species(
        kincol::with_vibration(kincol::with_rotation(atoms(), rotation), vibration), species);
  }
};

} // namespace bench::body
