/* kincol for C, Fortran and C++ before C++20. One C++20 source file of the host must include
 * <kincol/c/implementation.hpp>. Start every struct from zero, so that it stays right when later
 * releases add members. */

#ifndef KINCOL_C_KINCOL_H
#define KINCOL_C_KINCOL_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this is C */

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { KINCOL_ES_FP, KINCOL_ES_BGK, KINCOL_FP, KINCOL_BGK };
enum { KINCOL_EXACT, KINCOL_SECOND_ORDER, KINCOL_FORWARD_EULER };

/* KINCOL_BAD_ARGUMENT means that the call did nothing; kincol_last_error() says why. The others are
 * the values of kincol::Status. */
enum {
  KINCOL_BAD_ARGUMENT = -1,
  KINCOL_OK,
  KINCOL_TOO_FEW_PARTICLES,
  KINCOL_TOO_MANY_PARTICLES,
  KINCOL_INVALID_INDEX,
  KINCOL_INVALID_WEIGHT,
  KINCOL_INVALID_POSITION,
  KINCOL_INVALID_VELOCITY,
  KINCOL_ZERO_TEMPERATURE,
  KINCOL_INVALID_TIME_STEP,
  KINCOL_INVALID_DENSITY,
  KINCOL_INVALID_RELAXATION_TIME,
  KINCOL_TIME_STEP_TOO_LARGE,
  KINCOL_INDEFINITE_TARGET,
  KINCOL_INVALID_POLICY_RESULT
};

typedef struct kincol_settings {
  int collision_operator;
  int integrator;
  uint64_t seed;
  double mass;
  /* Give one of the two: the diameter of a VSS gas, or the viscosity of a power-law gas. */
  double diameter;
  double viscosity;
  double omega;
  double reference_temperature;
  /* Zero means 1. */
  double alpha;
  /* Zero means its value in SI units. */
  double boltzmann_constant;
} kincol_settings;

typedef struct kincol_particles {
  /* The first particle's components, and the bytes from one particle's to the next's. A stride of
   * zero means sizeof(double). */
  double *vx, *vy, *vz;
  size_t stride;
  size_t count;
  /* Optional. */
  const double* weight;
  size_t weight_stride;
  /* Optional, and one at most: a list of index_count particles to collide, in this order. */
  const int32_t* index32;
  const int64_t* index64;
  size_t index_count;
  /* The index of the first particle: 0, or 1 as in Fortran. */
  int index_base;
} kincol_particles;

/* The members are those of kincol::Cell and kincol::Report. */
typedef struct kincol_cell {
  uint64_t id;
  double dt;
  double number_density;
  int density_is_averaged;
} kincol_cell;

typedef struct kincol_report {
  int status;
  int nu_limited;
  int factors_limited;
  double dt_over_tau;
  double nu;
  double prandtl;
  double mean_velocity[3];
  double theta[3][3];
} kincol_report;

typedef struct kincol_collider kincol_collider;

/* Null if a setting is bad. Any number of threads may share the collider. */
kincol_collider* kincol_create(const kincol_settings* settings);
void kincol_destroy(kincol_collider* collider);

/* Collides the particles as one cell and returns its status. `report` may be null. */
int kincol_collide(const kincol_collider* collider, const kincol_particles* particles,
                   const kincol_cell* cell, uint64_t step, kincol_report* report);

/* cells[k] holds the particles, or the entries of the index list, from offsets[k] to offsets[k +
 * 1], counted from 0. Returns how many cells were refused, or KINCOL_BAD_ARGUMENT. `reports` is
 * null or has room for cell_count. */
int64_t kincol_collide_cells(const kincol_collider* collider, const kincol_particles* particles,
                             const int64_t* offsets, const kincol_cell* cells, size_t cell_count,
                             uint64_t step, kincol_report* reports);

/* For KINCOL_BAD_ARGUMENT, this is kincol_last_error(). */
const char* kincol_status_text(int status);

/* Why the calling thread's last failed call failed. */
const char* kincol_last_error(void);

#ifdef __cplusplus
}
#endif

/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif
