// 96-byte records in cells of 30 that are linked lists, with the particles in random places.

#include "workload.hpp"

namespace bench {

namespace {

struct LinkedRecords : Records<true> {
  std::vector<std::int32_t> first;
  std::vector<std::int32_t> next;

  explicit LinkedRecords(std::size_t particles) : Records(particles), next(particles, -1) {
    const Offsets offsets = poisson_cells(particles, 30);
    std::mt19937_64 engine(3);
    for (std::size_t k = 0; k + 1 < offsets.size(); ++k) {
      first.push_back(-1);
      for (std::size_t i = offsets[k]; i < offsets[k + 1]; ++i) {
        const auto place = static_cast<std::size_t>(order[i]);
        next[place] = std::exchange(first.back(), order[i]);
        records[place].before[3] = std::generate_canonical<double, 53>(engine);
        records[place].before[4] = std::generate_canonical<double, 53>(engine);
      }
    }
  }

  auto all() { return kincol::AosView{records[0].velocity.data(), records.size(), sizeof(Record)}; }
  auto placed() {
    return kincol::positioned(all(), kincol::Strided{&records[0].before[3], sizeof(Record)},
                              kincol::Strided{&records[0].before[4], sizeof(Record)});
  }
};

/// A cell that has pointers to its records.
struct Pointers {
  std::vector<LinkedRecords::Record*> records;

  [[nodiscard]] std::size_t size() const { return records.size(); }
  [[nodiscard]] Eigen::Vector3d velocity(std::size_t i) const {
    return Eigen::Vector3d(records[i]->velocity.data());
  }
  void set_velocity(std::size_t i, const Eigen::Vector3d& velocity) {
    records[i]->velocity = {velocity.x(), velocity.y(), velocity.z()};
  }
};

struct PrefetchedPointers : Pointers {
  [[nodiscard]] const auto* prefetch_address(std::size_t i) const { return &records[i]->velocity; }
};

/// collide(stores, step) returns how many cells were refused.
template <class Store>
void add_on_stores(const std::string& name, std::size_t particles, const auto& collide) {
  add(fmt::format("{}_{}/30", name, particles), [=] {
    auto& gas = maxwellian<LinkedRecords>(particles);
    const Offsets offsets = poisson_cells(particles, 30);
    std::vector<Store> stores(offsets.size() - 1);
    for (std::size_t k = 0; k < stores.size(); ++k) {
      stores[k].records.reserve(offsets[k + 1] - offsets[k]);
      for (std::size_t i = offsets[k]; i < offsets[k + 1]; ++i) {
        stores[k].records.push_back(&gas.records[static_cast<std::size_t>(gas.order[i])]);
      }
    }
    return [=, stores = std::move(stores)](std::uint64_t step) mutable {
      require_collided(collide(stores, step));
      return particles;
    };
  });
}

void add_on_lists(const std::string& name, std::size_t particles, const auto& collide) {
  add(fmt::format("{}_{}/30", name, particles), [=] {
    return [&gas = maxwellian<LinkedRecords>(particles), particles,
            run = collide](std::uint64_t step) mutable {
      require_collided(run(gas, step).refused());
      return particles;
    };
  });
}

} // namespace

void add_lists() {
  using namespace kincol;
  const auto collider = make_collider();
  const auto fitting = make_collider<EsFp<>, SecondOrder, LinearFit>();
  for (const std::size_t particles : {std::size_t{200'000}, 4 * million}) {
    add_on_lists("own_walk", particles,
                 [=, order = std::vector<std::int32_t>(),
                  offsets = Offsets()](LinkedRecords& gas, std::uint64_t step) mutable {
                   order.resize(gas.next.size());
                   offsets.assign(1, 0);
                   std::size_t count = 0;
                   for (const std::int32_t head : gas.first) {
                     for (std::int32_t i = head; i >= 0;
                          i = gas.next[static_cast<std::size_t>(i)]) {
                       order[count++] = i;
                     }
                     offsets.push_back(count);
                   }
                   return collider.collide_cells(indexed(gas.all(), order), offsets, cell_of, step);
                 });
    add_on_lists(
        "no_walk", particles,
        [=, offsets = poisson_cells(particles, 30)](LinkedRecords& gas, std::uint64_t step) {
          return collider.collide_cells(gas.view(), offsets, cell_of, step);
        });
    const auto at_once = [=](auto& stores, std::uint64_t step) {
      return collider.collide_stores(stores, cell_of, step).refused();
    };
    add_on_stores<Pointers>("stores", particles, at_once);
    add_on_stores<PrefetchedPointers>("prefetched_stores", particles, at_once);
    add_on_stores<Pointers>("single_stores", particles, [=](auto& stores, std::uint64_t step) {
      std::size_t refused = 0;
      for (std::size_t k = 0; k < stores.size(); ++k) {
        refused += collider.collide(stores[k], cell_of(k), step).status == Status::ok ? 0U : 1U;
      }
      return refused;
    });
    add_on_lists("linked", particles, [=](LinkedRecords& gas, std::uint64_t step) {
      return collider.collide_cells(gas.all(), linked(gas.first, gas.next), cell_of, step);
    });
    add_on_lists("linked_fit", particles, [=](LinkedRecords& gas, std::uint64_t step) {
      return fitting.collide_cells(gas.placed(), linked(gas.first, gas.next), cell_of, step);
    });
  }
}

} // namespace bench
