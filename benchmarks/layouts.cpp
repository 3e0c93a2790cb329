// Adaptive ES-FP with Exact, on each layout and beside the baselines.

#include "baseline.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace bench {

namespace {

auto cell_by_cell(const auto& collider) {
  return
      [collider](const kincol::SoaView<double>& view, const Offsets& offsets, std::uint64_t step) {
        std::size_t refused = 0;
        for (std::size_t k = 0; k + 1 < offsets.size(); ++k) {
          const auto report = collider.collide(
              kincol::slice(view, offsets[k], offsets[k + 1] - offsets[k]), cell_of(k), step);
          refused += report.status == kincol::Status::ok ? 0 : 1;
        }
        require_collided(refused);
      };
}

void add_threads() {
#ifdef _OPENMP
  for (const int threads : {1, 2}) {
    const auto collide = [threads, collider = make_collider()](
                             const auto& view, const Offsets& offsets, std::uint64_t step) {
      omp_set_num_threads(threads);
      require_collided(collider.collide_cells_parallel(view, offsets, cell_of, step).refused());
    };
    add_step<Soa>(fmt::format("threads{}", threads), 100, collide);
    add_step<Soa>(fmt::format("threads{}_in_cache", threads), 100, collide, 30'000);
  }
#endif
}

} // namespace

void add_layouts() {
  const auto collide = all_cells(make_collider());
  for (const std::size_t size : cell_sizes) {
    add_step<Soa>("baseline_a", size, BaselineA{});
    add_step<Soa>("baseline_b", size, BaselineB{});
    add_step<Soa>("soa", size, collide);
    add_step<Soa>("counter_noise", size,
                  all_cells(make_collider<kincol::EsFp<>, kincol::Exact, kincol::UniformCell,
                                          kincol::CounterNoise>()));
    add_step<Owned<kincol::SoaStore<float>>>("soa_float", size, collide);
    add_step<Owned<kincol::AosStore<double>>>("aos", size, collide);
    add_step<Owned<kincol::AosStore<float>>>("aos_float", size, collide);
    add_step<Records<false>>("baseline_a_sorted", size, BaselineA{});
    add_step<Records<false>>("sorted", size, collide);
    add_step<Records<true>>("baseline_a_shuffled", size, BaselineA{});
    add_step<Records<true>>("shuffled", size, collide);
    add_step<Soa>("cell_by_cell", size, cell_by_cell(make_collider()));
    add_step<Soa>("default_cell_by_cell", size,
                  cell_by_cell(kincol::Collider{argon, FastestNoise{1}}));
  }
  add_step<Soa>("ten_million", 100, collide, 10 * million);
  add_threads();
}

} // namespace bench
