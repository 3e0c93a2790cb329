// Sequences of random numbers for one cell.
#pragma once

#include <kincol/detail/rng/normals.hpp>
#include <kincol/detail/simd/per_cell.hpp>
#include <kincol/gas/internal_energies.hpp>

#include <span>

namespace kincol::detail::inline KINCOL_ISA {

// Random numbers of other laws than the particles' normals, in double precision.

/// Four standard normals a lane.
struct FourNormals {
  std::array<Floats, 2> pairs;

  [[nodiscard]] KINCOL_INLINE std::array<Lanes, 4> values() const {
    return {every_other<0>(pairs[0]), every_other<1>(pairs[0]), every_other<0>(pairs[1]),
            every_other<1>(pairs[1])};
  }
};

/// The even or the odd words of three blocks.
KINCOL_INLINE Triple<Bits> bits_in(const Triple<RandomWords>& blocks, Words RandomWords::*half) {
  return {reinterpret<std::uint32_t>(blocks[0].*half), reinterpret<std::uint32_t>(blocks[1].*half),
          reinterpret<std::uint32_t>(blocks[2].*half)};
}

KINCOL_STAGE inline Triple<FourNormals> four_normals(const Triple<RandomWords>& blocks) {
  const auto normals =
      box_muller(bits_in(blocks, &RandomWords::even), bits_in(blocks, &RandomWords::odd));
  return {{{normals[0]}, {normals[1]}, {normals[2]}}};
}

/// One block a lane, for these ids and block numbers.
class BlockSource {
public:
  [[nodiscard]] virtual RandomWords words(const Words& ids, const Words& blocks) const = 0;
  /// Three of them take little longer than one, whose rounds wait for each other.
  [[nodiscard]] virtual Triple<RandomWords> three(const Words& ids,
                                                  const Triple<Words>& blocks) const = 0;

protected:
  ~BlockSource() = default;
};

/// Consecutive blocks, one a lane.
KINCOL_INLINE Words blocks_from(std::uint64_t first) {
  static constexpr std::array<std::uint64_t, 8> steps{0, 1, 2, 3, 4, 5, 6, 7};
  return (Words(first) + Words::load_unaligned(steps.data())) & Words(0xFFFF'FFFF);
}

/// The blocks of the first of some vectors of rotors. Each block serves two rotors.
struct RotorBlocks {
  Words ids;
  Words first;
  /// From each vector's blocks to those of the next.
  std::uint64_t step;
  /// Rotors with three degrees of freedom take a second block, which counts from their first.
  bool has_second;
  Words second;
};

/// For `count` vectors, and up to two more.
KINCOL_STAGE inline void draw_for_rotors(RotorDraws<Floats>* draws, std::size_t count,
                                         const BlockSource& source, const RotorBlocks& blocks) {
  const auto three_from = [&](const Words& first) {
    const auto block = [&](std::uint64_t k) {
      return (first + Words(k * blocks.step)) & Words(0xFFFF'FFFF);
    };
    return source.three(blocks.ids, {block(0), block(1), block(2)});
  };
  for (std::size_t i = 0; i < count; i += 3) {
    const Words first = blocks.first + Words(i * blocks.step);
    const Triple<RandomWords> words = three_from(first);
    const Triple<Bits> picks = bits_in(words, &RandomWords::even);
    Triple<Floats> squares = squared_radii(bits_in(words, &RandomWords::odd));
    if (blocks.has_second) {
      const Triple<FourNormals> thirds = four_normals(three_from(first + blocks.second));
      unrolled<3>([&](auto k) {
        squares[k] = multiply_add(thirds[k].pairs[0], thirds[k].pairs[0], squares[k]);
      });
    }
    unrolled<3>([&](auto k) {
      draws[i + k] = {signed_to_floats(picks[k] >> 1) * 0x1p-31F, max(0.5F * squares[k], 0.0F)};
    });
  }
}

/// Four exponential numbers a lane.
KINCOL_STAGE inline void to_exponentials(std::array<PerCell<double>, 4>& values,
                                         const RandomWords& block) {
  const Words low(0xFFFF'FFFF);
  const std::array<Words, 4> words{block.even & low, block.odd & low, block.even >> 32,
                                   block.odd >> 32};
  unrolled<4>([&](auto k) {
    const Words as_double = words[k] | Words(std::bit_cast<std::uint64_t>(0x1p20));
    values[k].set(-logarithm(opaque(reinterpret<double>(as_double) - 0x1p20) + 0x1p-33));
  });
}

/// A sequence for one id, the same on any instruction set: each block gives four exponential
/// numbers, which are made a vector of blocks at a time.
class Variates {
public:
  Variates() = default;

  Variates(const BlockSource& source, std::uint64_t id, std::uint64_t first_block)
      : source_(&source), id_(id), block_(first_block), left_(0) {}

  /// The sequences of a vector of ids. Their first blocks are made one id a lane, which wastes
  /// less where each takes only a few numbers.
  static void start(std::array<Variates, lane_count>& sequences, const BlockSource& source,
                    const PerCell<std::uint64_t>& ids, std::uint64_t first_block,
                    std::size_t blocks) {
    blocks = std::min({blocks, lane_count, std::size_t{3}});
    const Triple<RandomWords> words = source.three(
        ids.lanes(), {Words(first_block), Words(first_block + 1), Words(first_block + 2)});
    for (std::size_t block = 0; block < blocks; ++block) {
      std::array<PerCell<double>, 4> values;
      to_exponentials(values, words[block]);
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        sequences[lane].keep(values, lane, blocks - block);
      }
    }
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      Variates& own = sequences[lane];
      own.source_ = &source;
      own.id_ = ids[lane];
      own.block_ = first_block + blocks;
      own.left_ = 4 * blocks;
    }
  }

  double exponential() {
    if (left_ == 0) [[unlikely]] {
      refill();
    }
    return values_[--left_];
  }

  /// |ξ|, by rejection from the exponential law.
  double half_normal() {
    for (;;) {
      const double x = exponential();
      if (2 * exponential() > (x - 1) * (x - 1)) {
        return x;
      }
    }
  }

  double normal() { return exponential() > std::numbers::ln2 ? half_normal() : -half_normal(); }

  /// Between 0 and 1.
  double uniform() { return std::min(std::exp(-exponential()), 1 - 0x1p-40); }

  /// Of a shape that is 1 or more, by Marsaglia and Tsang's method. Its first trial takes the
  /// normal number `first`.
  double gamma(double shape, double first) {
    const double d = shape - 1.0 / 3;
    const double c = 1 / std::sqrt(9 * d);
    for (;; first = normal()) {
      const double root = 1 + c * first;
      const double cube = root * root * root;
      const double margin = exponential();
      const double squeeze = 0.0331 * (first * first) * (first * first);
      if (root > 0 && (margin * (1 - squeeze) > squeeze ||
                       margin > d * (cube - 1 - std::log(cube)) - 0.5 * first * first)) {
        return d * cube;
      }
    }
  }

  /// Of any shape.
  double gamma(double shape) {
    const double whole = gamma(shape < 1 ? shape + 1 : shape, normal());
    return shape < 1 ? whole * std::exp(-exponential() / shape) : whole;
  }

  /// A rotor's energy over kT. `planar`, that of two degrees of freedom, is an exponential number.
  double rotor(int degrees_of_freedom, double planar) {
    const double third = degrees_of_freedom == 3 ? half_normal() : 0.0;
    return planar + 0.5 * third * third;
  }

  /// Vibration's energy at this temperature, over k. Sets the levels of its modes.
  double oscillators(const Vibration& vibration, double temperature, double* levels) {
    double energy = vibration.degrees_of_freedom > 0
                        ? gamma(0.5 * vibration.degrees_of_freedom) * temperature
                        : 0.0;
    for (std::size_t mode = 0; mode < vibration.temperatures.size(); ++mode) {
      const double quantum = vibration.temperatures[mode];
      const double variate = exponential();
      levels[mode] = std::floor(variate / quantum * temperature);
      energy += vibration.continuous ? variate * temperature : levels[mode] * quantum;
    }
    return energy;
  }

private:
  /// Keeps a lane's block, which is to be used when this many are left.
  void keep(const std::array<PerCell<double>, 4>& values, std::size_t lane,
            std::size_t blocks_left) {
    unrolled<4>([&](std::size_t k) { values_[4 * blocks_left - 1 - k] = values[k][lane]; });
  }

  [[gnu::noinline]] void refill() {
    std::array<PerCell<double>, 4> values;
    to_exponentials(values, source_->words(Words(id_), blocks_from(block_)));
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      keep(values, lane, lane_count - lane);
    }
    block_ += lane_count;
    left_ = values_.size();
  }

  /// They are used from the back.
  std::array<double, 4 * lane_count> values_;
  const BlockSource* source_;
  std::uint64_t id_;
  std::uint64_t block_;
  std::size_t left_;
};

/// The source of a noise's stream at one step.
template <class Source>
class StreamBlocks final : public BlockSource {
public:
  StreamBlocks(const Source& noise, std::uint64_t step) : stream_(noise.at_step(step)) {}

