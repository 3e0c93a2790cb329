// A program of its own, because it replaces operator new.

#include "support/cases.hpp"

#include <cstdlib>
#include <new>

namespace {
std::size_t allocations = 0;
} // namespace

[[gnu::noinline]] void* operator new(std::size_t size) {
  ++allocations;
  void* memory = std::malloc(size);
  return memory != nullptr ? memory : throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept {
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

namespace testing {

TEST_CASE("a step allocates nothing") {
  const std::size_t at_start = allocations;
  const Offsets offsets = mixed_cells();
  auto particles = store_of<AosStore<double>>(maxwellian_gas(offsets.back(), 300 * argon_r));
  const auto collider = argon_collider();
  const std::size_t before = allocations;
  REQUIRE(before > at_start);

  const std::size_t after_check = allocations;
  const Summary summary = collider.collide_cells(particles, offsets, VariedCells{}, 0);
  const Report report = collider.collide(particles, VariedCells{}(0), 1);
  const std::size_t after = allocations;
  CHECK(after == after_check);
  CHECK((summary.refused() == 3 && report.status == Status::ok));
}

} // namespace testing
