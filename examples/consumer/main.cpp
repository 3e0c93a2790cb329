#include <kincol/kincol.hpp>

#include <array>
#include <iostream>

int main() {
  std::array vx{1.0, -1.0, 2.0, -2.0};
  std::array vy{0.0, 0.0, 0.0, 0.0};
  std::array vz = vy;
  const kincol::Collider collider{kincol::EsFp{}, kincol::Exact{}, kincol::FixedTau{1.0},
                                  kincol::CounterNoise{1}};
  const auto report =
      collider.collide(kincol::SoaView{vx.data(), vy.data(), vz.data(), 4}, {.dt = 0.5}, 0);
  std::cout << report.status << " on " << kincol::instruction_set() << '\n';
  return report.status == kincol::Status::ok && vy[0] != 0 ? 0 : 1;
}
