#pragma once

#include <kincol/detail/simd/number.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Looks up each lane's entry in a table that is one vector long.
class LanePicker {
public:
  /// Whether that takes one instruction. Otherwise there is no picker.
  static constexpr bool exists = KINCOL_X86_BITS >= 256;

#if KINCOL_X86_BITS == 512
  /// Adding 2⁵² leaves a whole number in the low bits.
  KINCOL_INLINE explicit LanePicker(const Lanes& places) : bits_(places + 0x1p52) {}

  KINCOL_INLINE Lanes operator()(const Lanes& table) const {
    return _mm512_maskz_permutexvar_pd(0xFF, _mm512_castpd_si512(bits_), table);
  }
#elif KINCOL_X86_BITS == 256
  /// Leaves 2i and 2i + 1 in the two halves of a lane, which are moved as floats.
  KINCOL_INLINE explicit LanePicker(const Lanes& places)
      : bits_(multiply_add(places, Lanes(0x1p33 + 2), Lanes(0x1p52 + 0x1p32))) {}

  KINCOL_INLINE Lanes operator()(const Lanes& table) const {
    return _mm256_castps_pd(
        _mm256_permutevar8x32_ps(_mm256_castpd_ps(table), _mm256_castpd_si256(bits_)));
  }
#else
  explicit LanePicker(const Lanes& places);
  Lanes operator()(const Lanes& table) const;
#endif

private:
  Lanes bits_;
};

} // namespace kincol::detail::inline KINCOL_ISA
