#pragma once

#include <kincol/detail/simd/ars.hpp>
#include <kincol/noise/concept.hpp>

#include <concepts>
#include <cstdint>

namespace kincol {

namespace detail {
inline namespace KINCOL_ISA {

/// The key is (seed, step), and the counter (cell id, block).
class ArsStream {
public:
  ArsStream(std::uint64_t seed, std::uint64_t step) : keys_(ars_keys({seed, step})) {}

#if KINCOL_AES_BITS
  template <std::size_t Abreast>
  [[nodiscard]] KINCOL_INLINE auto words(const std::array<Words, Abreast>& cell_ids,
                                         const std::array<Words, Abreast>& blocks) const {
    return ars(cell_ids, blocks, keys_);
  }
#endif

  template <class Byte = std::uint8_t>
  RandomBlock operator()(std::uint64_t cell_id, std::uint32_t block) const {
    return portable_ars<Byte>({cell_id, block}, keys_);
  }

private:
  ArsKeys keys_;
};

} // namespace KINCOL_ISA
} // namespace detail

/// ARS-7 random bits: a pure function of all 64 bits of seed, step and cell id. Faster than
/// CounterNoise where the compiler may use AES instructions, and far slower where it may not.
class AesNoise {
public:
  /// Any integer is a seed.
  template <std::integral Seed>
  constexpr explicit AesNoise(Seed seed) : seed_(static_cast<std::uint64_t>(seed)) {}

  /// Whether the calling source file is compiled with AES instructions.
  [[nodiscard]] KINCOL_PER_ISA static constexpr bool is_accelerated() {
    return KINCOL_AES_BITS > 0;
  }

  /// The stream of one step, as Noise describes it.
  [[nodiscard]] KINCOL_PER_ISA detail::ArsStream at_step(std::uint64_t step) const {
    return {seed_, step};
  }

private:
  std::uint64_t seed_;
};

} // namespace kincol
