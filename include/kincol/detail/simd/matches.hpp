#pragma once

// Finds the bytes that have one value, without a branch for each.

#include <kincol/detail/simd/batch.hpp>

#include <algorithm>
#include <cstring>

namespace kincol::detail::inline KINCOL_ISA {

/// Bit i says whether byte i has this value.
KINCOL_INLINE std::uint64_t matching_bytes(const std::uint8_t* bytes, char value) {
#if KINCOL_X86_BITS == 512
  return _mm512_cmpeq_epi8_mask(_mm512_loadu_si512(bytes), _mm512_set1_epi8(value));
#else
  std::uint64_t bits = 0;
#if KINCOL_X86_BITS
  for (std::size_t i = 0; i < 64; i += 16) {
    const __m128i part = _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes + i));
    bits |=
        static_cast<std::uint64_t>(_mm_movemask_epi8(_mm_cmpeq_epi8(part, _mm_set1_epi8(value))))
        << i;
  }
#else
  // Each byte that is zero keeps its high bit, and the product lines those up.
  constexpr std::uint64_t ones = 0x0101'0101'0101'0101;
  for (std::size_t i = 0; i < 64; i += 8) {
    std::uint64_t part = 0;
    std::memcpy(&part, bytes + i, sizeof(part));
    part = (0x80 * ones - (part ^ static_cast<std::uint64_t>(value) * ones)) & 0x80 * ones;
    bits |= (part * 0x0002'0408'1020'4081 >> 56) << i;
  }
#endif
  return bits;
#endif
}

/// Which bits of a byte are set, and how many.
struct SetBits {
  std::array<std::array<std::uint32_t, 8>, 256> places;
  std::array<std::uint8_t, 256> counts;
};

alignas(32) inline constexpr SetBits set_bits = [] {
  SetBits all{};
  for (std::size_t byte = 0; byte < 256; ++byte) {
    for (std::size_t rest = byte; rest != 0; rest &= rest - 1) {
      all.places[byte][all.counts[byte]++] = static_cast<std::uint32_t>(std::countr_zero(rest));
    }
  }
  return all;
}();

/// Lists which of `count` bytes have this value, and returns how many do. All are below 128. It
/// reads up to 63 bytes beyond them, and writes up to 8 places beyond the list.
KINCOL_INLINE std::size_t list_matches(std::uint32_t* list, const std::uint8_t* bytes,
                                       std::size_t count, std::size_t value) {
  using Eight [[gnu::vector_size(32)]] = std::uint32_t;
  std::size_t found = 0;
  for (std::size_t first = 0; first < count; first += 64) {
    const std::size_t length = std::min<std::size_t>(count - first, 64);
    std::uint64_t bits = matching_bytes(bytes + first, static_cast<char>(value)) &
                         ~std::uint64_t{0} >> (64 - length);
    Eight start = Eight{} + static_cast<std::uint32_t>(first);
    for (std::size_t left = bits == 0 ? 0 : (length + 7) / 8; left > 0; --left) {
      Eight places;
      std::memcpy(&places, &set_bits.places[bits & 0xFF], sizeof(places));
      places += start;
      std::memcpy(list + found, &places, sizeof(places));
      found += set_bits.counts[bits & 0xFF];
      bits >>= 8;
      start += 8;
    }
  }
  return found;
}

} // namespace kincol::detail::inline KINCOL_ISA
