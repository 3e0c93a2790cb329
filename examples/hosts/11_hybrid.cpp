// A host that keeps thin cells for its own pairwise collisions, and gives kincol the dense ones.

#include <kincol/kincol.hpp>

#include <iostream>
#include <optional>
#include <vector>

int main() {
  using namespace kincol;
  const VssGas argon{
      .mass = 6.63e-26, .diameter = 4.11e-10, .omega = 0.81, .reference_temperature = 273.15};
  const Collider collider{EsFp{}, SecondOrder{}, argon, CounterNoise{42}};
  constexpr double dt = 1e-7;
  constexpr double temperature = 300;
  const std::vector<double> density{1e20, 1e21, 1e22, 1e23, 1e24};
  const std::vector<std::size_t> offsets{0, 50, 100, 150, 200, 250};
  SoaStore<double> particles(offsets.back());
  sample_maxwellian(particles, {0, 0, 0}, 208.2 * temperature, CounterNoise{1});

  const auto is_dense = [&](std::size_t k) {
    const double pressure = density[k] * boltzmann_constant_si * temperature;
    return dt * pressure / argon.viscosity_at(temperature) > 0.3;
  };
  const auto cell_of = [&](std::size_t k) -> std::optional<Cell> {
    if (!is_dense(k)) {
      return std::nullopt;
    }
    return Cell{.id = k, .dt = dt, .number_density = density[k]};
  };
  const Summary summary = collider.collide_cells(particles, offsets, cell_of, 0);

  for (std::size_t k = 0; k < density.size(); ++k) {
    if (!is_dense(k)) {
      std::cout << "cell " << k << " is left for pairwise collisions\n";
    }
  }
  return summary.cells() == 2 && summary.refused() == 0 ? 0 : 1;
}
