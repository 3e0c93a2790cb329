#pragma once

// The gas, the cells and the layouts that all benchmarks of the whole step share.

#include "harness.hpp"

#include <kincol/kincol.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <numeric>
#include <random>
#include <vector>

namespace bench {

inline constexpr std::size_t million = 1'000'000;
inline constexpr std::array<std::size_t, 4> cell_sizes{20, 100, 1000, million};

inline constexpr kincol::VssGas argon{
    .mass = 6.63e-26, .diameter = 4.11e-10, .omega = 0.81, .reference_temperature = 273.15};
inline constexpr double rt = kincol::boltzmann_constant_si * 300 / argon.mass;

/// Δt is 0.09 μ/p, which ForwardEuler accepts for every operator. No timing depends on it.
inline kincol::Cell cell_of(std::size_t k) {
  return {.id = k, .dt = 2e-9, .number_density = 2.5e23};
}

using Offsets = std::vector<std::size_t>;

/// Poisson-distributed cell sizes, or one cell if the mean is all particles.
inline Offsets poisson_cells(std::size_t particles, std::size_t mean) {
  std::mt19937_64 engine(1);
  std::poisson_distribution<std::size_t> size(static_cast<double>(mean));
  Offsets offsets{0};
  while (offsets.back() < particles) {
    offsets.push_back(mean >= particles ? particles
                                        : std::min(particles, offsets.back() + size(engine)));
  }
  return offsets;
}

/// A layout owns particles, and gives a view of them in cell order.
template <class Store>
struct Owned {
  Store store;
  explicit Owned(std::size_t particles) : store(particles) {}
  auto view() { return store.velocity_view(); }
};

using Soa = Owned<kincol::SoaStore<double>>;

template <bool Shuffled>
struct Records {
  struct Record {
    std::array<double, 5> before;
    std::array<double, 3> velocity;
    std::array<double, 4> after;
  };
  static_assert(sizeof(Record) == 96);

  std::vector<Record> records;
  std::vector<std::int32_t> order;

  explicit Records(std::size_t particles) : records(particles), order(particles) {
    std::iota(order.begin(), order.end(), 0);
    if constexpr (Shuffled) {
      std::shuffle(order.begin(), order.end(), std::mt19937_64(2));
    }
  }
  auto view() {
    return kincol::indexed(
        kincol::AosView{records[0].velocity.data(), records.size(), sizeof(Record)}, order);
  }
};

/// Made once, because fresh memory takes longer than a benchmark. The gas stays Maxwellian.
template <class Layout>
Layout& maxwellian(std::size_t particles) {
  static std::map<std::size_t, Layout> made;
  const auto [entry, is_new] = made.try_emplace(particles, particles);
  if (is_new) {
    kincol::sample_maxwellian(entry->second.view(), {300.0, 0.0, 0.0}, rt, kincol::CounterNoise{1});
  }
  return entry->second;
}

/// Registers "name/cell size", which times collide(view, offsets, step) on a Maxwellian gas.
template <class Layout, class Collide>
void add_step(std::string_view name, std::size_t cell_size, const Collide& collide,
              std::size_t particles = million) {
  add(fmt::format("{}/{}", name, cell_size), [=] {
    return [view = maxwellian<Layout>(particles).view(), particles, run = collide,
            offsets = poisson_cells(particles, cell_size)](std::uint64_t step) mutable {
      run(view, offsets, step);
      return particles;
    };
  });
}

/// A refused cell costs less than a collided one. Only the last, cut short, may be refused.
inline void require_collided(std::size_t refused) {
  if (refused > 1) {
    throw std::runtime_error("the benchmark's cells were refused");
  }
}

using FastestNoise =
    std::conditional_t<kincol::AesNoise::is_accelerated(), kincol::AesNoise, kincol::CounterNoise>;

template <class Op = kincol::EsFp<>, class Integrator = kincol::Exact,
          class InCell = kincol::UniformCell, class Noise = FastestNoise>
auto make_collider() {
  return kincol::Collider{Op{}, Integrator{}, argon, Noise{1}, InCell{}};
}

template <class Collider>
auto all_cells(const Collider& collider) {
  return [collider](const auto& view, const Offsets& offsets, std::uint64_t step) {
    require_collided(collider.collide_cells(view, offsets, cell_of, step).refused());
  };
}

} // namespace bench
