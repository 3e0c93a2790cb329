/* kincol for C, Fortran and C++ before C++20. One C++20 source file of the host must include
 * <kincol/c/implementation.hpp>. Start every struct from zero, so that it stays right when later
 * releases add members. */

#ifndef KINCOL_C_KINCOL_H
#define KINCOL_C_KINCOL_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this is C */

#include "../version.h"

#include <stddef.h>
#include <stdint.h>

/* So that a shared library exports the functions, under -fvisibility=hidden too. */
#if defined(__GNUC__)
#define KINCOL_EXPORT __attribute__((visibility("default")))
#else
#define KINCOL_EXPORT
#endif

#ifdef __cplusplus
extern "C" {
#endif

enum {
  KINCOL_ES_FP,
  KINCOL_ES_BGK,
  KINCOL_FP,
  KINCOL_BGK,
  KINCOL_CUBIC_FP,
  KINCOL_SHAKHOV,
  KINCOL_PAIRWISE
};
/** Who collides rarefied cells: the model too, DSMC as in kincol::Hybrid, or the host. The default
 * is DSMC if the gas has a cross-section. */
enum { KINCOL_THIN_DEFAULT, KINCOL_THIN_AS_DENSE, KINCOL_THIN_PAIRWISE, KINCOL_THIN_LEFT_TO_HOST };
enum { KINCOL_SECOND_ORDER, KINCOL_EXACT, KINCOL_FORWARD_EULER };
enum { KINCOL_COUNTER_NOISE, KINCOL_AES_NOISE };
/** The default is the linear fit if the particles have positions and the operator takes them. */
enum { KINCOL_DEFAULT_PROFILE, KINCOL_UNIFORM_CELL, KINCOL_LINEAR_FIT };

/** Which particles a call takes. An empty index list may well be a null pointer, so kincol_collide
 * and kincol_sample_equilibrium refuse a null list unless one of the last two is set. */
enum { KINCOL_LISTED_OR_ALL, KINCOL_LISTED, KINCOL_ALL };

/** KINCOL_BAD_ARGUMENT means that the call did nothing; kincol_last_error() says why. The others
 * are the values of kincol::Status. */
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
  KINCOL_INVALID_POLICY_RESULT,
  KINCOL_INVALID_ENERGY,
  KINCOL_INVALID_SPECIES,
  KINCOL_CYCLIC_LIST,
  KINCOL_INVALID_WIDTH,
  KINCOL_UNEQUAL_WEIGHTS,
  KINCOL_OUT_OF_MEMORY,
  KINCOL_NON_FINITE_RESULT,
  KINCOL_LEFT_TO_HOST,
  KINCOL_INVALID_WALL
};

enum {
  KINCOL_MAX_VIBRATIONAL_MODES = 32,
  KINCOL_MAX_SPECIES = 32,
  KINCOL_MAX_ELECTRONIC_LEVELS = 16
};

/** The members are those of kincol::RelaxationState. */
typedef struct kincol_relaxation_state {
  /** @{ */
  /** As in kincol::RelaxationState. */
  double number_density;
  double translational_temperature, rotational_temperature, vibrational_temperature;
  const double* mole_fractions;
  /** @} */
} kincol_relaxation_state;

/** Gives the relaxation time. Threads call it concurrently. */
typedef double (*kincol_relaxation_function)(const kincol_relaxation_state* state, void* context);

