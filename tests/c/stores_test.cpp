#include "support/c_collider.hpp"

namespace testing {
namespace {

/// The same molecules sorted by cell, and in a vector for each cell.
struct OwnCells {
  Offsets offsets = mixed_cells();
  Molecules sorted = in_equilibrium(hot_air(), offsets.back(), 5000);
  std::vector<Molecules> own;
  std::vector<kincol_particles> stores;
  std::vector<kincol_cell> cells;
  CCollider collider = create({}, species_named({"N2", "O2", "O", "CO2", "CH4"}));

  OwnCells() {
    for (Molecule& one : sorted) {
      one.x *= 1e-5;
    }
    for (std::size_t k = 0; k + 1 < offsets.size(); ++k) {
      own.push_back(cell_part(sorted, offsets, k));
      stores.push_back(own[k].empty() ? kincol_particles{} : describe(own[k]));
      cells.push_back(
          {0, k % 3 == 0 ? 1e-6 : 4e-9, 1e23, 0, k % 7 == 6 ? 1 : 0, 0.0, 0, {}, 0, nullptr});
    }
  }

  std::int64_t collide(kincol_report* reports = nullptr, kincol_summary* summary = nullptr) const {
    return kincol_collide_stores(collider.get(), stores.data(), cells.data(), cells.size(), 5,
                                 reports, summary);
  }

  [[nodiscard]] bool are_alike() const {
    Molecules all;
    for (const Molecules& one : own) {
      all.insert(all.end(), one.begin(), one.end());
    }
    return same_bits(all, sorted);
  }
};

TEST_CASE("C gives cells with their own particles the bits and the reports of sorted cells") {
  OwnCells flow;
  std::vector<std::int32_t> list(flow.own[10].size());
  std::iota(list.begin(), list.end(), 1);
  flow.stores[10].index32 = list.data();
  flow.stores[10].index_count = list.size();
  flow.stores[10].index_base = 1;
  flow.stores[10].selection = KINCOL_LISTED;

  std::vector<kincol_report> reports(flow.cells.size());
  std::vector<kincol_report> expected(flow.cells.size());
  kincol_summary summary{};
  kincol_summary due{};
  CHECK(flow.collide(reports.data(), &summary) == 3);
  CHECK(!flow.are_alike());

  const std::vector<std::int64_t> offsets(flow.offsets.begin(), flow.offsets.end());
  const kincol_grid grid{flow.cells.data(), flow.cells.size(), offsets.data(), {}, {}, {}};
  const kincol_particles all = describe(flow.sorted);
  CHECK(kincol_collide_grid(flow.collider.get(), &all, &grid, 5, expected.data(), &due) == 3);
  CHECK(flow.are_alike());
  CHECK((summary.cells == due.cells && summary.collisions == due.collisions && due.collisions > 0));
  CHECK((summary.pairwise == due.pairwise && summary.repeated_ids == 0));
  CHECK(std::equal(reports.begin(), reports.end(), expected.begin(), expected.end(),
                   [](const kincol_report& a, const kincol_report& b) {
                     return a.status == b.status && a.particles == b.particles &&
                            a.dt_p_over_mu == b.dt_p_over_mu;
                   }));
}

TEST_CASE("a bad store among them fails the call before any particle changes") {
  OwnCells flow;
  const kincol_particles last = flow.stores.back();
  flow.cells.back().skip = 0;
  flow.stores.back().weight = nullptr;
  CHECK((flow.collide() == KINCOL_BAD_ARGUMENT && error_says("stores[148] has other fields")));

  const std::array<std::int32_t, 2> list{0, 1000};
  flow.stores.back() = last;
  flow.stores.back().selection = KINCOL_LISTED;
  flow.stores.back().index32 = list.data();
  flow.stores.back().index_count = list.size();
  CHECK((flow.collide() == KINCOL_BAD_ARGUMENT && error_says("an index of stores[148]")));

  flow.stores.back() = last;
  for (kincol_particles& store : flow.stores) {
    store.species.first = nullptr;
  }
  CHECK((flow.collide() == KINCOL_BAD_ARGUMENT && error_says("species")));
  CHECK(flow.are_alike());
}

} // namespace
} // namespace testing