  [[nodiscard]] RandomWords words(const Words& ids, const Words& blocks) const override {
    return one_block_a_lane(stream_, ids, blocks);
  }
  [[nodiscard]] Triple<RandomWords> three(const Words& ids,
                                          const Triple<Words>& blocks) const override {
    return three_blocks_a_lane(stream_, ids, blocks);
  }

private:
  decltype(std::declval<const Source&>().at_step(0)) stream_;
};

/// Blocks of any ids and numbers, drawn in one loop, as four columns of words.
template <std::size_t Capacity>
class BlockColumns {
public:
  KINCOL_INLINE void book(std::size_t row, std::uint64_t id, std::uint64_t block) {
    ids_[row] = id;
    blocks_[row] = block;
  }

  KINCOL_STAGE void draw(const BlockSource& source, std::size_t rows) {
    for (const std::size_t row : {rows, rows + lane_count}) {
      Words(0).store_unaligned(&ids_[row]);
      Words(0).store_unaligned(&blocks_[row]);
    }
    const auto words_from = [&](std::size_t row) {
      return source.words(Words::load_unaligned(&ids_[row]), Words::load_unaligned(&blocks_[row]));
    };
    for (std::size_t row = 0; row < rows; row += Floats::size) {
      const RandomWords low = words_from(row);
      const RandomWords high = row + lane_count < rows ? words_from(row + lane_count) : low;
      unrolled<4>([&](auto k) {
        const Floats words =
            shuffle<EveryOther<k / 2>>(reinterpret<float>(k % 2 == 0 ? low.even : low.odd),
                                       reinterpret<float>(k % 2 == 0 ? high.even : high.odd));
        reinterpret<std::uint32_t>(words).store_unaligned(&words_[k][row]);
      });
    }
  }

