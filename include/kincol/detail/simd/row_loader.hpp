// Looks up each lane's row of a table in memory.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <kincol/detail/simd/number.hpp>
#include <kincol/detail/simd/per_cell.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Its cost does not grow with the number of rows. They have an even Length.
template <std::size_t Length>
class RowLoader {
public:
  KINCOL_INLINE RowLoader(const std::array<double, Length>* table, const Lanes& places) {
    // Adding 2⁵² leaves a whole number in the low bits.
    PerCell<std::uint64_t> offsets;
    reinterpret<std::uint64_t>(opaque(multiply_add(places, Lanes(double{Length}), Lanes(0x1p52))))
        .store_aligned(offsets.values.data());
    asm("" : "+m"(offsets)); // loads are cheaper than taking the vector apart
    unrolled<lane_count>([&](std::size_t lane) KINCOL_INLINE_LAMBDA {
      rows_[lane] =
          reinterpret_cast<const double*>(table) + static_cast<std::uint32_t>(offsets[lane]);
    });
  }

  /// Entry k of each lane's row. Two neighbours share their loads.
  [[nodiscard]] KINCOL_INLINE Lanes entry(std::size_t k) const {
    const Lanes even = pairs(0, k & ~std::size_t{1});
    const Lanes odd = pairs(1, k & ~std::size_t{1});
    return k % 2 == 0 ? shuffle<AlternateRuns<1, 0>>(even, odd)
                      : shuffle<AlternateRuns<1, 1>>(even, odd);
  }

private:
  /// The entries k and k + 1 of every other lane's row.
  [[nodiscard]] KINCOL_INLINE Lanes pairs(std::size_t first_lane, std::size_t k) const {
#if KINCOL_X86_BITS == 256
    return _mm256_loadu2_m128d(rows_[first_lane + 2] + k, rows_[first_lane] + k);
#else
    return Lanes::load_unaligned(rows_[first_lane] + k);
#endif
  }

  std::array<const double*, lane_count> rows_;
};

} // namespace kincol::detail::inline KINCOL_ISA
