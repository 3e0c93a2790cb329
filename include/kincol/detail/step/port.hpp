#pragma once

#include <kincol/detail/group/passes.hpp>
#include <kincol/detail/step/copy.hpp>

namespace kincol::detail::inline KINCOL_ISA {

template <class Stream>
KINCOL_STAGE RandomWords one_block_a_lane(const Stream& stream, const Words& ids,
                                          const Words& blocks) {
  return random_words<Stream, 1>(stream, {ids}, {blocks})[0];
}

/// The Port to one store and one step's noise.
template <class Shape, class Particles, class Source>
class StorePort final : public Port<Shape> {
public:
  StorePort(Particles& store, const Source& noise, std::uint64_t step)
      : store_(store), stream_(noise.at_step(step)) {}

  void read(Tile<Shape>& tile, const Run& run) override { read_run(tile, store_, run); }

  void write_velocities(const Tile<Shape>& tile, const Run& run) override {
    write_run(tile, store_, run);
  }

  void draw(Tile<Shape>& tile, bool with_uniforms, const Run& upcoming) override {
    tile.random.draw(stream_, with_uniforms,
                     [&store = store_, upcoming](std::size_t i) KINCOL_INLINE_LAMBDA {
                       if (i < upcoming.count) {
                         prefetch(store, upcoming.source + i,
                                  upcoming.source + std::min(i + decltype(tile.random)::stride / 2,
                                                             upcoming.count));
                       }
                     });
  }

  [[nodiscard]] RandomWords cell_words(const Words& ids) const override {
    return one_block_a_lane(stream_, ids, Words(cell_block));
  }

private:
  Particles& store_;
  decltype(std::declval<const Source&>().at_step(0)) stream_;
};

} // namespace kincol::detail::inline KINCOL_ISA
