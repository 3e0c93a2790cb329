// The other operators, integrators and profile, on SoA doubles.

#include "workload.hpp"

namespace bench {

namespace {

struct SoaWithPositions : Soa {
  std::vector<double> x;

  explicit SoaWithPositions(std::size_t particles) : Soa(particles), x(particles) {
    std::mt19937_64 engine(3);
    std::generate(x.begin(), x.end(), [&] { return std::generate_canonical<double, 53>(engine); });
  }
  auto view() { return kincol::positioned(Soa::view(), x); }
};

} // namespace

void add_policies() {
  using namespace kincol;
  const Quiet quiet{FastestNoise{1}};
  add_step<Soa>("plain", 400, all_cells(make_collider()));
  add_step<Soa>("quiet", 400, all_cells(Collider{EsFp{}, Exact{}, argon, quiet}));
  add_step<SoaWithPositions>("plain_fit", 400,
                             all_cells(make_collider<EsFp<>, Exact, LinearFit>()));
  add_step<SoaWithPositions>("quiet_fit", 400,
                             all_cells(Collider{EsFp{}, Exact{}, argon, quiet, LinearFit{}}));
  for (const std::size_t size : cell_sizes) {
    add_step<Soa>("fp", size, all_cells(make_collider<Fp>()));
    add_step<Soa>("bgk", size, all_cells(make_collider<Bgk>()));
    add_step<Soa>("es_bgk", size, all_cells(make_collider<EsBgk>()));
    add_step<Soa>("cubic_fp", size, all_cells(make_collider<CubicFp>()));
    add_step<Soa>("shakhov", size, all_cells(make_collider<Shakhov>()));
    add_step<Soa>("forward_euler", size, all_cells(make_collider<EsFp<>, ForwardEuler>()));
    add_step<Soa>("second_order", size, all_cells(make_collider<EsFp<>, SecondOrder>()));
    add_step<Soa>("uncorrected", size, all_cells(make_collider().without_small_cell_corrections()));
    add_step<SoaWithPositions>("linear_fit", size,
                               all_cells(make_collider<EsFp<>, Exact, LinearFit>()));
  }
}

} // namespace bench
