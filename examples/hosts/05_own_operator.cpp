// An operator of one's own, in plain doubles.

#include <kincol/kincol.hpp>

#include <cmath>
#include <iostream>

/// ES-FP with any Prandtl number below 3/2, whose ν nears its limit −1/x smoothly.
struct SmoothEsFp {
  static constexpr kincol::Family family = kincol::Family::diffusion;
  double prandtl;

  [[nodiscard]] double equilibrium_nu() const { return 1 - 1.5 / prandtl; }

  [[nodiscard]] double nu(const kincol::CellState& state) const {
    const double overshoot = equilibrium_nu() * state.anisotropy;
    return equilibrium_nu() / std::pow(1 + std::pow(overshoot, 4), 0.25);
  }
};

int main() {
  using namespace kincol;
  SoaStore<double> particles(1'000'000);
  sample_gaussian(particles, {0, 0, 0}, Eigen::Vector3d(1.2, 0.9, 0.9).asDiagonal(),
                  CounterNoise{1});
  const Collider collider{SmoothEsFp{.prandtl = 0.7}, Exact{}, FixedTau{1.0}, CounterNoise{2}};

  const Report report = collider.collide(particles, Cell{.dt = 0.1}, 0);
  const Moments after = moments(particles);
  const double rate =
      -10 * std::log((after.theta(0, 0) - after.rt) / (report.theta(0, 0) - after.rt));
  std::cout << "the stress decays at " << rate << "/τ, and 3/Pr is " << 3 / 0.7 << '\n';
  return std::abs(rate - 3 / 0.7) < 0.35 ? 0 : 1;
}