  [[nodiscard]] std::uint32_t word(std::size_t k, std::size_t row) const { return words_[k][row]; }
  [[nodiscard]] KINCOL_INLINE Bits words(std::size_t k, std::size_t row) const {
    return Bits::load_unaligned(&words_[k][row]);
  }

private:
  std::array<std::uint64_t, Capacity + Floats::size> ids_, blocks_;
  std::array<std::array<std::uint32_t, Capacity>, 4> words_;
};

/// Between 0 and 1, from one block.
inline double first_uniform(const BlockSource& source, std::uint64_t id, std::uint64_t block) {
  return (static_cast<double>(source.words(Words(id), Words(block)).even.get(0) >> 12) + 0.5) *
         0x1p-52;
}

/// Between 0 and 1, from the high 23 bits.
KINCOL_INLINE Floats uniform_of(const Bits& bits) {
  return signed_to_floats((bits >> 8) | Bits(1)) * 0x1p-24F;
}

/// A sequence of uniform numbers, which cost no logarithm. It is the same on any instruction set.
class RandomStream {
public:
  RandomStream(const BlockSource& source, std::uint64_t id)
      : source_(source), id_(id), others_(source, id, 0) {}

  /// Above 0 and below 1.
  double uniform() {
    if (next_ == words_.size()) [[unlikely]] {
      refill();
    }
    return (words_[next_++] + 0.5) * 0x1p-32;
  }

  double exponential() { return -std::log(uniform()); }
  /// The same, made a vector at a time, for those who need many.
  double one_of_many_exponentials() { return others_.exponential(); }
  KINCOL_STAGE double gamma(double shape) { return others_.gamma(shape); }

private:
  [[gnu::noinline]] void refill() {
    const RandomWords block = source_.words(Words(id_), blocks_from(block_));
    std::array<std::array<std::uint64_t, lane_count>, 2> halves;
    block.even.store_unaligned(halves[0].data());
    block.odd.store_unaligned(halves[1].data());
    for (std::size_t i = 0; i < words_.size(); ++i) {
      words_[i] = static_cast<std::uint32_t>(halves[i % 2][i / 4] >> (i % 4 < 2 ? 0 : 32));
    }
    block_ += lane_count;
    next_ = 0;
  }

  const BlockSource& source_;
  std::uint64_t id_;
  std::uint64_t block_ = first_uniform_block;
  std::array<std::uint32_t, 4 * lane_count> words_;
  std::size_t next_ = words_.size();
  Variates others_;
};

} // namespace kincol::detail::inline KINCOL_ISA