/** The members are those of kincol::Species. Give at most one law for each kind of energy. */
typedef struct kincol_species {
  /** @{ */
  /** Of its variable soft spheres. */
  double mass, diameter, omega, reference_temperature;
  /** @} */
  /** Zero means 1. */
  double alpha;

  /** 0, 2 or 3. */
  int rotational_degrees_of_freedom;
  /** For each collision. */
  double rotational_probability;
  /** @{ */
  /** As in kincol::Parker. */
  double parker_z_infinity, parker_temperature;
  /** @} */
  /** A host's own law, or null. */
  kincol_relaxation_function rotational_relaxation_time;

  /** The modes are the entries before the first zero. */
  double vibrational_temperatures[KINCOL_MAX_VIBRATIONAL_MODES];
  /** For each collision. */
  double vibrational_probability;
  /** Not zero for that law. Zero for a and b takes the correlation's. The cross section is Park's
   * at 50,000 K: zero means 3e-21, and a negative one leaves his correction out. */
  int millikan_white;
  /** @{ */
  /** As in kincol::MillikanWhite. */
  double millikan_white_a, millikan_white_b, park_cross_section;
  /** @} */
  /** A host's own law, or null. */
  kincol_relaxation_function vibrational_relaxation_time;
  /** Not zero: the modes have no levels. */
  int continuous_vibration;

  /** For the two functions. */
  void* context;
  /** @{ */
  /** Z in τ = Z/ν. */
  double rotational_collision_number, vibrational_collision_number;
  /** @} */
  /** Not zero: 1/Z is the probability in each collision. */
  int parker_per_collision;
  /** @{ */
  /** As in kincol::Bird. */
  double bird_c1, bird_c2;
  /** @} */
  /** In place of vibrational_temperatures: continuous vibration with so many. */
  double vibrational_degrees_of_freedom;
  /** Not zero: energies count from the bottom of the well. */
  int includes_zero_point;
  /** @{ */
  /** Millikan and White's constants with each partner, by its place. Zeros keep those above. */
  double partner_a[KINCOL_MAX_SPECIES], partner_b[KINCOL_MAX_SPECIES];
  /** @} */
  /** The members of kincol::Spectrum, for reversible reactions. A level without states is none. */
  double rotational_temperature;
  /** Zero means 1. */
  int symmetry_number;
  /** How many states each level has. */
  double electronic_degeneracies[KINCOL_MAX_ELECTRONIC_LEVELS];
  /** Its energy over k. */
  double electronic_temperatures[KINCOL_MAX_ELECTRONIC_LEVELS];
  /** In 1/K. */
  double anharmonicity;
} kincol_species;

/** The members are those of kincol::Pair. */
typedef struct kincol_pair {
  /** @{ */
  /** As in kincol::Pair. */
  int first, second;
  double diameter, omega, reference_temperature, alpha;
  /** @} */
} kincol_pair;

/** The policies and the gas of a collider. */
typedef struct kincol_settings {
  /** KINCOL_ES_FP, or another of its list. */
  int collision_operator;
  /** KINCOL_SECOND_ORDER, or another of its list. */
  int integrator;
  /** Of the noise. */
  uint64_t seed;
  /** Of one atom. */
  double mass;
  /** Give one of the two: the diameter of a VSS gas, or the viscosity of a power-law gas. */
  double diameter;
  /** At the reference temperature. */
  double viscosity;
  /** The exponent of the viscosity. */
  double omega;
  /** At which the diameter or the viscosity holds. */
  double reference_temperature;
  /** Zero means 1. */
  double alpha;
  /** Zero means its value in SI units. */
  double boltzmann_constant;
  /** In place of the six numbers from `mass` on: one species, or a mixture. They are copied. */
  const kincol_species* species;
  /** How many there are. */
  size_t species_count;
  /** Those that do not collide by the means of their numbers. */
  const kincol_pair* pairs;
  /** How many there are. */
  size_t pair_count;
  /** KINCOL_COUNTER_NOISE or KINCOL_AES_NOISE. */
  int noise;
  /** KINCOL_DEFAULT_PROFILE, or another of its list. */
  int profile;
  /** Only for KINCOL_CUBIC_FP and KINCOL_SHAKHOV. Zero means 2/3. */
  double prandtl;
  /** Not zero: quiet steps, as with kincol::Quiet. Not for KINCOL_CUBIC_FP and KINCOL_SHAKHOV. */
  int quiet;
  /** KINCOL_THIN_DEFAULT, or another of its list. */
  int thin_cells;
  /** @{ */
  /** As in kincol::ThinLimits. Zero means the default. */
  double thin_dt_p_over_mu, thin_partner_distance;
  /** @} */
} kincol_settings;

/** One number in each particle or cell: the first one's, and the bytes from one's to the next's. A
 * stride of zero means that they lie side by side. */
typedef struct kincol_doubles {
  /** The first number. */
  double* first;
  /** The bytes to the next particle's. */
  size_t stride;
} kincol_doubles;

/** The same for integers. */
typedef struct kincol_integers {
  /** The first number. */
  void* first;
  /** The bytes to the next particle's. */
  size_t stride;
  /** Of one signed integer: 1, 2, 4 or 8. Zero means sizeof(int). */
  size_t size;
} kincol_integers;

