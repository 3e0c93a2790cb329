// Must not compile, for the reason that MISTAKE picks.

#include <kincol/kincol.hpp>

#ifndef MISTAKE
#define MISTAKE 0
#endif

int main() {
  using namespace kincol;
  SoaStore<double> particles(9);
#if MISTAKE == 1
  const Collider collider{Exact{}, EsFp{}, FixedTau{1.0}, CounterNoise{1}};
#elif MISTAKE == 2
  const Collider collider{EsFp{}, Exact{}, FixedTau{1.0}, CounterNoise{1}, LinearFit{}};
#elif MISTAKE == 3
  const Collider collider{Shakhov{}, Exact{}, gases::nitrogen(), CounterNoise{1}};
#elif MISTAKE == 4
  const Collider collider{CubicFp{}, Exact{}, FixedTau{1.0}, Quiet{CounterNoise{1}}};
#elif MISTAKE == 5
  const Collider collider{Pairwise{}, Exact{}, FixedTau{1.0}, CounterNoise{1}};
#else
  const Collider collider{EsFp{}, Exact{}, FixedTau{1.0}, CounterNoise{1}};
#endif
  return static_cast<int>(collider.collide(particles, Cell{.dt = 1}, 0).status);
}
