// Uses most of the interface, so that the symbols of two instruction sets can be compared.

#include <kincol/kincol.hpp>

#include <vector>

// Clang shares the standard library's code that copies a Species, as docs/guide/hosts.md says.
#ifndef __clang__
kincol::Mixture make_gas() {
  return kincol::Mixture{kincol::gases::nitrogen(), kincol::gases::helium()};
}
#endif

double use_all(const kincol::Mixture& gas, std::vector<double>& numbers,
               std::vector<int>& integers) {
  using namespace kincol;
  SoaStore<double> store(numbers.size());
  const auto particles =
      positioned(weighted(with_species(with_rotation(store, numbers), integers), numbers), numbers);
  sample_equilibrium(particles, gas, {0, 0, 0}, 300, AesNoise{1});
  const auto cell_of = [](std::size_t k) { return Cell{k, 1e-8, 1e22}; };
  const Collider molecules{Hybrid{EsFp{}}, SecondOrder{}, gas, AesNoise{1}, LinearFit{}};
  const Collider atoms{Shakhov{}, Exact{}, gas[1].as_atom(), CounterNoise{1}};
  Summary summary = molecules.collide_cells(particles, linked(integers, integers), cell_of, 0);
  summary += atoms.collide_cells_parallel(indexed(store, integers), integers, cell_of, 0);
  const Moments physical = SecondOrder::physical_moments(moments(particles, gas), moments(store));
  return largest_eigenvalue(physical.theta) + gas.transport(300, numbers).prandtl +
         static_cast<double>(summary.refused());
}
