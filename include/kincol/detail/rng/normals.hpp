// Which random bits a particle gets. Particles 4q … 4q + 3 of a cell are its quad q. Block 4q + k
// of the cell gives component k of their four Gaussian triples, on any instruction set.
#pragma once

#include <kincol/detail/rng/blocks.hpp>
#include <kincol/detail/rng/box_muller.hpp>
#include <kincol/detail/rng/philox.hpp>
#include <kincol/detail/simd/algebra.hpp>
#include <kincol/detail/simd/per_cell.hpp>
#include <kincol/noise/concept.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace kincol::detail::inline KINCOL_ISA {

/// A particle's random numbers for the update. The uniform one is zero unless a scheme asks for it.
template <class Number>
struct Draws {
  Triple<Number> normals;
  Number uniform;
};

/// A rotor's for the exchange: a uniform one, and an energy from Boltzmann's law, over kT.
template <class Number>
struct RotorDraws {
  Number uniform;
  Number energy;
};

constexpr std::size_t round_up(std::size_t count, std::size_t multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

/// One random block a lane, from a stream that may only know single blocks.
template <class Stream, std::size_t Abreast>
KINCOL_INLINE std::array<RandomWords, Abreast>
random_words(const Stream& stream, const std::array<Words, Abreast>& cell_ids,
             const std::array<Words, Abreast>& blocks) {
  if constexpr (requires { stream.words(cell_ids, blocks); }) {
    return stream.words(cell_ids, blocks);
  } else {
    std::array<RandomWords, Abreast> result;
    for (std::size_t j = 0; j < Abreast; ++j) {
      std::array<std::uint64_t, lane_count> even{};
      std::array<std::uint64_t, lane_count> odd{};
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        const RandomBlock block =
            stream(cell_ids[j].get(lane), static_cast<std::uint32_t>(blocks[j].get(lane)));
        even[lane] = join_halves<std::uint64_t>(block[0], block[2]);
        odd[lane] = join_halves<std::uint64_t>(block[1], block[3]);
      }
      result[j] = {Words::load_unaligned(even.data()), Words::load_unaligned(odd.data())};
    }
    return result;
  }
}

template <class Stream>
KINCOL_STAGE RandomWords one_block_a_lane(const Stream& stream, const Words& ids,
                                          const Words& blocks) {
  return random_words<Stream, 1>(stream, {ids}, {blocks})[0];
}

template <class Stream>
KINCOL_STAGE Triple<RandomWords> three_blocks_a_lane(const Stream& stream, const Words& ids,
                                                     const Triple<Words>& blocks) {
  return random_words<Stream, 3>(stream, {ids, ids, ids}, blocks);
}

/// A random traceless tensor with isotropic covariance, whose off-diagonal entries have variance 1.
/// Only that covariance matters, so five uniform numbers of 16 bits will do.
KINCOL_INLINE Triangle<Lanes> unit_strain(const RandomWords& words) {
  const auto uniform = [](const Words& word) KINCOL_INLINE_LAMBDA {
    const Words as_double = (word & Words(0xFFFF)) | Words(std::bit_cast<std::uint64_t>(0x1p36));
    constexpr double width = 2 * std::numbers::sqrt3;
    return opaque(reinterpret<double>(as_double) - (0x1p36 + 0.5)) * width + width * 0x1p-17;
  };
  const Lanes planar = uniform(words.odd >> 32);
  const Lanes axial = uniform(words.odd >> 48) * std::numbers::inv_sqrt3;
  return {axial + planar,     uniform(words.even),       axial - planar,
          uniform(words.odd), uniform(words.even >> 32), -2.0 * axial};
}

/// Gaussian triples for the particles of many cells, drawn in one loop so that no lane idles.
template <std::size_t MaxSize>
class NormalBuffer {
public:
  /// Particles per turn of the loop in draw().
  static constexpr std::size_t stride = quad_size * lane_count;

  /// So many numbers beyond the last that is booked may be read. They are finite.
  static constexpr std::size_t margin = 48;

  void clear() { quads_ = 0; }

  /// Books triples for the particles from `first_place` on, a multiple of 4; returns where they go.
  KINCOL_INLINE std::size_t book(std::uint64_t cell_id, std::size_t first_place,
                                 std::size_t count) {
    static constexpr std::array<std::uint64_t, 8> steps{0, 4, 8, 12, 16, 20, 24, 28};
    const std::size_t start = quads_;
    const std::size_t quads = (count + quad_size - 1) / quad_size;
    Words blocks = Words(first_place) + Words::load_unaligned(steps.data());
    for (std::size_t q = 0; q < quads; q += lane_count) {
      Words(cell_id).store_unaligned(&cell_ids_[start + q]);
      blocks.store_unaligned(&blocks_[start + q]);
      blocks += Words(stride);
    }
    quads_ = start + quads;
    return start * quad_size;
  }

  /// Draws all that is booked. That leaves memory idle, so it calls meanwhile() once for each
  /// stride/2 particles.
  template <class Stream, class Meanwhile>
  KINCOL_INLINE void draw(const Stream& stream, bool with_uniforms, const Meanwhile& meanwhile) {
    const std::size_t quads = quads_;
    // The last vector of counters reaches past the end.
    Words(0).store_unaligned(&cell_ids_[quads]);
    Words(0).store_unaligned(&blocks_[quads]);
    for (auto& column : columns_) {
      unrolled<margin / Floats::size>([&](std::size_t i) KINCOL_INLINE_LAMBDA {
        Floats(0.0F).store_unaligned(&column[quads * quad_size + i * Floats::size]);
      });
    }

    draw_bits(stream, meanwhile);
    for (std::size_t q = 0; q < quads; q += lane_count) {
      meanwhile();
      bits_to_normals(q * quad_size, with_uniforms);
    }
  }

