// The collider's functions, and the step of one atomic gas on uniform cells. It needs the three
// other steps of this folder, unless KINCOL_C_WITHOUT_MOLECULES or KINCOL_C_WITHOUT_LINEAR_FIT is
// defined.
#pragma once

#include <kincol/c/kincol.h>
#include <kincol/detail/c/stores.hpp>

// NOLINTNEXTLINE(modernize-concat-nested-namespaces): they are
namespace kincol::detail::inline KINCOL_ISA::c_interface {

static_assert(KINCOL_INVALID_WALL + 1 == status_count,
              "kincol.h and kincol.f90 need the new status");
static_assert(KINCOL_MAX_VIBRATIONAL_MODES == max_vibrational_modes);

inline Summary collide_any(const Call& call) {
  const bool is_atomic = is_one_atomic_gas(call.setup().engine.stage.gas.get());
  if (is_atomic && !call.fits()) {
    return call.collide_uniform<false>();
  }
#ifndef KINCOL_C_WITHOUT_LINEAR_FIT
  if (is_atomic) {
    return collide_fitted_atoms(call);
  }
#endif
#ifndef KINCOL_C_WITHOUT_MOLECULES
  if (!call.fits()) {
    return collide_molecules(call);
  }
#endif
#if defined(KINCOL_C_WITHOUT_MOLECULES) || defined(KINCOL_C_WITHOUT_LINEAR_FIT)
  fail("this build lacks the step: it has KINCOL_C_WITHOUT_MOLECULES or "
       "KINCOL_C_WITHOUT_LINEAR_FIT");
#else
  return collide_fitted_molecules(call);
#endif
}

inline kincol_transport transport_of(const Setup& setup, double temperature,
                                     std::optional<double> density, const double* fractions) {
  const Mixture& gas = setup.species();
  const Transport found = gas.transport(
      temperature, std::span(&required(fractions, "mole_fractions"), gas.size()), density);
  return {found.viscosity, found.conductivity, found.monatomic_conductivity, found.prandtl};
}

} // namespace kincol::detail::inline KINCOL_ISA::c_interface

// NOLINTBEGIN(misc-definitions-in-headers, readability-identifier-naming, modernize-avoid-c-arrays)

kincol_collider* kincol_create(const kincol_settings* settings) {
  using namespace kincol::detail::c_interface;
  return or_else<kincol_collider*>(nullptr, [&] {
    const kincol_settings& given = required(settings, "settings");
    return new kincol_collider{Setup(given, mixture_of(given))};
  });
}

void kincol_destroy(kincol_collider* collider) {
  delete collider;
}

int64_t kincol_collide_grid(const kincol_collider* collider, const kincol_particles* particles,
                            const kincol_grid* grid, uint64_t step, kincol_report* reports,
                            kincol_summary* summary) {
  using namespace kincol::detail::c_interface;
  return or_else<int64_t>(KINCOL_BAD_ARGUMENT, [&] {
    const Call call(required(collider, "the collider").setup, required(particles, "particles"),
                    required(grid, "grid"), step, reports);
    const kincol_summary result = to_c(collide_any(call));
    if (summary != nullptr) {
      *summary = result;
    }
    return result.refused;
  });
}

int64_t kincol_collide_cells(const kincol_collider* collider, const kincol_particles* particles,
                             const int64_t* offsets, const kincol_cell* cells, size_t cell_count,
                             uint64_t step, kincol_report* reports) {
  using namespace kincol::detail::c_interface;
  return or_else<int64_t>(KINCOL_BAD_ARGUMENT, [&] {
    const kincol_grid grid{cells, cell_count, &required(offsets, "offsets"), {}, {}, {}};
    return kincol_collide_grid(collider, particles, &grid, step, reports, nullptr);
  });
}

