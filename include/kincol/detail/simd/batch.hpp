// The one file that knows xsimd's versions. It fills in what xsimd 8.1
// lacks or what later versions spell differently.
#pragma once

#include <kincol/detail/base/isa.hpp>

// GCC 12 takes the deliberately undefined operands of its own AVX-512 intrinsics for mistakes.
#pragma GCC diagnostic push
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#ifdef KINCOL_PORTABLE
#include <kincol/detail/simd/portable.hpp>
#else
#include <xsimd/xsimd.hpp>
#endif

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

namespace kincol::detail::inline KINCOL_ISA {

#if KINCOL_X86_BITS == 512
using Arch = xsimd::avx512bw;
#elif KINCOL_X86_BITS == 256 && defined(__FMA__)
using Arch = xsimd::fma3<xsimd::avx2>;
#elif KINCOL_X86_BITS == 256
using Arch = xsimd::avx2;
#elif KINCOL_X86_BITS == 128 && defined(__SSE4_1__)
using Arch = xsimd::sse4_1;
#elif KINCOL_X86_BITS == 128
using Arch = xsimd::sse2;
#elif defined(KINCOL_NEON)
using Arch = xsimd::neon64;
#endif

#ifdef KINCOL_PORTABLE
namespace simd = generic;
template <class T>
using Batch = generic::Batch<T>;
#else
namespace simd = xsimd;
template <class T>
using Batch = xsimd::batch<T, Arch>;
#endif

using Lanes = Batch<double>;
using LaneMask = Lanes::batch_bool_type;
using Words = Batch<std::uint64_t>;
using Floats = Batch<float>;
using Bits = Batch<std::uint32_t>;

inline constexpr std::size_t lane_count = Lanes::size;

inline constexpr std::size_t vector_bytes = sizeof(Lanes);

template <class T, class From>
KINCOL_INLINE Batch<T> reinterpret(const Batch<From>& from) {
  return Batch<T>(std::bit_cast<typename Batch<T>::register_type>(from.data));
}

/// Hides a value from the optimiser, where -ffast-math would reason away a step that matters.
template <class T>
KINCOL_INLINE Batch<T> opaque(Batch<T> value) {
#if KINCOL_X86_BITS
  asm("" : "+v"(value.data));
#elif defined(KINCOL_NEON)
  asm("" : "+w"(value.data));
#else
  asm("" : "+m"(value.data));
#endif
  return value;
}

/// The 64-bit products of the low 32 bits of each lane.
KINCOL_INLINE Words multiply_low_halves(const Words& a, const Words& b) {
#if KINCOL_X86_BITS == 512
  return _mm512_mul_epu32(a, b);
#elif KINCOL_X86_BITS == 256
  return _mm256_mul_epu32(a, b);
#elif KINCOL_X86_BITS == 128
  return _mm_mul_epu32(a, b);
#elif defined(KINCOL_NEON)
  return vmull_u32(vmovn_u64(a), vmovn_u64(b));
#else
  return (a & Words(0xFFFF'FFFF)) * (b & Words(0xFFFF'FFFF));
#endif
}

/// In the low 32 bits of each lane: the high half of a, xor b, xor c.
KINCOL_INLINE Words xor_high_half(const Words& a, const Words& b, const Words& c) {
#if KINCOL_X86_BITS == 512
  return _mm512_ternarylogic_epi64(_mm512_shuffle_epi32(a, _MM_PERM_CDAB), b, c, 0x96);
#elif KINCOL_X86_BITS == 256
  return Words(_mm256_shuffle_epi32(a, _MM_SHUFFLE(2, 3, 0, 1))) ^ (b ^ c);
#else
  return (a >> 32) ^ (b ^ c);
#endif
}

/// Lane i is lane Pick{}(i) of a followed by b.
template <class Pick, class T, std::size_t... Lane>
KINCOL_INLINE Batch<T> shuffle(const Batch<T>& a, const Batch<T>& b,
                               std::index_sequence<Lane...> /*lanes*/) {
#if defined(__clang__)
  return Batch<T>(__builtin_shufflevector(a.data, b.data, Pick{}(Lane)...));
#else
  using Integer = std::conditional_t<sizeof(T) == 4, std::int32_t, std::int64_t>;
  using Indices [[gnu::vector_size(vector_bytes)]] = Integer;
  return Batch<T>(__builtin_shuffle(a.data, b.data, Indices{Integer{Pick{}(Lane)}...}));
#endif
}

template <class Pick, std::floating_point T>
KINCOL_INLINE Batch<T> shuffle(const Batch<T>& a, const Batch<T>& b) {
  return shuffle<Pick>(a, b, std::make_index_sequence<Batch<T>::size>{});
}

/// One vector of T from as many floats as it has lanes.
template <class T>
KINCOL_INLINE Batch<T> load_floats(const float* from) {
  if constexpr (std::is_same_v<T, float>) {
    return Floats::load_unaligned(from);
  } else {
#if KINCOL_X86_BITS == 512
    return _mm512_cvtps_pd(_mm256_loadu_ps(from));
#elif KINCOL_X86_BITS == 256
    return _mm256_cvtps_pd(_mm_loadu_ps(from));
#elif KINCOL_X86_BITS == 128
    return _mm_cvtps_pd(_mm_castsi128_ps(_mm_loadu_si64(from)));
#elif defined(KINCOL_NEON)
    return vcvt_f64_f32(vld1_f32(from));
#else
    return simd::each_lane<double>([from](std::size_t i) { return double{from[i]}; });
#endif
  }
}

/// Rounds the lanes to floats and stores them.
KINCOL_INLINE void store_floats(float* to, const Lanes& value) {
#if KINCOL_X86_BITS == 512
  _mm256_storeu_ps(to, _mm512_cvtpd_ps(value));
#elif KINCOL_X86_BITS == 256
  _mm_storeu_ps(to, _mm256_cvtpd_ps(value));
#elif KINCOL_X86_BITS == 128
  _mm_storeu_si64(to, _mm_castps_si128(_mm_cvtpd_ps(value)));
#elif defined(KINCOL_NEON)
  vst1_f32(to, vcvt_f32_f64(value));
#else
  to[0] = static_cast<float>(value.get(0));
  to[1] = static_cast<float>(value.get(1));
#endif
}

/// lane_count floats, in each half of a vector.
KINCOL_INLINE Floats load_twice(const float* from) {
#if KINCOL_X86_BITS == 512
  return _mm512_broadcast_f32x8(_mm256_loadu_ps(from));
#elif KINCOL_X86_BITS == 256
  return _mm256_set_m128(_mm_loadu_ps(from), _mm_loadu_ps(from));
#else
  return Floats(Floats::register_type{from[0], from[1], from[0], from[1]});
#endif
}

/// The first half of a vector of floats.
KINCOL_INLINE Lanes to_doubles(const Floats& value) {
#if KINCOL_X86_BITS == 512
  return _mm512_cvtps_pd(_mm512_castps512_ps256(value));
#elif KINCOL_X86_BITS == 256
  return _mm256_cvtps_pd(_mm256_castps256_ps128(value));
#elif KINCOL_X86_BITS == 128
  return _mm_cvtps_pd(value);
#elif defined(KINCOL_NEON)
  return vcvt_f64_f32(vget_low_f32(value));
#else
  return simd::each_lane<double>([&](std::size_t i) { return double{value.get(i)}; });
#endif
}

} // namespace kincol::detail::inline KINCOL_ISA

#pragma GCC diagnostic pop
