#include "mixed_flags.hpp"

#include <iostream>

int main() {
  const SharedCollider collider{kincol::EsFp{}, kincol::Exact{}, kincol::FixedTau{1.0},
                                kincol::CounterNoise{1}};
  kincol::SoaStore<double> first(101);
  const Outcome narrow = plain(collider, first);
  std::cout << narrow.instruction_set << ": " << narrow.report.status << '\n';
  if (narrow.instruction_set != "sse2" || narrow.report.status != kincol::Status::ok) {
    return 1;
  }
  if (!static_cast<bool>(__builtin_cpu_supports("avx2"))) {
    return 0;
  }

  kincol::SoaStore<double> second(101);
  const Outcome broad = wide(collider, second);
  std::cout << broad.instruction_set << ": " << broad.report.status << '\n';
  // The normals are single precision, and only one of the two fuses multiplies and adds.
  for (std::size_t i = 0; i < first.size(); ++i) {
    if (!((first.velocity(i) - second.velocity(i)).norm() < 1e-5)) {
      return 1;
    }
  }
  return broad.instruction_set == "avx2" ? 0 : 1;
}
