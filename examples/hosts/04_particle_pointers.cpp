// A host whose particles live in a list, and whose cells hold pointers to them.

#include <kincol/kincol.hpp>

#include <iostream>
#include <list>
#include <vector>

struct Parcel {
  double u = 0, v = 0, w = 0;
};

struct CellParcels {
  std::vector<Parcel*> parcels;

  [[nodiscard]] std::size_t size() const { return parcels.size(); }
  [[nodiscard]] Eigen::Vector3d velocity(std::size_t i) const {
    return {parcels[i]->u, parcels[i]->v, parcels[i]->w};
  }
  void set_velocity(std::size_t i, const Eigen::Vector3d& velocity) {
    *parcels[i] = {velocity.x(), velocity.y(), velocity.z()};
  }
  [[nodiscard]] const Parcel* prefetch_address(std::size_t i) const { return parcels[i]; }
};

int main() {
  std::list<Parcel> cloud(20'000);
  CellParcels all;
  std::vector<CellParcels> cells(100);
  for (Parcel& parcel : cloud) {
    cells[all.size() % cells.size()].parcels.push_back(&parcel);
    all.parcels.push_back(&parcel);
  }
  kincol::sample_gaussian(all, {0, 0, 0}, Eigen::Vector3d(1.5, 0.75, 0.75).asDiagonal(),
                          kincol::CounterNoise{1});

  const kincol::Collider collider{kincol::EsBgk{}, kincol::Exact{}, kincol::FixedTau{1.0},
                                  kincol::CounterNoise{42}};
  const auto cell_of = [](std::size_t k) { return kincol::Cell{.id = k, .dt = 0.5}; };
  for (std::uint64_t step = 0; step < 10; ++step) {
    const kincol::Summary summary = collider.collide_stores(cells, cell_of, step);
    if (summary.refused() > 0) {
      std::cerr << summary.refused() << " cells were refused\n";
    }
  }

  const kincol::Moments gas = kincol::moments(all);
  std::cout << "Θxx/RT went from 1.5 to " << gas.theta(0, 0) / gas.rt << '\n';
  return std::abs(gas.theta(0, 0) / gas.rt - 1) < 0.05 ? 0 : 1;
}