/** Where the particles are. Give what the gas and the profile need. */
typedef struct kincol_particles {
  /** @{ */
  /** The first particle's components, and the bytes from one particle's to the next's. A stride of
   * zero means sizeof(double). */
  double *vx, *vy, *vz;
  /** @} */
  /** The bytes to the next particle's. */
  size_t stride;
  /** How many particles there are. */
  size_t count;
  /** Optional. */
  const double* weight;
  /** The bytes from one weight to the next. */
  size_t weight_stride;
  /** Optional, and one at most: a list of index_count particles to collide, in this order. */
  const int32_t* index32;
  /** The same in 64 bits. */
  const int64_t* index64;
  /** The length of the list. */
  size_t index_count;
  /** The index of the first particle: 0, or 1 as in Fortran. */
  int index_base;
  /** KINCOL_LISTED or KINCOL_ALL. */
  int selection;
  /** @{ */
  /** For KINCOL_LINEAR_FIT: the first one, two or three. */
  kincol_doubles x, y, z;
  /** @} */
  /** As the gas needs them. Species count from species_base, which is 0 or 1. */
  kincol_integers species;
  /** The number of the first species. */
  int species_base;
  /** @{ */
  /** Of one molecule. */
  kincol_doubles rotational_energy, vibrational_energy;
  /** @} */
  /** Optional, and only written: `level_count` levels a molecule, `level_stride` bytes apart. */
  kincol_integers vibrational_levels;
  /** @{ */
  /** Of the levels. */
  size_t level_count, level_stride;
  /** @} */
  /** Not zero: a reactor may change the weights. It must, to react cells of unequal weights. */
  int adjustable_weights;
} kincol_particles;

/** As kincol::CellHistory. Start it from zero. */
typedef struct kincol_cell_history {
  /** Not part of the interface. */
  uint64_t bits[8];
} kincol_cell_history;

/** What the host says about one cell. */
typedef struct kincol_cell {
  /** As in kincol::Cell. If it is zero in all cells of a call, each gets its number in the call. */
  uint64_t id;
  /** As in kincol::Cell. Zero counts as left out, and is refused, unless dt_may_be_zero is set. */
  double dt;
  /** As in kincol::Cell. */
  double number_density;
  /** As in kincol::Cell. */
  int density_is_averaged;
  /** Not zero: leave this cell to the host. It gets no report, and counts in no summary. */
  int skip;
  /** As in kincol::Cell. */
  double width;
  /** As in kincol::Cell. */
  int dimensions;
  /** As in kincol::Cell, along x, y and z of kincol_particles. */
  double wall[3];
  /** Not zero: a dt of zero is meant, and changes nothing. */
  int dt_may_be_zero;
  /** As in kincol::Cell. It may be null. */
  kincol_cell_history* history;
} kincol_cell;

/** What one step did to one cell. */
typedef struct kincol_report {
  /** @{ */
  /** As in kincol::Report. */
  int status;
  int64_t particles;
  int pairwise;
  double dt_over_tau, dt_p_over_mu, nu, prandtl;
  int fitted_dimensions;
  double mean_velocity[3], theta[3][3];
  double translational_temperature, rotational_temperature, vibrational_temperature;
  double step_error_length, noise_error;
  int nu_limited, factors_limited, fit_reduced, fell_back, quiet_faded;
  int uneven_weights, uneven_masses, undersampled;
  int at_wall, wall_held_back, wall_mismatch, stray_positions;
  int64_t collisions;
  double transport_error;
  double velocity_gradient[3][3], temperature_gradient[3];
  /** @} */
} kincol_report;

/** The members are those of kincol::Summary. */
typedef struct kincol_summary {
  /** @{ */
  /** As in kincol::Summary. */
  int64_t cells, refused, too_few_particles, left_to_host, pairwise, repeated_ids, particles;
  double max_dt_over_tau, step_error_length, noise_error, mean_step_error_length, mean_noise_error;
  int64_t nu_limited, factors_limited, fit_reduced, fell_back, quiet_faded;
  int64_t uneven_weights, uneven_masses, undersampled;
  int64_t at_wall, wall_held_back, wall_mismatch, stray_positions;
  int64_t collisions;
  double mean_transport_error;
  /** @} */
} kincol_summary;

/** Which particles each cell holds: either offsets, as for kincol_collide_cells, or linked lists.
 */
typedef struct kincol_grid {
  /** One for each cell. */
  const kincol_cell* cells;
  /** How many there are. */
  size_t cell_count;
  /** Null for linked lists. */
  const int64_t* offsets;
  /** @{ */
  /** Cell k starts at particle first[k], and particle i is followed by next[i]. They count from the
   * particles' index_base, and a list ends below that, or after counts[k] particles if given.
   * There must be fewer than 2^31 particles. */
  kincol_integers first, next, counts;
  /** @} */
} kincol_grid;

/** The members are those of kincol::Transport. */
typedef struct kincol_transport {
  /** @{ */
  /** As in kincol::Transport. */
  double viscosity, conductivity, monatomic_conductivity, prandtl;
  /** @} */
} kincol_transport;

