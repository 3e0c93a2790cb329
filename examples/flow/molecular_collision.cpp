#include "collision.hpp"

namespace flow {

Collision molecular_collision(const Setup& setup) {
  return ellipsoidal_collision(setup.gas.mixture(), setup,
                               [](Particles& particles) { return particles.molecules(); });
}

} // namespace flow
