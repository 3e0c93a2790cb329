// Cells that are containers of their own.

#include "support/cases.hpp"
#include "support/molecules.hpp"

#include <deque>

namespace testing {
namespace {

/// A host's own store, which has pointers to its particles.
struct PointerCell {
  std::vector<Vector3d*> particles;

  [[nodiscard]] std::size_t size() const { return particles.size(); }
  [[nodiscard]] Vector3d velocity(std::size_t i) const { return *particles.at(i); }
  void set_velocity(std::size_t i, const Vector3d& velocity) { *particles.at(i) = velocity; }
  [[nodiscard]] const Vector3d* prefetch_address(std::size_t i) const { return particles.at(i); }
};

static_assert(StoreRange<std::deque<PointerCell>&, DefaultProfile>);
static_assert(!StoreRange<const std::vector<PointerCell>&, DefaultProfile>);
static_assert(!StoreRange<std::vector<PointerCell>&, LinearFit>);

TEST_CASE("cells of pointers get the bits and the reports of sorted cells") {
  const Offsets offsets = mixed_cells();
  const Velocities start = maxwellian_gas(offsets.back(), 300 * argon_r);
  const auto cell_of = [](std::size_t k) {
    return k % 5 == 4 ? std::nullopt : std::optional(VariedCells{}(k));
  };
  auto sorted = store_of(start);
  std::vector<Report> expected(offsets.size() - 1);
  const Summary due =
      argon_collider().collide_cells(sorted, offsets, cell_of, 4, KeepReports{expected});

  for (const bool is_threaded : {false, true}) {
    Velocities all = start;
    std::deque<PointerCell> cells(expected.size());
    for (std::size_t k = 0; k < cells.size(); ++k) {
      for (std::size_t i = offsets[k]; i < offsets[k + 1]; ++i) {
        cells[k].particles.push_back(&all[i]);
      }
    }
    std::vector<Report> reports(cells.size());
    const Summary summary =
        is_threaded
            ? argon_collider().collide_stores_parallel(cells, cell_of, 4, KeepReports{reports})
            : argon_collider().collide_stores(cells, cell_of, 4, KeepReports{reports});
    CHECK(same_bits(all, velocities_of(sorted)));
    CHECK((summary.cells() == due.cells() && summary.refused() == due.refused()));
    CHECK(std::ranges::equal(reports, expected, [](const Report& a, const Report& b) {
      return a.status == b.status && a.particles == b.particles && a.dt_over_tau == b.dt_over_tau;
    }));
  }
  std::deque<PointerCell> none;
  CHECK(argon_collider().collide_stores(none, cell_of, 4, KeepReports{expected}).cells() == 0);
}

TEST_CASE("the default collider gives views of each cell's molecules the bits of sorted cells") {
  const Mixture gas = hot_air();
  const Offsets offsets = mixed_cells();
  Molecules sorted = in_equilibrium(gas, offsets.back(), 5000);
  std::vector<Molecules> cells;
  for (std::size_t k = 0; k + 1 < offsets.size(); ++k) {
    for (std::size_t i = offsets[k]; i < offsets[k + 1]; ++i) {
      sorted[i].x *= 1e-5;
    }
    cells.push_back(cell_part(sorted, offsets, k));
  }
  std::vector<decltype(view_of(sorted))> views;
  std::ranges::transform(cells, std::back_inserter(views),
                         [](Molecules& one) { return view_of(one); });

  const Collider collider{gas, CounterNoise{1}};
  std::vector<CellHistory> histories(2 * cells.size());
  const auto cells_from = [&](std::size_t first) {
    return [&histories, first](std::size_t k) {
      return Cell{
          .dt = k % 3 == 0 ? 1e-6 : 4e-9, .number_density = 1e23, .history = &histories[first + k]};
    };
  };
  for (std::uint64_t step = 0; step < 3; ++step) {
    const Summary due = collider.collide_cells(view_of(sorted), offsets, cells_from(0), step);
    const Summary summary = collider.collide_stores(views, cells_from(cells.size()), step);
    CHECK((due.pairwise > 20 && due.pairwise + 20 < due.cells() && due.collisions > 100));
    CHECK((summary.pairwise == due.pairwise && summary.collisions == due.collisions));
  }
  for (std::size_t k = 0; k < cells.size(); ++k) {
    CHECK(same_bits(cells[k], cell_part(sorted, offsets, k)));
  }
}

} // namespace
} // namespace testing