/** A collision step. */
typedef struct kincol_collider kincol_collider;

/** Null if a setting is bad. Any number of threads may share the collider. */
KINCOL_EXPORT kincol_collider* kincol_create(const kincol_settings* settings);
/** Frees it. Null is allowed. */
KINCOL_EXPORT void kincol_destroy(kincol_collider* collider);

/** Collides the particles as one cell and returns its status. `report` may be null. No two calls
 * for one cell may have the same `step`: with substeps, pass step * substeps + substep. */
KINCOL_EXPORT int kincol_collide(const kincol_collider* collider, const kincol_particles* particles,
                                 const kincol_cell* cell, uint64_t step, kincol_report* report);

/** cells[k] holds the particles, or the entries of the index list, from offsets[k] to offsets[k +
 * 1], counted from 0. Returns how many cells were refused, or KINCOL_BAD_ARGUMENT. `reports` is
 * null or has room for cell_count. */
KINCOL_EXPORT int64_t kincol_collide_cells(const kincol_collider* collider,
                                           const kincol_particles* particles,
                                           const int64_t* offsets, const kincol_cell* cells,
                                           size_t cell_count, uint64_t step,
                                           kincol_report* reports);

/** The same for offsets or linked lists. `summary` may be null. */
KINCOL_EXPORT int64_t kincol_collide_grid(const kincol_collider* collider,
                                          const kincol_particles* particles,
                                          const kincol_grid* grid, uint64_t step,
                                          kincol_report* reports, kincol_summary* summary);

/** The same for cells that are containers of their own: cells[k] holds the particles of stores[k],
 * which is as for kincol_collide. All that hold particles must give the same fields. */
KINCOL_EXPORT int64_t kincol_collide_stores(const kincol_collider* collider,
                                            const kincol_particles* stores,
                                            const kincol_cell* cells, size_t cell_count,
                                            uint64_t step, kincol_report* reports,
                                            kincol_summary* summary);

/** The next five return KINCOL_OK or KINCOL_BAD_ARGUMENT. The first sets `species` to a ready-made
 * one: "N2", "O2", "NO", "N", "O", "CO2", "CH4", "Ar", "He" or "Xe". */
KINCOL_EXPORT int kincol_species_named(const char* name, kincol_species* species);

/** These need a collider that was made from species. The first is for one atmosphere. The density
 * matters only to the conductivity under a host's own law of rotational relaxation. */
KINCOL_EXPORT int kincol_transport_at(const kincol_collider* collider, double temperature,
                                      const double* mole_fractions, kincol_transport* transport);
/** The same at a given density. */
KINCOL_EXPORT int kincol_transport_at_density(const kincol_collider* collider, double temperature,
                                              double number_density, const double* mole_fractions,
                                              kincol_transport* transport);
/** Of two species, counted from 0. */
KINCOL_EXPORT int kincol_diffusion_coefficient(const kincol_collider* collider, int first,
                                               int second, double temperature,
                                               double number_density, double* coefficient);
/** Draws velocities and internal energies with the collider's noise. Particles keep their species.
 */
KINCOL_EXPORT int kincol_sample_equilibrium(const kincol_collider* collider,
                                            const kincol_particles* particles,
                                            const double mean_velocity[3], double temperature,
                                            uint64_t id);

/** The values of kincol::sparta::Options. */
enum { KINCOL_RELAX_CONSTANT, KINCOL_RELAX_VARIABLE };
enum { KINCOL_ROTATE_SMOOTH, KINCOL_ROTATE_NO };
enum { KINCOL_VIBRATE_NO, KINCOL_VIBRATE_SMOOTH, KINCOL_VIBRATE_DISCRETE };

/** The arguments of kincol::sparta::read_gas. */
typedef struct kincol_sparta_files {
  /** @{ */
  /** Their paths. */
  const char *species_file, *collision_file;
  /** @} */
  /** With spaces between them, as in "N2 O2 NO N O". */
  const char* names;
  /** @{ */
  /** From the lists above. */
  int relax, rotate, vibrate;
  /** @} */
  /** May be null. */
  const char* vibfile;
} kincol_sparta_files;

/** As kincol_create, with the gas of SPARTA's files in place of one in the settings. */
KINCOL_EXPORT kincol_collider* kincol_create_from_sparta(const kincol_settings* settings,
                                                         const kincol_sparta_files* files);

/** The members are those of kincol::Arrhenius. */
typedef struct kincol_arrhenius {
  /** @{ */
  /** As in kincol::Arrhenius. */
  double factor, exponent, temperature;
  /** @} */
} kincol_arrhenius;

