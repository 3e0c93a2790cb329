// The README's example.

#include <kincol/kincol.hpp>

#include <iostream>

int main() {
  using namespace kincol;
  // clang-format off
  SoaStore<double> particles(1000); // or SoaView{vx, vy, vz, n} on your own arrays
  sample_maxwellian(particles, {100, 0, 0}, 208.2 * 300, CounterNoise{1});

  const VssGas argon{.mass = 6.63e-26, .diameter = 4.11e-10, .omega = 0.81,
                     .reference_temperature = 273.15};
  const Collider collider{EsFp{AdaptiveNu{}}, Exact{}, argon, CounterNoise{42}};

  const Cell cell{.id = 7, .dt = 1e-8, .number_density = 5e22};
  const Report report = collider.collide(particles, cell, /*step=*/0);
  std::cout << report.status << ", Pr = " << report.prandtl << '\n';
  // clang-format on
  return report.status == Status::ok ? 0 : 1;
}
