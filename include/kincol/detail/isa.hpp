#pragma once

// Source files built with different -m flags must not share one copy of a function, so the
// instruction set is part of the name of every symbol that holds SIMD code.

#if defined(__AVX512F__) && defined(__AVX512DQ__) && defined(__AVX512BW__)
#define KINCOL_ISA avx512
#define KINCOL_X86_BITS 512
#elif defined(__AVX512F__)
#define KINCOL_ISA avx2_with_avx512f
#define KINCOL_X86_BITS 256
#elif defined(__AVX2__) && defined(__FMA__)
#define KINCOL_ISA avx2
#define KINCOL_X86_BITS 256
#elif defined(__AVX2__)
#define KINCOL_ISA avx2_without_fma
#define KINCOL_X86_BITS 256
#elif defined(__SSE2__)
#define KINCOL_X86_BITS 128
#if defined(__FMA__)
#define KINCOL_ISA sse4_with_fma
#elif defined(__AVX__)
#define KINCOL_ISA sse4_with_avx
#elif defined(__SSE4_2__)
#define KINCOL_ISA sse4_2
#elif defined(__SSE4_1__)
#define KINCOL_ISA sse4_1
#elif defined(__SSSE3__)
#define KINCOL_ISA ssse3
#elif defined(__SSE3__)
#define KINCOL_ISA sse3
#else
#define KINCOL_ISA sse2
#endif
#elif defined(__aarch64__)
#define KINCOL_X86_BITS 0
#if defined(__ARM_FEATURE_SVE)
#define KINCOL_ISA neon_with_sve
#else
#define KINCOL_ISA neon
#endif
#else
#error "kincol needs an x86-64 or AArch64 target, and GCC or Clang"
#endif

#define KINCOL_QUOTE_TOKEN(token) #token
#define KINCOL_QUOTE(macro) KINCOL_QUOTE_TOKEN(macro)

// For public functions. Public types carry no tag, so that they can pass between such files.
#define KINCOL_PER_ISA [[gnu::abi_tag(KINCOL_QUOTE(KINCOL_ISA))]]

#define KINCOL_INLINE [[gnu::always_inline]] inline
#define KINCOL_INLINE_LAMBDA __attribute__((always_inline))

// A stage of the step exists once in the program. Copies could be rounded differently (each may
// fuse other multiplies and adds), and results would then depend on how cells are grouped.
#if defined(__clang__)
#define KINCOL_STAGE [[gnu::noinline, gnu::flatten]]
#else
#define KINCOL_STAGE [[gnu::noipa, gnu::flatten]]
#endif

namespace kincol {

/// The instruction set that the calling source file was compiled for, such as "avx2".
KINCOL_PER_ISA constexpr const char* instruction_set() {
  return KINCOL_QUOTE(KINCOL_ISA);
}

} // namespace kincol
