// The step with an operator and an integrator that are chosen at run time.
#pragma once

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
  Corrections corrections;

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

  bool operator()(Outcomes& outcomes, Group& group, Port<Shape>& port) const {
    return std::visit(
        [&]<class Op>(const Op& op, const auto& integrator) {
          if constexpr (Operator<Op>) {
            const AnswersOf answers(op, integrator);
            return step<typename SchemeFor<Op>::Law>(
                outcomes, group, port, {Op::family, op.equilibrium_nu(), &answers},
                {overshoots(integrator), step_limit(integrator)});
          } else {
            return true; // Pairwise leaves no cell to a model
          }
        },
        choices.op, choices.integrator);
  }

  template <class Law>
  bool step(Outcomes& outcomes, Group& group, Port<Shape>& port, const AnyOperator& op,
            const AnyIntegrator& integrator) const {
    const GasTable* table = thin.gas.get();
    const auto with = [&]<class Scheme, class Gas>(Scheme /*scheme*/, const Gas& gas) {
      const Model<AnyOperator, AnyIntegrator, Gas> model{op, integrator, gas, corrections,
                                                         choices.quiet};
      return step_group<Scheme, IsQuiet::maybe>(outcomes, group, port, model, table,
                                                range_of<Particles>());
    };
    if constexpr (Shape::mixed || Shape::kinds > 0) {
      return with(Molecules<Law>{}, TableRef{table});
    } else {
      return with(Atoms<Law>{}, table->species[0].as_atom());
    }
  }
};

} // namespace kincol::detail::inline KINCOL_ISA
