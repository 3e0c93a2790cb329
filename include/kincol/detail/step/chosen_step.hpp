// The step with an operator and an integrator that are chosen at run time.
#pragma once

#include <kincol/detail/schemes/diffusion.hpp>
#include <kincol/detail/schemes/resampling.hpp>
#include <kincol/detail/step/model.hpp>
#include <kincol/detail/step/thin_cells.hpp>

#include <variant>

namespace kincol::detail::inline KINCOL_ISA {

/// Compiles one step for each family, whatever else is chosen.
template <class Particles, class InCell, class Choices>
struct ChosenStepper {
  using Shape = decltype(molecular_shape<Particles, InCell, true, true>());

  const Choices& choices;
  const ThinPolicy& thin;
  bool corrects_small_cells;

  [[nodiscard]] const GasTable* table() const { return thin.gas.get(); }

  template <class Source>
  struct MaybeThinCells {
    std::optional<ThinCells<Shape::dims, Particles, Source>> cells;

    std::optional<Report> take(const Cell& cell, std::size_t count, const auto& index) {
      return cells ? cells->take(cell, count, index) : std::nullopt;
    }
  };

  template <class Source>
  [[nodiscard]] MaybeThinCells<Source> thin_cells(Particles& store, const Source& noise,
                                                  std::uint64_t step) const {
    MaybeThinCells<Source> taker;
    if (thin.limits || std::holds_alternative<Pairwise>(choices.op)) {
      taker.cells.emplace(thin, store, noise, step);
    }
    return taker;
  }

  void operator()(Group<Shape>& group, Tile<Shape>& tile, Port<Shape>& port) const {
    std::visit(
        [&]<class Op>(const Op& op, const auto& integrator) {
          if constexpr (Operator<Op>) {
            const AnswersOf answers(op, integrator);
            step<typename SchemeFor<Op>::Loop>(group, tile, port,
                                               {Op::family, op.equilibrium_nu(), &answers},
                                               {overshoots(integrator), step_limit(integrator)});
          }
        },
        choices.op, choices.integrator);
  }

  template <class Loop>
  void step(Group<Shape>& group, Tile<Shape>& tile, Port<Shape>& port, const AnyOperator& op,
            const AnyIntegrator& integrator) const {
    const auto with = [&]<class Gas>(const Gas& gas) {
      return Model<AnyOperator, AnyIntegrator, Gas>{op, integrator, gas, corrects_small_cells,
                                                    choices.quiet};
    };
    if constexpr (Shape::mixed || Shape::kinds > 0) {
      step_group<Molecular<Loop, Shape>, true>(group, tile, port, with(TableRef{table()}),
                                               range_of<Particles>());
    } else {
      step_group<Ellipsoidal<Loop, Shape>, true>(
          group, tile, port, with(table()->species[0].as_atom()), range_of<Particles>());
    }
  }
};

} // namespace kincol::detail::inline KINCOL_ISA
