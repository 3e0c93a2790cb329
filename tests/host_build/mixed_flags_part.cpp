// Compiled once for each instruction set, as the function named by PART.

#include "mixed_flags.hpp"

#ifndef PART
#define PART plain
#endif

Outcome PART(const SharedCollider& collider, kincol::SoaStore<double>& particles) {
  kincol::sample_maxwellian(particles, {1, 2, 3}, 1.0, kincol::CounterNoise{1});
  return {kincol::instruction_set(), collider.collide(particles, {.dt = 0.3}, 0)};
}
