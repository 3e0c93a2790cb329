#pragma once

#include <kincol/detail/simd.hpp>
#include <kincol/detail/unrolled.hpp>

#include <array>
#include <cstdint>

namespace kincol::detail {
inline namespace KINCOL_ISA {

KINCOL_INLINE std::uint64_t multiply_low_halves(std::uint64_t a, std::uint64_t b) {
  return std::uint64_t{static_cast<std::uint32_t>(a)} * static_cast<std::uint32_t>(b);
}

/// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011), on one counter or on one a lane.
///
/// Each 32-bit word is the low half of a 64-bit Word, whose high half is ignored and comes out
/// as garbage. So a product is already in place for the next round, and needs no shuffle.
template <class Word>
KINCOL_INLINE std::array<Word, 4> philox(std::array<Word, 4> counter, std::uint64_t key) {
  unrolled<10>([&](std::uint64_t round) KINCOL_INLINE_LAMBDA {
    const Word first = multiply_low_halves(counter[0], Word(0xD2511F53));
    const Word second = multiply_low_halves(counter[2], Word(0xCD9E8D57));
    const Word key0(key + round * 0x9E3779B9);
    const Word key1((key >> 32) + round * 0xBB67AE85);
    counter = {(second >> 32) ^ (counter[1] ^ key0), second, (first >> 32) ^ (counter[3] ^ key1), first};
  });
  return counter;
}

/// The low halves of two Words as one.
template <class Word>
KINCOL_INLINE Word join_halves(const Word& low, const Word& high) {
  return (low & Word(0xFFFFFFFF)) | (high << 32);
}

} // namespace KINCOL_ISA
} // namespace kincol::detail
