#pragma once

// Loads and stores of a part of a vector, for the ends of a cell.

#include <kincol/detail/simd/batch.hpp>

namespace kincol::detail::inline KINCOL_ISA {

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
struct GatheredLanes {
  const std::uint32_t* places;

  KINCOL_INLINE static Lanes keep(const Lanes& value) { return value; }
  [[nodiscard]] KINCOL_INLINE Lanes load(const double* from) const { return gather(from, places); }
};

} // namespace kincol::detail::inline KINCOL_ISA
