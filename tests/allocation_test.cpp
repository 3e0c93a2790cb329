// This replaces operator new for the whole test program.

#include "support/molecules.hpp"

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
[[gnu::noinline]] void* operator new(std::size_t size, std::align_val_t alignment) {
  ++allocations;
  const auto unit = static_cast<std::size_t>(alignment);
  void* memory = std::aligned_alloc(unit, (size + unit - 1) / unit * unit);
  return memory != nullptr ? memory : throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/,
                                       std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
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

TEST_CASE("nor does a step of molecules on linked lists") {
  Molecules gas = in_equilibrium(hot_air(), 3000, 5000);
  const std::vector<int> first{0};
  std::vector<int> next(gas.size(), -1);
  std::iota(next.begin(), next.end() - 1, 1);
  const auto collider = fitted_collider(hot_air());
  const std::size_t before = allocations;
  const Summary summary =
      collider.collide_cells(view_of(gas), linked(first, next), VariedCells{}, 0);
  const std::size_t after = allocations;
  CHECK((after == before && summary.count(Status::ok) == 1));
}

} // namespace testing
