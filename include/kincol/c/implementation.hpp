#pragma once

// Defines the functions of <kincol/c/kincol.h>. Include it in exactly one C++20 source file, whose
// compiler flags then choose the instruction set. Define KINCOL_C_UNIFORM_ATOMS_ONLY first to leave
// out molecules, mixtures and LinearFit, which are most of its compile time.

#include <kincol/c/kincol.h>
#include <kincol/detail/c/collide.hpp>

#include <array>
#include <cstdio>
#include <exception>

// NOLINTNEXTLINE(modernize-concat-nested-namespaces): they are
namespace kincol::detail::inline KINCOL_ISA::c_interface {

static_assert(KINCOL_OUT_OF_MEMORY + 1 == status_count,
              "kincol.h and kincol.f90 need the new status");
static_assert(KINCOL_MAX_VIBRATIONAL_MODES == max_vibrational_modes);

inline thread_local std::array<char, 256> last_error{};

inline void set_last_error(const char* text) {
  static_cast<void>(std::snprintf(last_error.data(), last_error.size(), "%s", text));
}

/// No exception may reach C or Fortran, and no bad argument may raise a trap.
template <class Result, class Action>
Result or_else([[maybe_unused]] Result failure, const Action& action) noexcept {
  const MaskedTraps masked;
#ifdef __cpp_exceptions
  try {
    return action();
  } catch (const std::exception& error) {
    set_last_error(error.what());
    return failure;
  }
#else
  return action();
#endif
}

template <class Action>
int status_of(const Action& action) noexcept {
  return or_else<int>(KINCOL_BAD_ARGUMENT, [&] {
    action();
    return KINCOL_OK;
  });
}

template <class T>
T& result_at(T* pointer, const char* name) {
  required(pointer, name);
  return *pointer;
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

struct kincol_collider {
  kincol::detail::c_interface::Setup setup;
};

kincol_collider* kincol_create(const kincol_settings* settings) {
  using namespace kincol::detail::c_interface;
  return or_else<kincol_collider*>(
      nullptr, [&] { return new kincol_collider{Setup(required(settings, "settings"))}; });
}

void kincol_destroy(kincol_collider* collider) {
  delete collider;
}

int64_t kincol_collide_grid(const kincol_collider* collider, const kincol_particles* particles,
                            const kincol_grid* grid, uint64_t step, kincol_report* reports,
                            kincol_summary* summary) {
  using namespace kincol::detail::c_interface;
  return or_else<int64_t>(KINCOL_BAD_ARGUMENT, [&] {
    if (required(grid, "grid").offsets != nullptr && grid->first.first != nullptr) {
      kincol::detail::fail("give offsets or linked lists, not both");
    }
    const Call call(required(collider, "the collider").setup, required(particles, "particles"),
                    *grid, step, reports);
    const kincol_summary result = to_c(call.run());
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

int kincol_collide(const kincol_collider* collider, const kincol_particles* particles,
                   const kincol_cell* cell, uint64_t step, kincol_report* report) {
  using namespace kincol::detail::c_interface;
  return or_else<int>(KINCOL_BAD_ARGUMENT, [&] {
    const std::array<std::int64_t, 2> offsets{
        0, static_cast<std::int64_t>(Described(required(particles, "particles")).size())};
    catch_empty_list(collider, *particles, required(cell, "cell"), step);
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
    const Described described(required(particles, "particles"));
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