  [[nodiscard]] Triple<float> triple(std::size_t i) const {
    return {columns_[0][i], columns_[1][i], columns_[2][i]};
  }

  template <class T, bool WithUniforms>
  [[nodiscard]] KINCOL_INLINE Draws<Batch<T>> draws(std::size_t i) const {
    return {{load_floats<T>(&columns_[0][i]), load_floats<T>(&columns_[1][i]),
             load_floats<T>(&columns_[2][i])},
            WithUniforms ? load_floats<T>(&columns_[3][i]) : Batch<T>(T{0})};
  }

  /// In each lane of the first half, those at firsts[lane] + i. The second half has the next ones.
  template <bool WithUniforms>
  [[nodiscard]] KINCOL_INLINE Draws<Floats> draws_across(const PerCell<std::size_t>& firsts,
                                                         std::size_t i) const {
    const auto of = [&](std::size_t k) KINCOL_INLINE_LAMBDA {
      return pairs_to_halves(
          reinterpret<float>(in_each_lane([&](std::size_t lane) KINCOL_INLINE_LAMBDA {
            double pair = 0.0;
            std::memcpy(&pair, &columns_[k][firsts[lane] + i], sizeof(pair));
            return pair;
          })));
    };
    return {{of(0), of(1), of(2)}, WithUniforms ? of(3) : Floats(0.0F)};
  }

private:
  template <class Stream, class Meanwhile>
  KINCOL_INLINE void draw_bits(const Stream& stream, const Meanwhile& meanwhile) {
    const std::size_t quads = quads_;
    std::size_t q = 0;
    for (; q + lane_count < quads; q += 2 * lane_count) {
      meanwhile();
      meanwhile();
      store_bits<2>(stream, q);
    }
    if (q < quads) {
      meanwhile();
      store_bits<1>(stream, q);
    }
  }

  /// Each vector of quads gets a vector of radius bits and one of angle bits, where its normals go.
  template <std::size_t Vectors, class Stream>
  KINCOL_STAGE void store_bits(const Stream& stream, std::size_t first_quad) {
    std::array<Words, 3 * Vectors> cell_ids;
    std::array<Words, 3 * Vectors> blocks;
    unrolled<3 * Vectors>([&](std::size_t j) KINCOL_INLINE_LAMBDA {
      cell_ids[j] = Words::load_aligned(&cell_ids_[first_quad + j / 3 * lane_count]);
      blocks[j] = Words::load_aligned(&blocks_[first_quad + j / 3 * lane_count]) + Words(j % 3);
    });
    const auto words = random_words(stream, cell_ids, blocks);
    unrolled<3 * Vectors>([&](std::size_t j) KINCOL_INLINE_LAMBDA {
      float* to = &columns_[j % 3][first_quad * quad_size + j / 3 * stride];
      reinterpret<float>(words[j].even).store_aligned(to);
      reinterpret<float>(words[j].odd).store_aligned(to + Floats::size);
    });
  }

  KINCOL_STAGE void bits_to_normals(std::size_t i, bool with_uniforms) {
    Triple<Bits> radius;
    Triple<Bits> angle;
    unrolled<3>([&](std::size_t k) KINCOL_INLINE_LAMBDA {
      radius[k] = reinterpret<std::uint32_t>(Floats::load_aligned(&columns_[k][i]));
      angle[k] = reinterpret<std::uint32_t>(Floats::load_aligned(&columns_[k][i + Floats::size]));
    });
    if (with_uniforms) {
      store_quads(&columns_[3][i],
                  {spare_uniform(radius[0], angle[0]), spare_uniform(radius[1], angle[1])});
    }
    const auto normals = box_muller(radius, angle);
    unrolled<3>([&](std::size_t k)
                    KINCOL_INLINE_LAMBDA { store_quads(&columns_[k][i], normals[k]); });
  }

  template <std::size_t Half>
  struct Interleave {
    constexpr std::size_t operator()(std::size_t i) const {
      return Half * lane_count / 2 + i / 2 + i % 2 * lane_count;
    }
  };

  /// Each quad has a pair of floats in either vector.
  KINCOL_INLINE static void store_quads(float* to, const std::array<Floats, 2>& pairs) {
    const Lanes first = reinterpret<double>(pairs[0]);
    const Lanes second = reinterpret<double>(pairs[1]);
    reinterpret<float>(shuffle<Interleave<0>>(first, second)).store_aligned(to);
    reinterpret<float>(shuffle<Interleave<1>>(first, second)).store_aligned(to + Floats::size);
  }

  static constexpr std::size_t column_length = round_up(MaxSize, stride) + round_up(margin, stride);

  alignas(vector_bytes) std::array<std::array<float, column_length>, 4> columns_;
  alignas(vector_bytes) std::array<std::uint64_t, column_length / quad_size> cell_ids_;
  alignas(vector_bytes) std::array<std::uint64_t, column_length / quad_size> blocks_;
  std::size_t quads_ = 0;
};

} // namespace kincol::detail::inline KINCOL_ISA
