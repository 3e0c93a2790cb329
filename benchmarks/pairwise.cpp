// The choice that a Hybrid makes: what each operator costs as the step grows.

#include "molecules.hpp"

namespace bench {

void add_pairwise() {
  using namespace kincol;
  const Mixture air{gases::nitrogen(), gases::oxygen()};
  const std::vector<double> fractions{79, 21};
  const double density = cell_of(0).number_density;
  const double stress_time =
      air.transport(300, fractions).viscosity / (density * boltzmann_constant_si * 300);
  const auto particles = std::make_shared<std::optional<Molecules>>();
  const auto add_operator = [&](const std::string& name, const auto& op) {
    for (const double z : pairwise_steps) {
      add(fmt::format("cost_{}_{}/20", name, z), [=] {
        fill(*particles, air, fractions, 300);
        return [=, collider = Collider{op, SecondOrder{}, air, FastestNoise{1}},
                offsets = poisson_cells(million / 4, 20)](std::uint64_t step) {
          const auto cell = [&](std::size_t k) { return Cell{k, z * stress_time, density}; };
          require_collided(
              collider.collide_cells((*particles)->whole(), offsets, cell, step).refused());
          return million / 4;
        };
      });
    }
  };
  add_operator("es_fp", EsFp{});
  add_operator("pairwise", Pairwise{});
  add_operator("hybrid", Hybrid{EsFp{}});
}

} // namespace bench
