// Operations on some of a vector's lanes.
#pragma once

#include <kincol/detail/simd/batch.hpp>

#include <algorithm>
#include <cstring>

namespace kincol::detail::inline KINCOL_ISA {

// Loads and stores of a part of a vector, for the ends of a cell.

/// 0, 1, 2, …
template <std::floating_point T>
KINCOL_INLINE Batch<T> lane_numbers() {
  static constexpr std::array<T, 16> numbers{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return Batch<T>::load_unaligned(numbers.data());
}

/// The first `count` lanes of a vector. Memory beyond them is neither read nor written.
template <std::floating_point T>
class FirstLanes {
public:
#if KINCOL_X86_BITS == 512
  KINCOL_INLINE explicit FirstLanes(std::size_t count)
      : mask_(static_cast<typename Mask::register_type>((1U << count) - 1U)) {}
#else
  KINCOL_INLINE explicit FirstLanes(std::size_t count)
      : mask_(lane_numbers<T>() < Batch<T>(static_cast<T>(static_cast<int>(count)))),
        count_(count) {}
#endif

  /// Zeroes the other lanes.
  [[nodiscard]] KINCOL_INLINE Batch<T> keep(const Batch<T>& value) const {
    return simd::select(mask_, value, Batch<T>(T{0}));
  }

  /// The other lanes are zero.
  [[nodiscard]] KINCOL_INLINE Batch<T> load(const T* from) const {
#if KINCOL_X86_BITS == 512
    if constexpr (is_float) {
      return _mm512_maskz_loadu_ps(mask_.data, from);
    } else {
      return _mm512_maskz_loadu_pd(mask_.data, from);
    }
#elif KINCOL_X86_BITS == 256
    if constexpr (is_float) {
      return _mm256_maskload_ps(from, _mm256_castps_si256(mask_.data));
    } else {
      return _mm256_maskload_pd(from, _mm256_castpd_si256(mask_.data));
    }
#else
    typename Batch<T>::register_type lanes{};
    for (std::size_t i = 0; i < Batch<T>::size; ++i) {
      lanes[i] = i < count_ ? from[i] : T{0};
    }
    return lanes;
#endif
  }

  KINCOL_INLINE void store(T* to, const Batch<T>& value) const {
#if KINCOL_X86_BITS == 512
    if constexpr (is_float) {
      _mm512_mask_storeu_ps(to, mask_.data, value);
    } else {
      _mm512_mask_storeu_pd(to, mask_.data, value);
    }
#elif KINCOL_X86_BITS == 256
    if constexpr (is_float) {
      _mm256_maskstore_ps(to, _mm256_castps_si256(mask_.data), value);
    } else {
      _mm256_maskstore_pd(to, _mm256_castpd_si256(mask_.data), value);
    }
#else
    for (std::size_t i = 0; i < Batch<T>::size; ++i) {
      if (i < count_) {
        to[i] = value.data[i];
      }
    }
#endif
  }

private:
  using Mask = typename Batch<T>::batch_bool_type;
  static constexpr bool is_float = std::is_same_v<T, float>;

  Mask mask_;
#if KINCOL_X86_BITS != 512
  [[maybe_unused]] std::size_t count_;
#endif
};

/// The same members as FirstLanes, for a whole vector.
template <std::floating_point T>
struct AllLanes {
  KINCOL_INLINE static Batch<T> keep(const Batch<T>& value) { return value; }
  KINCOL_INLINE static Batch<T> load(const T* from) { return Batch<T>::load_unaligned(from); }
  KINCOL_INLINE static void store(T* to, const Batch<T>& value) { value.store_unaligned(to); }
};

/// Calls body(i, lanes) for the vectors of doubles that start at `first`, of which the last is not
/// whole.
KINCOL_INLINE void in_vectors(std::size_t first, std::size_t count, const auto& body) {
  const std::size_t end = first + count;
  for (; first + lane_count <= end; first += lane_count) {
    body(first, AllLanes<double>{});
  }
  body(first, FirstLanes<double>(end - first));
}

/// The values at these places, one a lane.
template <class T, class Index>
KINCOL_INLINE Lanes gather(const T* from, const Index* places) {
  return [&]<std::size_t... Lane>(std::index_sequence<Lane...> /*lanes*/) KINCOL_INLINE_LAMBDA {
    using Values [[gnu::vector_size(lane_count * sizeof(T))]] = T;
    return Lanes(__builtin_convertvector((Values{from[places[Lane]]...}), Lanes::register_type));
  }
  (std::make_index_sequence<lane_count>{});
}

/// For values that lie at these places. All lanes hold some particle's, so there is nothing to
/// zero.
template <class Index>
struct GatheredLanes {
  const Index* places;

  KINCOL_INLINE static Lanes keep(const Lanes& value) { return value; }
  [[nodiscard]] KINCOL_INLINE Lanes load(const double* from) const { return gather(from, places); }
};

// Finds the bytes that have one value, without a branch for each.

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
