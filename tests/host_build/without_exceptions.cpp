// Built with -fno-exceptions, this must abort with the message that it would have thrown.

#include <kincol/kincol.hpp>

int main() {
  using namespace kincol;
  SoaStore<double> particles(9);
  const Collider collider{EsFp{}, Exact{}, FixedTau{1.0}, CounterNoise{1}};
  const std::array offsets{0, 10};
  const auto cell_of = [](std::size_t k) { return Cell{k, 1.0}; };
  return static_cast<int>(
      collider.collide_cells_parallel(particles, offsets, cell_of, 0).refused());
}
