#pragma once

// The policies of a collider, and the scheme and particle shape that follow from them.

#include <kincol/detail/gas/required_fields.hpp>
#include <kincol/detail/schemes/any_policies.hpp>
#include <kincol/detail/schemes/molecular.hpp>
#include <kincol/detail/schemes/scheme.hpp>
#include <kincol/detail/step/group_step.hpp>
#include <kincol/gas/mixture.hpp>
#include <kincol/profile.hpp>

namespace kincol::detail {

template <class Op, class Integrator, class Gas>
struct Model {
  Op op;
  Integrator integrator;
  Gas gas;
  bool corrects_small_cells = true;
  bool is_quiet = false;
};

/// A Species or a Mixture, as a collider keeps it.
template <bool Mixed>
struct TabledGas {
  static constexpr bool needs_density = true;
  std::shared_ptr<const GasTable> table;
};

/// The same within a call.
struct TableRef {
  static constexpr bool needs_density = true;
  const GasTable* table;
};

template <class Gas>
using KeptGas = std::conditional_t<MolecularGas<Gas>, TabledGas<std::same_as<Gas, Mixture>>, Gas>;

inline namespace KINCOL_ISA {

template <class Gas>
KeptGas<Gas> kept(const Gas& gas) {
  if constexpr (MolecularGas<Gas>) {
    return {table_of(gas)};
  } else {
    validate(gas);
    return gas;
  }
}

/// How many coordinates are fitted.
template <class Particles, class InCell>
inline constexpr std::size_t dims_of = 0;

template <class Particles>
inline constexpr std::size_t dims_of<Particles, LinearFit> =
    vector_size<decltype(std::declval<const Particles&>().position(0))>;

/// Adds the fields to a shape, if the condition holds. Fields in SI units would overflow or
/// underflow in float, so any of them brings doubles.
template <bool Condition, class... Fields, class T, std::size_t Dims, class... Had>
consteval auto add_fields(ParticleShape<T, Dims, Had...> shape) {
  if constexpr (Condition) {
    return ParticleShape<double, Dims, Had..., Fields...>{};
  } else {
    return shape;
  }
}

/// Float serves only the plainest step.
template <class Particles, class InCell, bool MayBeQuiet>
consteval auto atomic_shape() {
  constexpr std::size_t dims = dims_of<Particles, InCell>;
  return add_fields<Reads<Particles, fields::Weight>, fields::Weight>(
      ParticleShape<std::conditional_t<dims == 0 && !MayBeQuiet, ScalarOf<Particles>, double>,
                    dims>{});
}

/// Vibration comes with a column for rotation, which stays zero if the store has none.
template <class Particles, class InCell, bool MayBeQuiet, bool Mixed>
consteval auto molecular_shape() {
  constexpr bool vibrates = Reads<Particles, fields::Vibration>;
  constexpr bool rotates = vibrates || Reads<Particles, fields::Rotation>;
  constexpr bool mixes = Mixed && Reads<Particles, fields::Species>;
  const auto atoms = add_fields<mixes, fields::Species, fields::Mass>(
      atomic_shape<Particles, InCell, MayBeQuiet>());
  return add_fields<vibrates, fields::Vibration>(add_fields<rotates, fields::Rotation>(atoms));
}

template <bool MayBeQuiet, class Shape, class Op, class Integrator>
void step_molecules(Group<Shape>& group, Tile<Shape>& tile, Port<Shape>& port, const Op& op,
                    const Integrator& integrator, const GasTable& table, bool corrects_small_cells,
                    bool is_quiet, const Range& range) {
  const AnswersOf answers(op, integrator);
  const Model<AnyOperator, AnyIntegrator, TableRef> model{
      {Op::family, static_cast<double>(op.equilibrium_nu()), &answers},
      {overshoots(integrator), step_limit(integrator)},
      {&table},
      corrects_small_cells,
      is_quiet};
  step_group<Molecular<typename SchemeFor<Op>::Loop, Shape>, MayBeQuiet>(group, tile, port, model,
                                                                         range);
}

/// Steps the groups of one kind of store.
template <class Particles, class InCell, bool IsQuiet, class Op, class Integrator, class Gas>
struct Stepper {
  using Shape = decltype(atomic_shape<Particles, InCell, IsQuiet>());

  const Model<Op, Integrator, Gas>& model;

  void check(Particles& /*store*/) const {}
  [[nodiscard]] const GasTable* table() const { return nullptr; }

  void operator()(Group<Shape>& group, Tile<Shape>& tile, Port<Shape>& port) const {
    step_group<typename SchemeFor<Op>::template Scheme<Shape>, IsQuiet>(group, tile, port, model,
                                                                        range_of<Particles>());
  }
};

template <class Particles, class InCell, bool IsQuiet, class Op, class Integrator, bool Mixed>
struct Stepper<Particles, InCell, IsQuiet, Op, Integrator, TabledGas<Mixed>> {
  using Shape = decltype(molecular_shape<Particles, InCell, IsQuiet, Mixed>());

  const Model<Op, Integrator, TabledGas<Mixed>>& model;

  void check(Particles& store) const { require_fields<true>(store, *table()); }
  [[nodiscard]] const GasTable* table() const { return model.gas.table.get(); }

  void operator()(Group<Shape>& group, Tile<Shape>& tile, Port<Shape>& port) const {
    constexpr Range range = range_of<Particles>();
    if constexpr (Shape::mixed || Shape::kinds > 0) {
      step_molecules<IsQuiet>(group, tile, port, model.op, model.integrator, *table(),
                              model.corrects_small_cells, IsQuiet, range);
    } else {
      // A store of bare velocities passes check() only for one atomic species.
      const Model<Op, Integrator, VssGas> atomic{model.op, model.integrator,
                                                 table()->species[0].as_atom(),
                                                 model.corrects_small_cells, IsQuiet};
      Stepper<Particles, InCell, IsQuiet, Op, Integrator, VssGas>{atomic}(group, tile, port);
    }
  }
};

} // namespace KINCOL_ISA

} // namespace kincol::detail