/** The members are those of kincol::Reaction. Species count from 0. */
typedef struct kincol_reaction {
  /** @{ */
  /** The left side. */
  int reactant_count, reactants[3];
  /** @} */
  /** @{ */
  /** The right side. */
  int product_count, products[4];
  /** @} */
  /** From left to right. */
  kincol_arrhenius rate;
  /** The energy that one event releases. */
  double heat;
  /** All zero if there are none. */
  double efficiencies[KINCOL_MAX_SPECIES];
  /** Null, or all of k(T). */
  double (*rate_function)(double temperature, void* context);
  /** For that function. */
  void* context;
  /** α */
  double vibrational_help;
  /** Its factor is zero if there is none. */
  kincol_arrhenius reverse_rate;
  /** Not zero: take the reverse rate from the equilibrium constant. */
  int reversible;
  /** As in kincol::Reaction. */
  double event_weight;
} kincol_reaction;

/** The members are those of kincol::Birth. `parent` and `cell` count from the particles'
 * index_base, and `species` from their species_base. */
typedef struct kincol_birth {
  /** @{ */
  /** As in kincol::Birth. */
  int64_t parent, cell;
  int species;
  double velocity[3];
  double rotational_energy, vibrational_energy;
  int vibrational_levels[KINCOL_MAX_VIBRATIONAL_MODES];
  double weight;
  /** @} */
} kincol_birth;

/** The members are those of kincol::Changes and kincol::ReactionSummary. Start it from zero, and
 * free it with kincol_free_changes. Its arrays last until the next call that takes it. */
typedef struct kincol_changes {
  /** To append. */
  const kincol_birth* births;
  /** How many there are. */
  size_t birth_count;
  /** To remove afterwards, in this order. */
  const int64_t* deaths;
  /** How many there are. */
  size_t death_count;
  /** @{ */
  /** For each reaction. */
  const uint64_t *events, *reverse_events;
  /** @} */
  /** How many there are. */
  size_t reaction_count;
  /** @{ */
  /** Counts of cells. */
  int64_t cells, refused, too_few_particles, repeated_ids;
  /** @} */
  /** The library's own. */
  void* memory;
} kincol_changes;

/** A step of reactions. */
typedef struct kincol_reactor kincol_reactor;

/** Park's five reactions of air. `places` has those of N2, O2, NO, N and O in the collider's gas,
 * or is null for this order. Returns KINCOL_OK or KINCOL_BAD_ARGUMENT. */
KINCOL_EXPORT int kincol_park_reactions(const kincol_collider* collider, const int places[5],
                                        kincol_reaction reactions[5]);

/** As kincol::sparta::read_reactions. Writes up to `capacity` reactions, and returns how many there
 * are, or KINCOL_BAD_ARGUMENT. */
KINCOL_EXPORT int64_t kincol_read_sparta_reactions(const kincol_collider* collider,
                                                   const char* file, const char* names,
                                                   double vibrational_help,
                                                   kincol_reaction* reactions, size_t capacity);

/** The same with kincol::sparta::Unbalanced::skip. */
KINCOL_EXPORT int64_t kincol_read_balanced_sparta_reactions(const kincol_collider* collider,
                                                            const char* file, const char* names,
                                                            double vibrational_help,
                                                            kincol_reaction* reactions,
                                                            size_t capacity);

/** With the collider's species, noise, seed and profile. Null if a reaction is bad. Any number of
 * threads may share the reactor, each with its own changes. */
KINCOL_EXPORT kincol_reactor* kincol_create_reactor(const kincol_collider* collider,
                                                    const kincol_reaction* reactions, size_t count);
/** Frees it. Null is allowed. */
KINCOL_EXPORT void kincol_destroy_reactor(kincol_reactor* reactor);

/** Reacts the cells of kincol_collide_grid, and returns as that does. The host must then append the
 * births, and remove the deaths. `statuses` is null or has one entry for each cell. */
KINCOL_EXPORT int64_t kincol_react_grid(const kincol_reactor* reactor,
                                        const kincol_particles* particles, const kincol_grid* grid,
                                        uint64_t step, kincol_changes* changes, int* statuses);
/** Frees its memory, and leaves it zero. */
KINCOL_EXPORT void kincol_free_changes(kincol_changes* changes);

/** For KINCOL_BAD_ARGUMENT, this is kincol_last_error(). */
KINCOL_EXPORT const char* kincol_status_text(int status);

/** Why the calling thread's last failed call failed. */
KINCOL_EXPORT const char* kincol_last_error(void);

#ifdef __cplusplus
}
#endif

/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif
