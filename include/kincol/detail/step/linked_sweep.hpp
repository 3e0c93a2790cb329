#pragma once

#include <kincol/detail/step/lists.hpp>
#include <kincol/detail/step/sweep.hpp>
#include <kincol/stores/linked.hpp>
#include <kincol/stores/selection.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The indices of a group's particles. A large cell has one tile's at a time.
template <class Index>
struct IndexWindow {
  const Index* indices;

  KINCOL_INLINE std::size_t operator[](std::size_t i) const { return indices[i % tile_particles]; }
};

/// Moves the window along a large cell's list, whenever the step turns to another tile.
template <class Shape, class View, class Source, class Lists>
class LinkedPort final : public StorePort<Shape, View, Source> {
public:
  using Base = StorePort<Shape, View, Source>;
  using Index = typename Lists::Index;

  LinkedPort(const Base& base, const Walker<Lists>& walker, Index* window)
      : Base(base), walker_(walker), window_(window) {}

  /// The next group is one cell of `count` particles, whose first tile is in the window. With zero,
  /// groups fit the window again.
  void follow(std::size_t count) {
    count_ = count;
    head_ = count > 0 ? window_[0] : 0;
    start_ = 0;
  }

  void read(Tile<Shape>& tile, const Run& run) override {
    seek(run.source);
    Base::read(tile, run);
  }

  void draw_and_read(Tile<Shape>& tile, bool with_uniforms, const Run& run) override {
    seek(run.source);
    Base::draw_and_read(tile, with_uniforms, run);
  }

private:
  /// Passes go from the first tile to the last, one by one.
  void seek(std::size_t start) {
    if (count_ == 0 || start == start_) {
      return;
    }
    window_[0] = static_cast<Index>(start == 0 ? head_ : walker_.next(window_[tile_particles - 1]));
    for (std::size_t i = 1; i < std::min(tile_particles, count_ - start); ++i) {
      window_[i] = static_cast<Index>(walker_.next(window_[i - 1]));
    }
    start_ = start;
  }

  const Walker<Lists>& walker_;
  Index* window_;
  std::size_t count_ = 0;
  std::size_t head_ = 0;
  std::size_t start_ = 0;
};

/// The same as for offsets, where cell k holds the particles of list k.
template <class Step, class Source, class Particles, class Lists>
void sweep_cells(const Step& step, const Source& noise, std::uint64_t step_number, Particles& store,
                 const LinkedCells<Lists>& cells, std::size_t begin, std::size_t end,
                 auto&& cell_of, auto&& on_report, IdWatch& ids) {
  using Index = typename Lists::Index;
  using View = const Selection<Particles&, IndexWindow<Index>>;
  Walker<Lists> walker(cells.lists, static_cast<std::size_t>(store.size()));
  std::array<Index, tile_particles> window;
  View view(store, {window.data()});
  LinkedPort<typename Step::Shape, View, Source, Lists> port(
      {view, noise, step_number, step.table()}, walker, window.data());
  Sweep sweep(step, port, on_report);

  for_each_walked(walker, store, begin, end, cell_of, ids,
                  [&](std::size_t k, const Cell& cell, const Walked& walked,
                      const Index* indices) KINCOL_INLINE_LAMBDA {
                    const auto [status, count] = walked;
                    if (status != Status::ok) {
                      sweep.refuse(k, status);
                      return;
                    }
                    if (count > tile_particles) {
                      sweep.flush();
                    }
                    const std::size_t first = sweep.make_room(count);
                    std::copy_n(indices, std::min(count, tile_particles), window.data() + first);
                    sweep.add(k, cell, first, count);
                    if (count > tile_particles) {
                      port.follow(count);
                      sweep.flush();
                      port.follow(0);
                    }
                  });
  sweep.flush();
}

} // namespace kincol::detail::inline KINCOL_ISA
