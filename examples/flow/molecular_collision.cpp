#include "collision.hpp"

namespace flow {

Collision molecular_collision(const Setup& setup) {
  return ellipsoidal_collision(kincol::Mixture{setup.gas.species}, setup,
                               [](Particles& particles) { return particles.molecules(); });
}

} // namespace flow
