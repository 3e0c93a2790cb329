// Compiled once for each instruction set, as the function named by PART.

#include "mixed_flags.hpp"

#ifndef PART
#define PART plain
#endif

Outcome PART(const SharedCollider& collider, kincol::SoaStore<double>& particles) {
  using namespace kincol;
  sample_maxwellian(particles, {1, 2, 3}, 1.0, CounterNoise{1});
  const Moments before = moments(particles);
  Report report = collider.collide(particles, {.dt = 0.3}, 0);
  report.theta = SecondOrder::physical_moments(before, moments(particles)).theta;
  return {instruction_set(), report};
}
