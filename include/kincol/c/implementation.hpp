#pragma once

// Defines the functions of <kincol/c/kincol.h>. Include it in exactly one C++20 source file, whose
// compiler flags then choose the instruction set.

#include <kincol/c/kincol.h>
#include <kincol/detail/c/particles.hpp>
#include <kincol/kincol.hpp>

#include <array>
#include <cstdio>
#include <exception>
#include <span>
#include <variant>

namespace kincol::detail::c_interface {

static_assert(KINCOL_INVALID_POLICY_RESULT + 1 == status_count,
              "kincol.h and kincol.f90 need the new status");

template <class Op, class Integrator>
using With = Collider<Op, Integrator, PowerLawGas, CounterNoise>;

/// Fp and Bgk are these with ν = 0.
using AnyCollider =
    std::variant<With<EsFp<>, Exact>, With<EsFp<>, SecondOrder>, With<EsFp<>, ForwardEuler>,
                 With<EsBgk, Exact>, With<EsBgk, SecondOrder>, With<EsBgk, ForwardEuler>>;

inline PowerLawGas gas_of(const kincol_settings& settings) {
  if ((settings.diameter == 0) == (settings.viscosity == 0)) {
    detail::fail("give the gas either a diameter or a viscosity");
  }
  const double boltzmann =
      settings.boltzmann_constant == 0 ? boltzmann_constant_si : settings.boltzmann_constant;
  if (settings.diameter == 0) {
    return {settings.mass, settings.viscosity, settings.omega, settings.reference_temperature,
            boltzmann};
  }
  const VssGas gas{settings.mass,
                   settings.diameter,
                   settings.omega,
                   settings.reference_temperature,
                   settings.alpha == 0 ? 1 : settings.alpha,
                   boltzmann};
  gas.validate();
  return gas.power_law();
}

template <class Op>
AnyCollider collider_with(const Op& op, const kincol_settings& settings) {
  const PowerLawGas gas = gas_of(settings);
  const CounterNoise noise{settings.seed};
  switch (settings.integrator) {
  case KINCOL_EXACT:
    return Collider{op, Exact{}, gas, noise};
  case KINCOL_SECOND_ORDER:
    return Collider{op, SecondOrder{}, gas, noise};
  case KINCOL_FORWARD_EULER:
    return Collider{op, ForwardEuler{}, gas, noise};
  default:
    detail::fail("there is no integrator " + std::to_string(settings.integrator));
  }
}

inline AnyCollider collider_of(const kincol_settings& settings) {
  switch (settings.collision_operator) {
  case KINCOL_ES_FP:
    return collider_with(EsFp{}, settings);
  case KINCOL_ES_BGK:
    return collider_with(EsBgk{}, settings);
  case KINCOL_FP:
    return collider_with(EsFp{AdaptiveNu{0.0}}, settings);
  case KINCOL_BGK:
    return collider_with(EsBgk{FixedNu{0.0}}, settings);
  default:
    detail::fail("there is no collision operator " + std::to_string(settings.collision_operator));
  }
}

inline kincol_report to_c(const Report& report) {
  kincol_report result{static_cast<int>(report.status),
                       report.nu_limited ? 1 : 0,
                       report.factors_limited ? 1 : 0,
                       report.dt_over_tau,
                       report.nu,
                       report.prandtl,
                       {},
                       {}};
  for (int i = 0; i < 3; ++i) {
    result.mean_velocity[i] = report.mean_velocity[i];
    for (int j = 0; j < 3; ++j) {
      result.theta[i][j] = report.theta(i, j);
    }
  }
  return result;
}

template <class T>
const T& required(const T* pointer, const char* name) {
  if (pointer == nullptr) {
    throw std::invalid_argument(std::string("kincol: ") + name + " is null");
  }
  return *pointer;
}

inline std::int64_t collide_cells(const AnyCollider& any, const CParticles& particles,
                                  std::span<const std::int64_t> offsets, const kincol_cell* cells,
                                  std::uint64_t step, kincol_report* reports) {
  const auto cell_of = [cells](std::size_t k) {
    return Cell{cells[k].id, cells[k].dt, cells[k].number_density,
                cells[k].density_is_averaged != 0};
  };
  const auto keep = [reports](std::size_t k, const Report& report) {
    if (reports != nullptr) {
      reports[k] = to_c(report);
    }
  };
  const Summary summary = particles.visit([&](const auto& store) {
    return std::visit(
        [&](const auto& collider) {
          return collider.collide_cells(store, offsets, cell_of, step, keep);
        },
        any);
  });
  return static_cast<std::int64_t>(summary.refused());
}

inline thread_local std::array<char, 256> last_error{};

inline void set_last_error(const char* text) {
  static_cast<void>(std::snprintf(last_error.data(), last_error.size(), "%s", text));
}

/// No exception may reach C or Fortran.
template <class Result, class Call>
Result or_else(Result failure, const Call& call) noexcept {
  try {
    return call();
  } catch (const std::exception& error) {
    set_last_error(error.what());
    return failure;
  }
}

} // namespace kincol::detail::c_interface

// NOLINTBEGIN(misc-definitions-in-headers, readability-identifier-naming)

struct kincol_collider {
  kincol::detail::c_interface::AnyCollider any;
};

kincol_collider* kincol_create(const kincol_settings* settings) {
  using namespace kincol::detail::c_interface;
  return or_else<kincol_collider*>(
      nullptr, [&] { return new kincol_collider{collider_of(required(settings, "settings"))}; });
}

void kincol_destroy(kincol_collider* collider) {
  delete collider;
}

int kincol_collide(const kincol_collider* collider, const kincol_particles* particles,
                   const kincol_cell* cell, uint64_t step, kincol_report* report) {
  using namespace kincol::detail::c_interface;
  return or_else<int>(KINCOL_BAD_ARGUMENT, [&] {
    const kincol::detail::CParticles store(required(particles, "particles"));
    const std::array<std::int64_t, 2> offsets{0, static_cast<std::int64_t>(store.size())};
    kincol_report own{};
    kincol_report* result = report != nullptr ? report : &own;
    collide_cells(required(collider, "the collider").any, store, offsets, &required(cell, "cell"),
                  step, result);
    return result->status;
  });
}

int64_t kincol_collide_cells(const kincol_collider* collider, const kincol_particles* particles,
                             const int64_t* offsets, const kincol_cell* cells, size_t cell_count,
                             uint64_t step, kincol_report* reports) {
  using namespace kincol::detail::c_interface;
  return or_else<int64_t>(KINCOL_BAD_ARGUMENT, [&] {
    return collide_cells(required(collider, "the collider").any,
                         kincol::detail::CParticles(required(particles, "particles")),
                         {&required(offsets, "offsets"), cell_count + 1},
                         cell_count > 0 ? &required(cells, "cells") : cells, step, reports);
  });
}

const char* kincol_status_text(int status) {
  if (status == KINCOL_BAD_ARGUMENT) {
    return kincol_last_error();
  }
  const bool known = status >= 0 && status <= KINCOL_INVALID_POLICY_RESULT;
  return known ? to_string(static_cast<kincol::Status>(status)).data() : "unknown status";
}

const char* kincol_last_error() {
  return kincol::detail::c_interface::last_error.data();
}

// For the Fortran module's own checks.
extern "C" void kincol_detail_set_last_error(const char* text) {
  kincol::detail::c_interface::set_last_error(text);
}

// NOLINTEND(misc-definitions-in-headers, readability-identifier-naming)
