#include "collision.hpp"

namespace flow {

Collision atomic_collision(const Setup& setup) {
  const kincol::VssGas gas = setup.gas.species[0].as_atom();
  const auto view_of = [](Particles& particles) { return particles.velocities(); };
  if (setup.op == "cubic-fp") {
    return collision_with<kincol::UniformCell>(kincol::CubicFp{}, gas, setup, view_of);
  }
  if (setup.op == "shakhov") {
    return collision_with<kincol::UniformCell>(kincol::Shakhov{}, gas, setup, view_of);
  }
  return ellipsoidal_collision(gas, setup, view_of);
}

} // namespace flow