int64_t kincol_collide_stores(const kincol_collider* collider, const kincol_particles* stores,
                              const kincol_cell* cells, size_t cell_count, uint64_t step,
                              kincol_report* reports, kincol_summary* summary) {
  using namespace kincol::detail::c_interface;
  return or_else<int64_t>(KINCOL_BAD_ARGUMENT, [&] {
    if (cell_count > 0) {
      required(stores, "stores");
      required(cells, "cells");
    }
    const StoresCall call({stores, cell_count}, {cells, cell_count});
    const kincol_summary result =
        to_c(call.run(required(collider, "the collider").setup, step, reports, collide_any));
    if (summary != nullptr) {
      *summary = result;
    }
    return result.refused;
  });
}

int kincol_collide(const kincol_collider* collider, const kincol_particles* particles,
                   const kincol_cell* cell, uint64_t step, kincol_report* report) {
  using namespace kincol::detail::c_interface;
  return or_else<int>(KINCOL_BAD_ARGUMENT, [&] {
    const std::array<std::int64_t, 2> offsets{
        0, static_cast<std::int64_t>(Described(required(particles, "particles")).size())};
    with_selection(*particles);
    required(cell, "cell");
    kincol_report own{};
    kincol_report* result = report != nullptr && cell->skip == 0 ? report : &own;
    const int64_t refused =
        kincol_collide_cells(collider, particles, offsets.data(), cell, 1, step, result);
    return refused == KINCOL_BAD_ARGUMENT ? int{KINCOL_BAD_ARGUMENT} : result->status;
  });
}

int kincol_species_named(const char* name, kincol_species* species) {
  using namespace kincol::detail::c_interface;
  return status_of([&] { result_at(species, "species") = species_named(&required(name, "name")); });
}

int kincol_transport_at(const kincol_collider* collider, double temperature,
                        const double* mole_fractions, kincol_transport* transport) {
  using namespace kincol::detail::c_interface;
  return status_of([&] {
    result_at(transport, "transport") = transport_of(required(collider, "the collider").setup,
                                                     temperature, std::nullopt, mole_fractions);
  });
}

int kincol_transport_at_density(const kincol_collider* collider, double temperature,
                                double number_density, const double* mole_fractions,
                                kincol_transport* transport) {
  using namespace kincol::detail::c_interface;
  return status_of([&] {
    result_at(transport, "transport") = transport_of(required(collider, "the collider").setup,
                                                     temperature, number_density, mole_fractions);
  });
}

int kincol_diffusion_coefficient(const kincol_collider* collider, int first, int second,
                                 double temperature, double number_density, double* coefficient) {
  using namespace kincol::detail::c_interface;
  return status_of([&] {
    result_at(coefficient, "coefficient") =
        required(collider, "the collider")
            .setup.species()
            .diffusion_coefficient(static_cast<size_t>(first), static_cast<size_t>(second),
                                   temperature, number_density);
  });
}

int kincol_sample_equilibrium(const kincol_collider* collider, const kincol_particles* particles,
                              const double mean_velocity[3], double temperature, uint64_t id) {
  using namespace kincol::detail::c_interface;
  return status_of([&] {
    const Setup& setup = required(collider, "the collider").setup;
    const Described described(with_selection(required(particles, "particles")));
    described.require_fields(setup.table());
    kincol::sample_equilibrium(described.molecules<0>(), setup.species(),
                               Eigen::Vector3d(&required(mean_velocity, "mean_velocity")),
                               temperature, setup.noise, id);
  });
}

const char* kincol_status_text(int status) {
  if (status == KINCOL_BAD_ARGUMENT) {
    return kincol_last_error();
  }
  const bool known = status >= 0 && status < int{kincol::detail::status_count};
  return known ? to_string(static_cast<kincol::Status>(status)).data() : "unknown status";
}

const char* kincol_last_error() {
  return kincol::detail::c_interface::last_error.data();
}

// For the Fortran module's own checks.
extern "C" KINCOL_EXPORT void kincol_detail_set_last_error(const char* text) {
  kincol::detail::c_interface::set_last_error(text);
}

// NOLINTEND(misc-definitions-in-headers, readability-identifier-naming, modernize-avoid-c-arrays)
