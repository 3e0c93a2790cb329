#pragma once

#include <kincol/detail/simd/number.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// Looks up each lane's entry in a table that is one vector long.
class LanePicker {
public:
  /// Only long vectors hold a useful table. Short ones have a RowLoader.
  static constexpr bool exists = KINCOL_X86_BITS == 512;

#if KINCOL_X86_BITS == 512
  /// Adding 2⁵² leaves a whole number in the low bits.
  KINCOL_INLINE explicit LanePicker(const Lanes& places) : bits_(places + 0x1p52) {}

  KINCOL_INLINE Lanes operator()(const Lanes& table) const {
    return _mm512_maskz_permutexvar_pd(0xFF, _mm512_castpd_si512(bits_), table);
  }
#else
  explicit LanePicker(const Lanes& places);
  Lanes operator()(const Lanes& table) const;
#endif

private:
  Lanes bits_;
};

} // namespace kincol::detail::inline KINCOL_ISA
