// A collider's policies, and how a call hands them to the cell driver.
#pragma once

#include <kincol/detail/driver/drive.hpp>
#include <kincol/detail/driver/dsmc.hpp>
#include <kincol/detail/driver/relaxation.hpp>
#include <kincol/gas/mixture.hpp>

namespace kincol::detail {

template <class Gas>
inline constexpr bool has_cross_section = MolecularGas<Gas> || std::same_as<Gas, VssGas>;

/// The gas as it gives τ to a step of atoms. A store of bare velocities suits a Species or a
/// Mixture only if that is one atomic gas.
template <class Gas>
KINCOL_PER_ISA auto as_atoms(const Gas& gas) {
  if constexpr (std::same_as<Gas, Mixture>) {
    return as_atoms(gas[0]);
  } else if constexpr (std::same_as<Gas, Species>) {
    return as_atoms(gas.as_atom());
  } else {
    validate(gas);
    if constexpr (std::same_as<Gas, VssGas>) {
      return gas.power_law();
    } else {
      return gas;
    }
  }
}

/// Null for a gas that needs no table.
template <bool WithDsmc, class Gas>
KINCOL_PER_ISA std::shared_ptr<const GasTable> table_for([[maybe_unused]] const Gas& gas) {
  if constexpr (MolecularGas<Gas>) {
    return table_of(gas);
  } else if constexpr (WithDsmc && std::same_as<Gas, VssGas>) {
    return make_table(std::array{Species{gas.mass,
                                         gas.diameter,
                                         gas.omega,
                                         gas.reference_temperature,
                                         gas.alpha,
                                         {},
                                         {},
                                         gas.boltzmann_constant}});
  } else {
    return nullptr;
  }
}

/// False for a sink that only counts.
KINCOL_INLINE bool wants_reports([[maybe_unused]] const auto& on_report) {
  if constexpr (requires { on_report.only_counts; }) {
    return !on_report.only_counts;
  } else {
    return true;
  }
}

/// What a call must be able to do. The rest is not compiled.
struct Needs {
  bool dsmc = true;
  bool diffusion = true;
  bool resampling = true;
  IsQuiet quiet = IsQuiet::maybe;
};

/// Op and Integrator are policies, or variants of those that are chosen at run time.
template <class Op, class Integrator, class Gas>
struct Engine {
  Op op;
  Integrator integrator;
  Gas atoms;
  CollisionStage stage;
  Corrections corrections{};

  /// Threads is InSeries or InParallel.
  template <class Shape, Needs Need, class Particles, class Layout, class Source>
  KINCOL_PER_ISA Summary collide(Particles& store, const Layout& layout, auto& cell_of,
                                 const Source& noise, std::uint64_t step, auto& on_report,
                                 auto threads) const {
    const PoliciesOf<Lanes, Op, Integrator, Gas> policies(op, integrator, atoms);
    [[maybe_unused]] const GroupStep<Shape> step_cells = group_step<Shape, Need>();
    return threads(layout, [&](std::size_t begin, std::size_t end, IdWatch& ids) {
      Summary summary;
      const auto count = [&](std::size_t k, const Report& report) KINCOL_INLINE_LAMBDA {
        static_cast<void>(summary += report); // nvcc takes the sum for a new Summary
        on_report(k, report);
      };
      const auto drive = [&](auto&& model) KINCOL_INLINE_LAMBDA {
        using Dsmc =
            DsmcCells<Shape::dims, Shape::mixed, Particles, Source, typename Layout::Index>;
        const auto walk = [&]([[maybe_unused]] Dsmc* dsmc) {
          drive_cells(store, layout, begin, end, cell_of, ids,
                      [&](std::size_t k, const Cell& cell, Status status, const auto& members)
                          KINCOL_INLINE_LAMBDA {
                            if constexpr (Need.dsmc) {
                              if (dsmc != nullptr) {
                                return dsmc->add(k, cell, status, members, model, count);
                              }
                            }
                            if (status != Status::ok) {
                              model.flush(count);
                              return count(k, Report{.status = status});
                            }
                            model.add(k, cell, members, 0.0, count);
                          });
        };
        if (!Need.dsmc || !(stage.limits || stage.is_all_dsmc)) {
          walk(nullptr);
        } else if constexpr (Need.dsmc) {
          // GCC would zero all 100 kB of a std::optional, which takes longer than one cell's step.
          Dsmc dsmc(stage, store, noise, step, wants_reports(on_report));
          walk(&dsmc);
          dsmc.flush(model, count);
        }
        model.flush(count);
      };
      if constexpr (Need.diffusion || Need.resampling) {
        const Model<Lanes> model = policies.model(stage.gas.get(), corrections, stage.is_quiet);
        drive(RelaxingCells<Shape, Particles, Source, typename Layout::Index>(step_cells, model,
                                                                              store, noise, step));
      } else {
        drive(NoModel{});
      }
      return summary;
    });
  }

  /// The same with the shape of a store, for a gas of the type GivenGas.
  template <class GivenGas, std::size_t Dims, Needs Need, class Particles>
  KINCOL_PER_ISA Summary collide_store(Particles& store, auto&&... rest) const {
    if constexpr (MolecularGas<GivenGas>) {
      require_fields<true>(store, *stage.gas);
    }
    using Shape = decltype(shape_of<Particles, Dims, Need.quiet != IsQuiet::no,
                                    MolecularGas<GivenGas>, std::same_as<GivenGas, Mixture>>());
    return collide<Shape, Need>(store, rest...);
  }

private:
  template <class Shape, Needs Need>
  [[nodiscard]] KINCOL_PER_ISA GroupStep<Shape> group_step() const {
    return with_policy(op, []<class One>(const One& /*op*/) -> GroupStep<Shape> {
      if constexpr (One::family == Family::diffusion ? Need.diffusion : Need.resampling) {
        constexpr GroupStep<Shape> step = group_step_of<One, Need.quiet, Shape>();
        if constexpr (!takes_any_gas<One> && (Shape::molecular || Shape::dims > 0)) {
          fail("CubicFp and Shakhov need a store without species or internal energies");
        }
        return step;
      } else {
        return nullptr;
      }
    });
  }
};

} // namespace kincol::detail
