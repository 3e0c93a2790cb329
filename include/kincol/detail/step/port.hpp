#pragma once

#include <kincol/detail/gas/required_fields.hpp>
#include <kincol/detail/group/identify.hpp>
#include <kincol/detail/group/passes.hpp>
#include <kincol/detail/step/reader.hpp>

namespace kincol::detail::inline KINCOL_ISA {

/// The Port to one store and one step's noise.
template <class Shape, class Particles, class Source>
class StorePort final : public Port<Shape> {
public:
  /// Only a molecular gas has a table.
  StorePort(Particles& store, const Source& noise, std::uint64_t step, const GasTable* table)
      : store_(store), table_(table), stream_(noise.at_step(step)), side_(noise, side_step(step)) {}

  void read(Tile<Shape>& tile, const Run& run) override {
    Reader reader(tile, store_, run);
    finish(reader, tile, run);
  }

  void write_fields([[maybe_unused]] std::span<const FieldWrite> writes) override {
    if constexpr (Shape::kinds > 0) {
      LoopCopy<Particles> store = store_;
      for (const FieldWrite& write : writes) {
        FieldList<fields::Rotation, fields::Vibration, fields::Levels>::for_each(
            [&]<class Field>(Field /*field*/) KINCOL_INLINE_LAMBDA {
              if (write.field == AllFields::place<Field>) {
                set_if_kept<Field>(store, write.source, write.component, write.value);
              }
            });
      }
    }
  }

  void write_velocities(const Tile<Shape>& tile, const Run& run) override {
    write_run(tile, store_, run);
  }

  void draw_and_read(Tile<Shape>& tile, bool with_uniforms, const Run& run) override {
    Reader reader(tile, store_, run);
    tile.random.draw(stream_, with_uniforms, [&reader]() KINCOL_INLINE_LAMBDA { reader.step(); });
    finish(reader, tile, run);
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

  void finish(Reader<Shape, Particles>& reader, Tile<Shape>& tile, const Run& run) const {
    reader.finish();
    if constexpr (is_molecular) {
      identify(tile, run, *table_);
    }
  }

  struct NoSideNoise {
    NoSideNoise(const Source& /*noise*/, std::uint64_t /*step*/) {}
  };

  Particles& store_;
  const GasTable* table_;
  decltype(std::declval<const Source&>().at_step(0)) stream_;
  std::conditional_t<is_molecular, StreamBlocks<Source>, NoSideNoise> side_;
};

} // namespace kincol::detail::inline KINCOL_ISA
