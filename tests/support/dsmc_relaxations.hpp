// Two uniform gases at n = 1e23 that start without internal energy, by SPARTA.
#pragma once

#include "molecules.hpp"

namespace testing {

/// The nitrogen of SPARTA's air, with `relax variable`.
inline Species variable_nitrogen() {
  return {4.65e-26,
          4.07e-10,
          0.74,
          273.15,
          1.6,
          {.degrees_of_freedom = 2, .parker = Parker{18.1, 91.5, true}},
          {.temperatures = {3371}, .bird = Bird{9.1, 220}}};
}

inline Species dsmc_carbon_dioxide() {
  return {7.31e-26, 5.62e-10, 0.8, 273, 1, {2, 0.2}, {{959.66, 959.66, 1918.7, 3382.1}, 0.05}};
}

/// Each row has t in ns, and T, T_rot and ē_vib/k. The collider takes `steps` from one to the next.
void check_relaxation(const auto& collider_of, int steps, const Vector3d& bounds,
                      const Species& species, double start,
                      const std::vector<std::array<double, 4>>& rows) {
  const Mixture gas{species};
  constexpr std::size_t count = 100'000;
  Molecules all = in_equilibrium(gas, count, start);
  sample_internal_energies(view_of(all), gas, 0, 0, CounterNoise{1});
  const auto collider = collider_of(gas);
  const Offsets offsets = offsets_of(std::vector<std::size_t>(count / 1000, 1000));
  double time = 0;
  std::uint64_t step = 0;
  for (const auto& [end, translation, rotation, vibration] : rows) {
    for (int part = 0; part < steps; ++part) {
      REQUIRE(collider
                  .collide_cells(view_of(all), offsets,
                                 EqualCells{(end - time) * 1e-9 / steps, 1e23}, step++)
                  .refused() == 0);
    }
    time = end;
    const Moments now = moments(view_of(all), gas);
    const Vector3d off =
        Vector3d(now.translational_temperature / translation, now.rotational_temperature / rotation,
                 now.vibrational_energy / boltzmann / vibration)
            .array() -
        1;
    MESSAGE(end, " ns: ", 100 * off[0], "%, ", 100 * off[1], "%, ", 100 * off[2], "%");
    CHECK((off.cwiseAbs().array() < bounds.array()).all());
  }
}

void check_relaxations(const auto& collider_of, int steps, const Vector3d& bounds) {
  check_relaxation(collider_of, steps, bounds, variable_nitrogen(), 29'991,
                   {{25, 24'000, 2844, 6143},
                    {50, 21'186, 4928, 8280},
                    {100, 18'341, 7846, 9629},
                    {400, 14'234, 13'141, 10'495},
                    {1600, 13'386, 13'463, 11'445}});
  check_relaxation(collider_of, steps, bounds, dsmc_carbon_dioxide(), 4011,
                   {{25, 3232, 798, 370},
                    {50, 2728, 1267, 658},
                    {100, 2177, 1687, 1064},
                    {200, 1754, 1808, 1577},
                    {400, 1511, 1614, 2137}});
}

} // namespace testing
