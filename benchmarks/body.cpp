// The work that a host brings from the flow around a body: linked 96-byte records in random places,
// LinearFit in two dimensions, a long step, and cells of very different size and composition.

#include "workload.hpp"

namespace bench {

namespace {

using namespace kincol;

constexpr std::size_t particles = 250'000;
constexpr double temperature = 2000;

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
Strided<T> in_records(T& first) {
  return {&first, sizeof(Record)};
}

/// A quarter of the cells hold about 150 particles of all species. The others hold about 25 of the
/// first two, or none.
struct Body {
  std::vector<Record> records = std::vector<Record>(particles);
  std::vector<std::int32_t> first;
  std::vector<std::int32_t> next = std::vector<std::int32_t>(particles);

  explicit Body(const Mixture& gas) {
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
  }

  auto atoms() {
    Record& one = records[0];
    return positioned(AosView{one.velocity.data(), particles, sizeof(Record)},
                      in_records(one.place[0]), in_records(one.place[1]));
  }

  auto molecules() {
    Record& one = records[0];
    return with_species(
        with_vibration(with_rotation(atoms(), in_records(one.rotation)), in_records(one.vibration)),
        in_records(one.species));
  }
};

void add_body(const std::string& name, const auto& gas, const Mixture& mixture,
              const auto& view_of) {
  const auto body = std::make_shared<std::optional<Body>>();
  const auto add_with = [&](const std::string& kind, const auto& noise) {
    add(fmt::format("body_{}{}/50", name, kind), [=] {
      if (!*body) {
        sample_equilibrium(body->emplace(mixture).molecules(), mixture, {300.0, 0.0, 0.0},
                           temperature, CounterNoise{1});
      }
      return [=, collider =
                     Collider{EsFp{}, SecondOrder{}, gas, noise, LinearFit{}}](std::uint64_t step) {
        // Δt is about 2 μ/p.
        const auto cell = [](std::size_t k) { return Cell{k, 2e-8, 2.5e23}; };
        const Summary summary = collider.collide_cells(
            std::invoke(view_of, **body), linked((*body)->first, (*body)->next), cell, step);
        require_collided(summary.refused() - summary.count(Status::too_few_particles));
        return particles;
      };
    });
  };
  add_with("", FastestNoise{1});
  add_with("_quiet", Quiet{FastestNoise{1}});
}

} // namespace

void add_bodies() {
  const Mixture air2{gases::nitrogen(), gases::oxygen()};
  add_body("argon", argon, Mixture{gases::argon()}, &Body::atoms);
  add_body("air2", air2, air2, &Body::molecules);
  add_body("air5", gases::five_species_air(), gases::five_species_air(), &Body::molecules);
}

} // namespace bench
