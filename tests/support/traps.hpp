#pragma once

#include <cfenv>

namespace testing {

/// Runs `body` as a host with floating-point traps would, and returns whether it left no trace.
/// Where the hardware or the C library has no traps, the flags still tell.
template <class Body>
bool runs_without_traps(const Body& body) {
  constexpr int traps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
  std::feclearexcept(FE_ALL_EXCEPT);
#ifdef __GLIBC__
  feenableexcept(traps);
  const int enabled = fegetexcept();
  body();
  const bool clean = std::fetestexcept(traps) == 0 && fegetexcept() == enabled;
  fedisableexcept(traps);
  return clean;
#else
  body();
  return std::fetestexcept(traps) == 0;
#endif
}

} // namespace testing
