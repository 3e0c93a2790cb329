#pragma once

#include <kincol/detail/step/reader.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The Port to one store and one step's noise.
template <class Shape, class Particles, class Source>
class StorePort final : public Port<Shape> {
public:
  StorePort(Particles& store, const Source& noise, std::uint64_t step)
      : store_(store), stream_(noise.at_step(step)), side_(noise, side_step(step)) {}

  void read(Tile<Shape>& tile, const Run& run) override { Reader(tile, store_, run).finish(); }

  /// Only for arrays. Scattered records wait for their pages, however early they are asked for.
  void prefetch([[maybe_unused]] std::size_t count) override {
    if constexpr (works_in_place<Particles, Shape>) {
      const std::size_t end = std::min(ahead_ + count, static_cast<std::size_t>(store_.size()));
      for (; ahead_ < end; ahead_ += cache_line / sizeof(double)) {
        prefetch_particle<Shape>(store_, ahead_);
      }
    }
  }

  void write(const Tile<Shape>& tile, const Run& run) override { write_run(tile, store_, run); }

  void write_vibration([[maybe_unused]] std::span<const VibrationWrite> writes) override {
    if constexpr (Shape::kinds > vibrational) {
      LoopCopy<Particles> store = store_;
      for (const VibrationWrite& write : writes) {
        if (write.mode < 0) {
          set_if_kept<fields::Vibration>(store, write.source, 0, write.value);
        } else {
          set_if_kept<fields::Levels>(store, write.source, static_cast<std::size_t>(write.mode),
                                      write.value);
        }
      }
    }
  }

  void draw_and_read(Tile<Shape>& tile, bool with_uniforms, const Run& run) override {
    Reader reader(tile, store_, run);
    tile.random.draw(stream_, with_uniforms, [&reader]() KINCOL_INLINE_LAMBDA { reader.step(); });
    reader.finish();
    ahead_ = run.count > 0 ? run.source + run.count : ahead_;
  }

  [[nodiscard]] RandomWords cell_words(const Words& ids) const override {
    return one_block_a_lane(stream_, ids, Words(cell_block));
  }

  [[nodiscard]] const BlockSource* side_noise() const override {
    if constexpr (is_molecular) {
      return &side_;
    } else {
      return nullptr;
    }
  }

private:
  static constexpr bool is_molecular = Shape::mixed || Shape::kinds > 0;

  struct NoSideNoise {
    NoSideNoise(const Source& /*noise*/, std::uint64_t /*step*/) {}
  };

  Particles& store_;
  std::size_t ahead_ = 0;
  decltype(std::declval<const Source&>().at_step(0)) stream_;
  std::conditional_t<is_molecular, StreamBlocks<Source>, NoSideNoise> side_;
};

} // namespace kincol::detail::inline KINCOL_ISA
