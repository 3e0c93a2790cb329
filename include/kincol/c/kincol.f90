! kincol for Fortran 2008, on the C interface. Compile this file with the host, and link one C++20
! source file that includes <kincol/c/implementation.hpp>. Particles and species count from 1.
module kincol
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: kincol_create, kincol_destroy, kincol_collide, kincol_collide_cells, kincol_collide_grid
  public :: kincol_collide_stores
  public :: kincol_species_named, kincol_transport_at, kincol_diffusion_coefficient
  public :: kincol_sample_equilibrium, kincol_status_text
  public :: kincol_create_from_sparta, kincol_read_sparta_reactions, kincol_park_reactions
  public :: kincol_create_reactor, kincol_destroy_reactor, kincol_react_grid, kincol_free_changes

  ! ---- Constants

  integer(c_int), parameter, public :: &
    kincol_version_major = 1, kincol_version_minor = 2, kincol_version_patch = 0, &
    kincol_version = 10000*kincol_version_major + 100*kincol_version_minor + kincol_version_patch

  integer(c_int), parameter, public :: &
    kincol_es_fp = 0, kincol_es_bgk = 1, kincol_fp = 2, kincol_bgk = 3, &
    kincol_cubic_fp = 4, kincol_shakhov = 5, kincol_pairwise = 6, &
    kincol_thin_default = 0, kincol_thin_as_dense = 1, kincol_thin_pairwise = 2, &
    kincol_thin_left_to_host = 3, &
    kincol_second_order = 0, kincol_exact = 1, kincol_forward_euler = 2, &
    kincol_counter_noise = 0, kincol_aes_noise = 1, &
    kincol_default_profile = 0, kincol_uniform_cell = 1, kincol_linear_fit = 2, &
    kincol_relax_constant = 0, kincol_relax_variable = 1, &
    kincol_rotate_smooth = 0, kincol_rotate_no = 1, &
    kincol_vibrate_no = 0, kincol_vibrate_smooth = 1, kincol_vibrate_discrete = 2, &
    kincol_max_vibrational_modes = 32, kincol_max_species = 32, kincol_max_electronic_levels = 16

  integer(c_int), parameter, public :: &
    kincol_bad_argument = -1, kincol_ok = 0, kincol_too_few_particles = 1, &
    kincol_too_many_particles = 2, kincol_invalid_index = 3, kincol_invalid_weight = 4, &
    kincol_invalid_position = 5, kincol_invalid_velocity = 6, kincol_zero_temperature = 7, &
    kincol_invalid_time_step = 8, kincol_invalid_density = 9, &
    kincol_invalid_relaxation_time = 10, kincol_time_step_too_large = 11, &
    kincol_indefinite_target = 12, kincol_invalid_policy_result = 13, &
    kincol_invalid_energy = 14, kincol_invalid_species = 15, kincol_cyclic_list = 16, &
    kincol_invalid_width = 17, kincol_unequal_weights = 18, kincol_out_of_memory = 19, &
    kincol_non_finite_result = 20, kincol_left_to_host = 21, kincol_invalid_wall = 22

  ! ---- Types that mirror kincol.h, which describes their members
  type, bind(c), public :: kincol_settings
    integer(c_int) :: collision_operator = kincol_es_fp, integrator = kincol_second_order
    integer(c_int64_t) :: seed = 0
    real(c_double) :: mass = 0, diameter = 0, viscosity = 0, omega = 0
    real(c_double) :: reference_temperature = 0, alpha = 0, boltzmann_constant = 0
    ! kincol_create sets these four from its own arguments.
    type(c_ptr) :: species = c_null_ptr
    integer(c_size_t) :: species_count = 0
    type(c_ptr) :: pairs = c_null_ptr
    integer(c_size_t) :: pair_count = 0
    integer(c_int) :: noise = kincol_counter_noise, profile = kincol_default_profile
    real(c_double) :: prandtl = 0
    integer(c_int) :: quiet = 0, thin_cells = kincol_thin_default
    real(c_double) :: thin_dt_p_over_mu = 0, thin_partner_distance = 0
  end type

  type, bind(c), public :: kincol_species
    real(c_double) :: mass = 0, diameter = 0, omega = 0, reference_temperature = 0, alpha = 0
    integer(c_int) :: rotational_degrees_of_freedom = 0
    real(c_double) :: rotational_probability = 0, parker_z_infinity = 0, parker_temperature = 0
    type(c_funptr) :: rotational_relaxation_time = c_null_funptr
    real(c_double) :: vibrational_temperatures(kincol_max_vibrational_modes) = 0
    real(c_double) :: vibrational_probability = 0
    integer(c_int) :: millikan_white = 0
    real(c_double) :: millikan_white_a = 0, millikan_white_b = 0, park_cross_section = 0
    type(c_funptr) :: vibrational_relaxation_time = c_null_funptr
    integer(c_int) :: continuous_vibration = 0
    type(c_ptr) :: context = c_null_ptr
    real(c_double) :: rotational_collision_number = 0, vibrational_collision_number = 0
    integer(c_int) :: parker_per_collision = 0
    real(c_double) :: bird_c1 = 0, bird_c2 = 0, vibrational_degrees_of_freedom = 0
    integer(c_int) :: includes_zero_point = 0
    real(c_double) :: partner_a(kincol_max_species) = 0, partner_b(kincol_max_species) = 0
    real(c_double) :: rotational_temperature = 0
    integer(c_int) :: symmetry_number = 0
    real(c_double) :: electronic_degeneracies(kincol_max_electronic_levels) = 0
    real(c_double) :: electronic_temperatures(kincol_max_electronic_levels) = 0, anharmonicity = 0
  end type

  type, bind(c), public :: kincol_relaxation_state
    real(c_double) :: number_density
    real(c_double) :: translational_temperature, rotational_temperature, vibrational_temperature
    type(c_ptr) :: mole_fractions
  end type

  type, bind(c), public :: kincol_pair
    integer(c_int) :: first = 0, second = 0
    real(c_double) :: diameter = 0, omega = 0, reference_temperature = 0, alpha = 0
  end type

  type, bind(c), public :: kincol_cell_history
    integer(c_int64_t) :: bits(8) = 0
  end type

  type, bind(c), public :: kincol_cell
    ! Left out, the id is the cell's number from 0, and a cell without dt is refused.
    integer(c_int64_t) :: id = -1
    real(c_double) :: dt = -1, number_density = 0
    integer(c_int) :: density_is_averaged = 0, skip = 0
    real(c_double) :: width = 0
    integer(c_int) :: dimensions = 0
    real(c_double) :: wall(3) = 0
    integer(c_int) :: dt_may_be_zero = 1
    ! Optional: c_loc of a kincol_cell_history.
    type(c_ptr) :: history = c_null_ptr
  end type

  type, bind(c), public :: kincol_report
    integer(c_int) :: status = 0
    integer(c_int64_t) :: particles = 0
    integer(c_int) :: pairwise = 0
    real(c_double) :: dt_over_tau = 0, dt_p_over_mu = 0, nu = 0, prandtl = 0
    integer(c_int) :: fitted_dimensions = 0
    real(c_double) :: mean_velocity(3) = 0, theta(3, 3) = 0
    real(c_double) :: translational_temperature = 0, rotational_temperature = 0
    real(c_double) :: vibrational_temperature = 0, step_error_length = 0, noise_error = 0
    integer(c_int) :: nu_limited = 0, factors_limited = 0, fit_reduced = 0, fell_back = 0
    integer(c_int) :: quiet_faded = 0, uneven_weights = 0, uneven_masses = 0, undersampled = 0
    integer(c_int) :: at_wall = 0, wall_held_back = 0, wall_mismatch = 0, stray_positions = 0
    integer(c_int64_t) :: collisions = 0
    real(c_double) :: transport_error = 0, velocity_gradient(3, 3) = 0, temperature_gradient(3) = 0
  end type

  type, bind(c), public :: kincol_summary
    integer(c_int64_t) :: cells = 0, refused = 0, too_few_particles = 0, left_to_host = 0
    integer(c_int64_t) :: pairwise = 0, repeated_ids = 0, particles = 0
    real(c_double) :: max_dt_over_tau = 0, step_error_length = 0, noise_error = 0
    real(c_double) :: mean_step_error_length = 0, mean_noise_error = 0
    integer(c_int64_t) :: nu_limited = 0, factors_limited = 0, fit_reduced = 0, fell_back = 0
    integer(c_int64_t) :: quiet_faded = 0, uneven_weights = 0, uneven_masses = 0, undersampled = 0
    integer(c_int64_t) :: at_wall = 0, wall_held_back = 0, wall_mismatch = 0, stray_positions = 0
    integer(c_int64_t) :: collisions = 0
    real(c_double) :: mean_transport_error = 0
  end type

  type, bind(c), public :: kincol_transport
    real(c_double) :: viscosity = 0, conductivity = 0, monatomic_conductivity = 0, prandtl = 0
  end type

  type, bind(c), public :: kincol_arrhenius
    real(c_double) :: factor = 0, exponent = 0, temperature = 0
  end type

  type, bind(c), public :: kincol_reaction
    integer(c_int) :: reactant_count = 0, reactants(3) = 0, product_count = 0, products(4) = 0
    type(kincol_arrhenius) :: rate = kincol_arrhenius()
    real(c_double) :: heat = 0, efficiencies(kincol_max_species) = 0
    type(c_funptr) :: rate_function = c_null_funptr
    type(c_ptr) :: context = c_null_ptr
    real(c_double) :: vibrational_help = 0
    type(kincol_arrhenius) :: reverse_rate = kincol_arrhenius()
    integer(c_int) :: reversible = 0
    real(c_double) :: event_weight = 0
  end type

  type, bind(c), public :: kincol_birth
    integer(c_int64_t) :: parent, cell
    integer(c_int) :: species
    real(c_double) :: velocity(3), rotational_energy, vibrational_energy
    integer(c_int) :: vibrational_levels(kincol_max_vibrational_modes)
    real(c_double) :: weight
  end type

  type, bind(c) :: c_changes
    type(c_ptr) :: births = c_null_ptr
    integer(c_size_t) :: birth_count = 0
    type(c_ptr) :: deaths = c_null_ptr
    integer(c_size_t) :: death_count = 0
    type(c_ptr) :: events = c_null_ptr, reverse_events = c_null_ptr
    integer(c_size_t) :: reaction_count = 0
    integer(c_int64_t) :: cells = 0, refused = 0, too_few_particles = 0, repeated_ids = 0
    type(c_ptr) :: memory = c_null_ptr
  end type

  type, bind(c) :: c_sparta_files
    type(c_ptr) :: species_file, collision_file, names
    integer(c_int) :: relax = 0, rotate = 0, vibrate = 0
    type(c_ptr) :: vibfile = c_null_ptr
  end type

  type, bind(c) :: c_doubles
    type(c_ptr) :: first = c_null_ptr
    integer(c_size_t) :: stride = 0
  end type

  type, bind(c) :: c_integers
    type(c_ptr) :: first = c_null_ptr
    integer(c_size_t) :: stride = 0, size = 0
  end type

  type, bind(c) :: c_particles
    type(c_ptr) :: vx = c_null_ptr, vy = c_null_ptr, vz = c_null_ptr
    integer(c_size_t) :: stride = 0, count = 0
    type(c_ptr) :: weight = c_null_ptr
    integer(c_size_t) :: weight_stride = 0
    type(c_ptr) :: index32 = c_null_ptr, index64 = c_null_ptr
    integer(c_size_t) :: index_count = 0
    integer(c_int) :: index_base = 1, selection = 2
    type(c_doubles) :: x, y, z
    type(c_integers) :: species
    integer(c_int) :: species_base = 1
    type(c_doubles) :: rotational_energy, vibrational_energy
    type(c_integers) :: vibrational_levels
    integer(c_size_t) :: level_count = 0, level_stride = 0
    integer(c_int) :: adjustable_weights = 0
  end type
  integer(c_int), parameter :: listed = 1

  type, bind(c) :: c_grid
    type(c_ptr) :: cells = c_null_ptr
    integer(c_size_t) :: cell_count = 0
    type(c_ptr) :: offsets = c_null_ptr
    type(c_integers) :: first, next, counts
  end type

  ! ---- Types of this module alone

  ! One number in each particle or cell, made by kincol_reals or kincol_integers from the first of
  ! them and the bytes to the next. It keeps their address, so the compiler refuses an expression,
  ! or a variable without the target attribute.
  type, public :: kincol_reals
    private
    type(c_doubles) :: c
  end type

  type, public :: kincol_integers
    private
    type(c_integers) :: c
  end type

  ! Where the particles are, in any layout. Give what the gas and the profile need.
  type, public :: kincol_particles
    integer(c_int64_t) :: count = 0
    type(kincol_reals) :: vx = kincol_reals(c_doubles()), vy = kincol_reals(c_doubles())
    type(kincol_reals) :: vz = kincol_reals(c_doubles()), weight = kincol_reals(c_doubles())
    type(kincol_reals) :: x = kincol_reals(c_doubles()), y = kincol_reals(c_doubles())
    type(kincol_reals) :: z = kincol_reals(c_doubles())
    type(kincol_integers) :: species = kincol_integers(c_integers())
    type(kincol_reals) :: rotational_energy = kincol_reals(c_doubles())
    type(kincol_reals) :: vibrational_energy = kincol_reals(c_doubles())
    ! The first of level_count levels, which lie side by side in each molecule.
    type(kincol_integers) :: vibrational_levels = kincol_integers(c_integers())
    integer :: level_count = 0
    ! A list of index_count particles, side by side in 32 or 64 bits.
    type(kincol_integers) :: indices = kincol_integers(c_integers())
    integer(c_int64_t) :: index_count = -1
    ! A reactor may change the weights. It must, to react cells of unequal weights.
    logical :: adjustable_weights = .false.
  end type

  type, public :: kincol_collider
    private
    type(c_ptr) :: handle = c_null_ptr
    integer :: species_count = 0
  end type

  type, public :: kincol_reactor
    private
    type(c_ptr) :: handle = c_null_ptr
  end type

  ! The arrays last until the next call that takes it. End with kincol_free_changes.
  type, public :: kincol_changes
    type(kincol_birth), pointer :: births(:) => null()
    integer(c_int64_t), pointer :: deaths(:) => null(), events(:) => null(), reverse_events(:) => null()
    integer(c_int64_t) :: cells = 0, too_few_particles = 0, repeated_ids = 0
    type(c_changes), private :: c = c_changes()
  end type

  type(kincol_birth), target, save :: no_births(0)
  integer(c_int64_t), target, save :: no_numbers(0)

  ! ---- Generic names, and the functions of the C interface

  interface kincol_reals
    module procedure reals_from, reals_from_wide
  end interface

  interface kincol_integers
    module procedure integers_from_8, integers_from_16, integers_from_32, integers_from_64
    module procedure integers_from_8_wide, integers_from_16_wide, integers_from_32_wide, integers_from_64_wide
  end interface

  interface kincol_collide
    module procedure kincol_collide, collide_with_64
  end interface

  interface kincol_collide_cells
    module procedure kincol_collide_cells, collide_cells_with_64
  end interface

  interface kincol_status_text
    module procedure text_of_32, text_of_64
  end interface

  interface
    type(c_ptr) function c_create(settings) bind(c, name='kincol_create')
      import
      type(kincol_settings), intent(in) :: settings
    end function

    subroutine c_destroy(collider) bind(c, name='kincol_destroy')
      import
      type(c_ptr), value :: collider
    end subroutine

    integer(c_int64_t) function c_collide_grid(collider, particles, grid, step, reports, summary) &
      bind(c, name='kincol_collide_grid')
      import
      type(c_ptr), value :: collider, reports
      type(c_particles), intent(in) :: particles
      type(c_grid), intent(in) :: grid
      integer(c_int64_t), value :: step
      type(kincol_summary), intent(inout) :: summary
    end function

    integer(c_int64_t) function c_collide_stores(collider, stores, cells, count, step, reports, summary) &
      bind(c, name='kincol_collide_stores')
      import
      type(c_ptr), value :: collider, reports
      type(c_particles), intent(in) :: stores(*)
      type(kincol_cell), intent(in) :: cells(*)
      integer(c_size_t), value :: count
      integer(c_int64_t), value :: step
      type(kincol_summary), intent(inout) :: summary
    end function

    integer(c_int) function c_species_named(name, species) bind(c, name='kincol_species_named')
      import
      character(kind=c_char), intent(in) :: name(*)
      type(kincol_species), intent(inout) :: species
    end function

    integer(c_int) function c_transport_at(collider, temperature, fractions, transport) &
      bind(c, name='kincol_transport_at')
      import
      type(c_ptr), value :: collider
      real(c_double), value :: temperature
      real(c_double), intent(in) :: fractions(*)
      type(kincol_transport), intent(inout) :: transport
    end function

    integer(c_int) function c_transport_at_density(collider, temperature, density, fractions, &
                                                   transport) bind(c, name='kincol_transport_at_density')
      import
      type(c_ptr), value :: collider
      real(c_double), value :: temperature, density
      real(c_double), intent(in) :: fractions(*)
      type(kincol_transport), intent(inout) :: transport
    end function

    integer(c_int) function c_diffusion(collider, first, second, temperature, density, found) &
      bind(c, name='kincol_diffusion_coefficient')
      import
      type(c_ptr), value :: collider
      integer(c_int), value :: first, second
      real(c_double), value :: temperature, density
      real(c_double), intent(inout) :: found
    end function

    integer(c_int) function c_sample(collider, particles, mean_velocity, temperature, id) &
      bind(c, name='kincol_sample_equilibrium')
      import
      type(c_ptr), value :: collider
      type(c_particles), intent(in) :: particles
      real(c_double), intent(in) :: mean_velocity(3)
      real(c_double), value :: temperature
      integer(c_int64_t), value :: id
    end function

    type(c_ptr) function c_create_from_sparta(settings, files) bind(c, name='kincol_create_from_sparta')
      import
      type(kincol_settings), intent(in) :: settings
      type(c_sparta_files), intent(in) :: files
    end function

    integer(c_int64_t) function c_read_reactions(collider, file, names, help, reactions, capacity) &
      bind(c, name='kincol_read_sparta_reactions')
      import
      type(c_ptr), value :: collider
      character(kind=c_char), intent(in) :: file(*), names(*)
      real(c_double), value :: help
      type(kincol_reaction), intent(inout) :: reactions(*)
      integer(c_size_t), value :: capacity
    end function

    integer(c_int64_t) function c_read_balanced(collider, file, names, help, reactions, capacity) &
      bind(c, name='kincol_read_balanced_sparta_reactions')
      import
      type(c_ptr), value :: collider
      character(kind=c_char), intent(in) :: file(*), names(*)
      real(c_double), value :: help
      type(kincol_reaction), intent(inout) :: reactions(*)
      integer(c_size_t), value :: capacity
    end function

    integer(c_int) function c_park_reactions(collider, places, reactions) bind(c, name='kincol_park_reactions')
      import
      type(c_ptr), value :: collider
      integer(c_int), intent(in) :: places(5)
      type(kincol_reaction), intent(inout) :: reactions(5)
    end function

    type(c_ptr) function c_create_reactor(collider, reactions, count) bind(c, name='kincol_create_reactor')
      import
      type(c_ptr), value :: collider
      type(kincol_reaction), intent(in) :: reactions(*)
      integer(c_size_t), value :: count
    end function

    subroutine c_destroy_reactor(reactor) bind(c, name='kincol_destroy_reactor')
      import
      type(c_ptr), value :: reactor
    end subroutine

    integer(c_int64_t) function c_react_grid(reactor, particles, grid, step, changes, statuses) &
      bind(c, name='kincol_react_grid')
      import
      type(c_ptr), value :: reactor
      type(c_particles), intent(in) :: particles
      type(c_grid), intent(in) :: grid
      integer(c_int64_t), value :: step
      type(c_changes), intent(inout) :: changes
      integer(c_int), intent(inout) :: statuses(*)
    end function

    subroutine c_free_changes(changes) bind(c, name='kincol_free_changes')
      import
      type(c_changes), intent(inout) :: changes
    end subroutine

    type(c_ptr) function c_status_text(status) bind(c, name='kincol_status_text')
      import
      integer(c_int), value :: status
    end function

    subroutine c_set_last_error(text) bind(c, name='kincol_detail_set_last_error')
      import
      character(kind=c_char), intent(in) :: text(*)
    end subroutine

    integer(c_size_t) function c_length(text) bind(c, name='strlen')
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  ! ---- Making a collider

  ! Here and below, status is kincol_ok or kincol_bad_argument unless a cell's status is meant.
  subroutine kincol_create(collider, settings, status, species, pairs)
    type(kincol_collider), intent(out) :: collider
    type(kincol_settings), intent(in) :: settings
    integer, intent(out) :: status
    type(kincol_species), intent(in), optional, contiguous, target :: species(:)
    type(kincol_pair), intent(in), optional :: pairs(:)
    type(kincol_pair), allocatable, target :: from_zero(:)
    type(kincol_settings) :: whole

    whole = settings
    if (present(species)) then
      collider%species_count = size(species)
      whole%species_count = size(species, kind=c_size_t)
      if (size(species) > 0) whole%species = c_loc(species)
    end if
    if (present(pairs)) then
      allocate (from_zero, source=pairs)
      from_zero%first = pairs%first - 1_c_int
      from_zero%second = pairs%second - 1_c_int
      whole%pair_count = size(pairs, kind=c_size_t)
      if (size(pairs) > 0) whole%pairs = c_loc(from_zero)
    end if
    collider%handle = c_create(whole)
    status = merge(kincol_ok, kincol_bad_argument, c_associated(collider%handle))
  end subroutine

  ! With the gas of SPARTA's files. names has spaces between them, as in 'N2 O2'.
  subroutine kincol_create_from_sparta(collider, settings, species_file, collision_file, names, status, &
                                       relax, rotate, vibrate, vibfile)
    type(kincol_collider), intent(out) :: collider
    type(kincol_settings), intent(in) :: settings
    character(*), intent(in) :: species_file, collision_file, names
    integer, intent(out) :: status
    integer(c_int), intent(in), optional :: relax, rotate, vibrate
    character(*), intent(in), optional :: vibfile
    character(kind=c_char), allocatable, target :: own(:), collisions(:), words(:), modes(:)
    type(c_sparta_files) :: files
    character(len(names) + 1) :: padded
    integer :: i

    allocate (own, source=c_text(species_file))
    allocate (collisions, source=c_text(collision_file))
    allocate (words, source=c_text(names))
    files = c_sparta_files(c_loc(own), c_loc(collisions), c_loc(words))
    if (present(relax)) files%relax = relax
    if (present(rotate)) files%rotate = rotate
    if (present(vibrate)) files%vibrate = vibrate
    if (present(vibfile)) then
      allocate (modes, source=c_text(vibfile))
      files%vibfile = c_loc(modes)
    end if
    padded = ' '//names
    collider%species_count = count([(padded(i:i) <= ' ' .and. names(i:i) > ' ', i=1, len(names))])
    collider%handle = c_create_from_sparta(settings, files)
    status = merge(kincol_ok, kincol_bad_argument, c_associated(collider%handle))
  end subroutine

  subroutine kincol_destroy(collider)
    type(kincol_collider), intent(inout) :: collider

    call c_destroy(collider%handle)
    collider%handle = c_null_ptr
  end subroutine

  ! ---- Collisions

  ! Collides the particles v(1:3, :), or those that indices lists, as one cell. No two calls for one
  ! cell may have the same step: with substeps, pass step*substeps + substep.
  subroutine kincol_collide(collider, v, cell, step, status, indices, weights, report)
    type(kincol_collider), intent(in) :: collider
    real(c_double), intent(inout), target :: v(:, :)
    type(kincol_cell), intent(in) :: cell
    integer(c_int64_t), intent(in) :: step
    integer, intent(out) :: status
    integer(c_int32_t), intent(in), optional, contiguous, target :: indices(:)
    real(c_double), intent(in), optional, target :: weights(:)
    type(kincol_report), intent(out), optional :: report
    type(kincol_particles) :: particles

    if (present(indices)) then
      particles%index_count = size(indices)
      if (size(indices) > 0) particles%indices = kincol_integers(indices(1))
    end if
    call collide_one(collider, particles, v, cell, step, status, weights, report)
  end subroutine

  subroutine collide_with_64(collider, v, cell, step, status, indices, weights, report)
    type(kincol_collider), intent(in) :: collider
    real(c_double), intent(inout), target :: v(:, :)
    type(kincol_cell), intent(in) :: cell
    integer(c_int64_t), intent(in) :: step
    integer, intent(out) :: status
    integer(c_int64_t), intent(in), contiguous, target :: indices(:)
    real(c_double), intent(in), optional, target :: weights(:)
    type(kincol_report), intent(out), optional :: report
    type(kincol_particles) :: particles

    particles%index_count = size(indices)
    if (size(indices) > 0) particles%indices = kincol_integers(indices(1))
    call collide_one(collider, particles, v, cell, step, status, weights, report)
  end subroutine

  subroutine collide_one(collider, particles, v, cell, step, status, weights, report)
    type(kincol_collider), intent(in) :: collider
    type(kincol_particles), intent(inout) :: particles
    real(c_double), intent(inout), target :: v(:, :)
    type(kincol_cell), intent(in) :: cell
    integer(c_int64_t), intent(in) :: step
    integer, intent(out) :: status
    real(c_double), intent(in), optional, target :: weights(:)
    type(kincol_report), intent(out), optional :: report
    type(kincol_report) :: reports(1)
    integer :: count, refused

    refused = kincol_bad_argument
    count = merge(int(particles%index_count), size(v, 2), particles%index_count >= 0)
    if (describes(particles, v, weights)) then
      call kincol_collide_grid(collider, particles, [cell], step, refused, [1, count + 1], &
                               reports=reports)
    end if
    if (refused == kincol_bad_argument) reports(1)%status = kincol_bad_argument
    status = reports(1)%status
    if (present(report)) report = reports(1)
  end subroutine

  ! cells(k) holds the particles, or the entries of indices, from first(k) to first(k + 1) - 1.
  ! refused is the number of refused cells, or kincol_bad_argument.
  subroutine kincol_collide_cells(collider, v, first, cells, step, refused, &
                                  indices, weights, reports, summary)
    type(kincol_collider), intent(in) :: collider
    real(c_double), intent(inout), target :: v(:, :)
    integer, intent(in) :: first(:)
    type(kincol_cell), intent(in) :: cells(:)
    integer(c_int64_t), intent(in) :: step
    integer, intent(out) :: refused
    integer(c_int32_t), intent(in), optional, contiguous, target :: indices(:)
    real(c_double), intent(in), optional, target :: weights(:)
    type(kincol_report), intent(out), optional :: reports(:)
    type(kincol_summary), intent(out), optional :: summary
    type(kincol_particles) :: particles

    if (present(indices)) then
      particles%index_count = size(indices)
      if (size(indices) > 0) particles%indices = kincol_integers(indices(1))
    end if
    refused = kincol_bad_argument
    if (present(reports)) reports%status = kincol_bad_argument
    if (.not. describes(particles, v, weights)) return
    call kincol_collide_grid(collider, particles, cells, step, refused, first, &
                             reports=reports, summary=summary)
  end subroutine

  subroutine collide_cells_with_64(collider, v, first, cells, step, refused, &
                                   indices, weights, reports, summary)
    type(kincol_collider), intent(in) :: collider
    real(c_double), intent(inout), target :: v(:, :)
    integer, intent(in) :: first(:)
    type(kincol_cell), intent(in) :: cells(:)
    integer(c_int64_t), intent(in) :: step
    integer, intent(out) :: refused
    integer(c_int64_t), intent(in), contiguous, target :: indices(:)
    real(c_double), intent(in), optional, target :: weights(:)
    type(kincol_report), intent(out), optional :: reports(:)
    type(kincol_summary), intent(out), optional :: summary
    type(kincol_particles) :: particles

    particles%index_count = size(indices)
    if (size(indices) > 0) particles%indices = kincol_integers(indices(1))
    refused = kincol_bad_argument
    if (present(reports)) reports%status = kincol_bad_argument
    if (.not. describes(particles, v, weights)) return
    call kincol_collide_grid(collider, particles, cells, step, refused, first, &
                             reports=reports, summary=summary)
  end subroutine

  ! Collides particles of any layout and gas. Give either first, as for kincol_collide_cells, or
  ! linked lists: cell k starts at particle heads(k), particle i is followed by next(i), and a list
  ! ends at 0 or below, or after counts(k) particles.
  subroutine kincol_collide_grid(collider, particles, cells, step, refused, first, &
                                 heads, next, counts, reports, summary)
    type(kincol_collider), intent(in) :: collider
    type(kincol_particles), intent(in) :: particles
    type(kincol_cell), intent(in), contiguous, target :: cells(:)
    integer(c_int64_t), intent(in) :: step
    integer, intent(out) :: refused
    integer, intent(in), optional :: first(:)
    type(kincol_integers), intent(in), optional :: heads, next, counts
    type(kincol_report), intent(out), optional, target :: reports(:)
    type(kincol_summary), intent(out), optional :: summary
    integer(c_int64_t), allocatable, target :: offsets(:)
    type(kincol_report), allocatable, target :: packed(:)
    type(c_particles) :: described
    type(c_grid) :: grid
    type(c_ptr) :: c_reports
    type(kincol_summary) :: sums

    refused = kincol_bad_argument
    if (present(reports)) reports%status = kincol_bad_argument
    if (.not. converts(particles, described)) return
    if (.not. lays_out(grid, offsets, cells, first, heads, next, counts)) return
    c_reports = c_null_ptr
    if (present(reports)) then
      if (fails(size(reports) < size(cells), 'there are fewer reports than cells')) return
      reports%status = kincol_ok
      if (.not. is_contiguous(reports)) allocate (packed(size(reports)))
      if (size(reports) > 0) c_reports = c_loc(reports(1))
      if (size(reports) > 0 .and. allocated(packed)) c_reports = c_loc(packed)
    end if
    refused = int(c_collide_grid(collider%handle, described, grid, step, c_reports, sums))
    if (allocated(packed)) reports = packed
    if (present(reports) .and. refused == kincol_bad_argument) reports%status = kincol_bad_argument
    if (present(summary)) summary = sums
  end subroutine

  ! For cells that are containers of their own: cells(k) holds the particles of stores(k).
  subroutine kincol_collide_stores(collider, stores, cells, step, refused, reports, summary)
    type(kincol_collider), intent(in) :: collider
    type(kincol_particles), intent(in) :: stores(:)
    type(kincol_cell), intent(in) :: cells(:)
    integer(c_int64_t), intent(in) :: step
    integer, intent(out) :: refused
    type(kincol_report), intent(out), optional, contiguous, target :: reports(:)
    type(kincol_summary), intent(out), optional :: summary
    type(c_particles), allocatable :: described(:)
    type(c_ptr) :: c_reports
    type(kincol_summary) :: sums
    integer :: k

    refused = kincol_bad_argument
    if (present(reports)) reports%status = kincol_bad_argument
    if (fails(size(stores) /= size(cells), 'there must be one store for each cell')) return
    allocate (described(size(stores)))
    do k = 1, size(stores)
      if (.not. converts(stores(k), described(k))) return
    end do
    c_reports = c_null_ptr
    if (present(reports)) then
      if (fails(size(reports) < size(cells), 'there are fewer reports than cells')) return
      reports%status = kincol_ok
      if (size(reports) > 0) c_reports = c_loc(reports(1))
    end if
    refused = int(c_collide_stores(collider%handle, described, cells, size(cells, kind=c_size_t), step, &
                                   c_reports, sums))
    if (present(reports) .and. refused == kincol_bad_argument) reports%status = kincol_bad_argument
    if (present(summary)) summary = sums
  end subroutine

  ! ---- Reactions

  ! places has those of N2, O2, NO, N and O in the collider's gas; by default they are in this order.
  subroutine kincol_park_reactions(collider, reactions, status, places)
    type(kincol_collider), intent(in) :: collider
    type(kincol_reaction), allocatable, intent(out) :: reactions(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: places(5)
    integer(c_int) :: from_zero(5)

    from_zero = [0_c_int, 1_c_int, 2_c_int, 3_c_int, 4_c_int]
    if (present(places)) from_zero = int(places - 1, c_int)
    allocate (reactions(5))
    status = c_park_reactions(collider%handle, from_zero, reactions)
    reactions = shifted(reactions, 1_c_int)
  end subroutine

  subroutine kincol_read_sparta_reactions(collider, file, names, reactions, status, vibrational_help, &
                                          skip_unbalanced)
    type(kincol_collider), intent(in) :: collider
    character(*), intent(in) :: file, names
    type(kincol_reaction), allocatable, intent(out) :: reactions(:)
    integer, intent(out) :: status
    real(c_double), intent(in), optional :: vibrational_help
    logical, intent(in), optional :: skip_unbalanced
    procedure(c_read_reactions), pointer :: read_all
    type(kincol_reaction) :: unused(1)
    real(c_double) :: help
    integer(c_int64_t) :: found

    help = 0
    if (present(vibrational_help)) help = vibrational_help
    read_all => c_read_reactions
    if (present(skip_unbalanced)) then
      if (skip_unbalanced) read_all => c_read_balanced
    end if
    found = read_all(collider%handle, c_text(file), c_text(names), help, unused, 0_c_size_t)
    allocate (reactions(max(found, 0_c_int64_t)))
    if (found > 0) found = read_all(collider%handle, c_text(file), c_text(names), help, &
                                    reactions, size(reactions, kind=c_size_t))
    reactions = shifted(reactions, 1_c_int)
    status = merge(kincol_ok, kincol_bad_argument, found >= 0)
  end subroutine

  ! With the collider's species, noise, seed and profile. Messages count reactions and species from 0.
  subroutine kincol_create_reactor(reactor, collider, reactions, status)
    type(kincol_reactor), intent(out) :: reactor
    type(kincol_collider), intent(in) :: collider
    type(kincol_reaction), intent(in) :: reactions(:)
    integer, intent(out) :: status

    reactor%handle = c_create_reactor(collider%handle, shifted(reactions, -1_c_int), &
                                      size(reactions, kind=c_size_t))
    status = merge(kincol_ok, kincol_bad_argument, c_associated(reactor%handle))
  end subroutine

  subroutine kincol_destroy_reactor(reactor)
    type(kincol_reactor), intent(inout) :: reactor

    call c_destroy_reactor(reactor%handle)
    reactor%handle = c_null_ptr
  end subroutine

  ! Reacts the cells of kincol_collide_grid. The host must then append changes%births, and remove
  ! changes%deaths.
  subroutine kincol_react_grid(reactor, particles, cells, step, changes, refused, first, &
                               heads, next, counts, statuses)
    type(kincol_reactor), intent(in) :: reactor
    type(kincol_particles), intent(in) :: particles
    type(kincol_cell), intent(in), contiguous, target :: cells(:)
    integer(c_int64_t), intent(in) :: step
    type(kincol_changes), intent(inout) :: changes
    integer, intent(out) :: refused
    integer, intent(in), optional :: first(:)
    type(kincol_integers), intent(in), optional :: heads, next, counts
    integer, intent(out), optional :: statuses(size(cells))
    integer(c_int64_t), allocatable, target :: offsets(:)
    integer(c_int), allocatable :: found(:)
    type(c_particles) :: described
    type(c_grid) :: grid

    refused = kincol_bad_argument
    if (present(statuses)) statuses = kincol_bad_argument
    changes = kincol_changes(no_births, no_numbers, no_numbers, no_numbers, c=changes%c)
    if (.not. converts(particles, described)) return
    if (.not. lays_out(grid, offsets, cells, first, heads, next, counts)) return
    allocate (found(size(cells)), source=kincol_ok)
    refused = int(c_react_grid(reactor%handle, described, grid, step, changes%c, found))
    if (present(statuses) .and. refused /= kincol_bad_argument) statuses = found
    associate (c => changes%c)
      if (c%birth_count > 0) call c_f_pointer(c%births, changes%births, [c%birth_count])
      if (c%death_count > 0) call c_f_pointer(c%deaths, changes%deaths, [c%death_count])
      if (c%reaction_count > 0) call c_f_pointer(c%events, changes%events, [c%reaction_count])
      if (c%reaction_count > 0) call c_f_pointer(c%reverse_events, changes%reverse_events, [c%reaction_count])
      changes%cells = c%cells
      changes%too_few_particles = c%too_few_particles
      changes%repeated_ids = c%repeated_ids
    end associate
  end subroutine

  subroutine kincol_free_changes(changes)
    type(kincol_changes), intent(inout) :: changes

    call c_free_changes(changes%c)
    changes = kincol_changes()
  end subroutine

  ! ---- The gas, and statuses

  subroutine kincol_species_named(name, species, status)
    character(*), intent(in) :: name
    type(kincol_species), intent(out) :: species
    integer, intent(out) :: status

    status = c_species_named(trim(name)//c_null_char, species)
  end subroutine

  ! Without a density, the gas is at one atmosphere.
  subroutine kincol_transport_at(collider, temperature, mole_fractions, transport, status, &
                                 number_density)
    type(kincol_collider), intent(in) :: collider
    real(c_double), intent(in) :: temperature, mole_fractions(:)
    type(kincol_transport), intent(out) :: transport
    integer, intent(out) :: status
    real(c_double), intent(in), optional :: number_density

    status = kincol_bad_argument
    if (fails(size(mole_fractions) /= collider%species_count, &
              'there must be one mole fraction for each species')) return
    if (present(number_density)) then
      status = c_transport_at_density(collider%handle, temperature, number_density, &
                                      mole_fractions, transport)
    else
      status = c_transport_at(collider%handle, temperature, mole_fractions, transport)
    end if
  end subroutine

  subroutine kincol_diffusion_coefficient(collider, first, second, temperature, number_density, &
                                          coefficient, status)
    type(kincol_collider), intent(in) :: collider
    integer, intent(in) :: first, second
    real(c_double), intent(in) :: temperature, number_density
    real(c_double), intent(out) :: coefficient
    integer, intent(out) :: status

    coefficient = 0
    status = c_diffusion(collider%handle, int(first - 1, c_int), int(second - 1, c_int), &
                         temperature, number_density, coefficient)
  end subroutine

  subroutine kincol_sample_equilibrium(collider, particles, mean_velocity, temperature, id, status)
    type(kincol_collider), intent(in) :: collider
    type(kincol_particles), intent(in) :: particles
    real(c_double), intent(in) :: mean_velocity(3), temperature
    integer(c_int64_t), intent(in) :: id
    integer, intent(out) :: status
    type(c_particles) :: described

    status = kincol_bad_argument
    if (converts(particles, described)) then
      status = c_sample(collider%handle, described, mean_velocity, temperature, id)
    end if
  end subroutine

  ! For kincol_bad_argument, this says why the calling thread's last failed call failed.
  function text_of_32(status) result(text)
    integer(c_int32_t), intent(in) :: status
    character(:), allocatable :: text
    character(kind=c_char), pointer :: characters(:)
    type(c_ptr) :: address

    address = c_status_text(int(status, c_int))
    call c_f_pointer(address, characters, [c_length(address)])
    allocate (character(size(characters)) :: text)
    text = transfer(characters, text)
  end function

  function text_of_64(status) result(text)
    integer(c_int64_t), intent(in) :: status
    character(:), allocatable :: text

    text = text_of_32(int(status, c_int32_t))
  end function

  ! ---- From Fortran's arguments to C's

  ! Without a stride, the numbers lie side by side.
  type(kincol_reals) function reals_from(first, stride) result(field)
    real(c_double), pointer, intent(in) :: first
    integer(c_int32_t), intent(in), optional :: stride

    field%c = c_doubles(c_loc(first), bytes_or_zero(stride))
  end function

  type(kincol_integers) function integers_from_8(first, stride) result(field)
    integer(c_int8_t), pointer, intent(in) :: first
    integer(c_int32_t), intent(in), optional :: stride

    field%c = c_integers(c_loc(first), bytes_or_zero(stride), c_sizeof(first))
  end function

  type(kincol_integers) function integers_from_16(first, stride) result(field)
    integer(c_int16_t), pointer, intent(in) :: first
    integer(c_int32_t), intent(in), optional :: stride

    field%c = c_integers(c_loc(first), bytes_or_zero(stride), c_sizeof(first))
  end function

  type(kincol_integers) function integers_from_32(first, stride) result(field)
    integer(c_int32_t), pointer, intent(in) :: first
    integer(c_int32_t), intent(in), optional :: stride

    field%c = c_integers(c_loc(first), bytes_or_zero(stride), c_sizeof(first))
  end function

  type(kincol_integers) function integers_from_64(first, stride) result(field)
    integer(c_int64_t), pointer, intent(in) :: first
    integer(c_int32_t), intent(in), optional :: stride

    field%c = c_integers(c_loc(first), bytes_or_zero(stride), c_sizeof(first))
  end function

  ! The same for a stride of 64 bits, as c_sizeof gives it.
  type(kincol_reals) function reals_from_wide(first, stride) result(field)
    real(c_double), pointer, intent(in) :: first
    integer(c_int64_t), intent(in) :: stride
    field%c = c_doubles(c_loc(first), stride)
  end function

  type(kincol_integers) function integers_from_8_wide(first, stride) result(field)
    integer(c_int8_t), pointer, intent(in) :: first
    integer(c_int64_t), intent(in) :: stride
    field%c = c_integers(c_loc(first), stride, c_sizeof(first))
  end function

  type(kincol_integers) function integers_from_16_wide(first, stride) result(field)
    integer(c_int16_t), pointer, intent(in) :: first
    integer(c_int64_t), intent(in) :: stride
    field%c = c_integers(c_loc(first), stride, c_sizeof(first))
  end function

  type(kincol_integers) function integers_from_32_wide(first, stride) result(field)
    integer(c_int32_t), pointer, intent(in) :: first
    integer(c_int64_t), intent(in) :: stride
    field%c = c_integers(c_loc(first), stride, c_sizeof(first))
  end function

  type(kincol_integers) function integers_from_64_wide(first, stride) result(field)
    integer(c_int64_t), pointer, intent(in) :: first
    integer(c_int64_t), intent(in) :: stride
    field%c = c_integers(c_loc(first), stride, c_sizeof(first))
  end function

  integer(c_size_t) function bytes_or_zero(stride)
    integer(c_int32_t), intent(in), optional :: stride

    bytes_or_zero = 0
    if (present(stride)) bytes_or_zero = stride
  end function

  integer(c_size_t) function bytes_between(first, second)
    type(c_ptr), intent(in) :: first, second

    bytes_between = transfer(second, 0_c_intptr_t) - transfer(first, 0_c_intptr_t)
  end function

  ! Takes the strides from the arrays themselves, so that any section works where it lies.
  logical function describes(particles, v, weights)
    type(kincol_particles), intent(inout) :: particles
    real(c_double), intent(inout), target :: v(:, :)
    real(c_double), intent(in), optional, target :: weights(:)
    integer(c_size_t) :: stride
    character(48) :: rows

    describes = .false.
    if (size(v, 1) < 3 .or. (size(v, 1) > 32 .and. size(v, 2) == 3)) then
      write (rows, '(i0, a, i0)') size(v, 1), ', ', size(v, 2)
      if (fails(.true., 'v has the shape ('//trim(rows)//'), but must have (3, n)')) return
    end if
    particles%count = size(v, 2, c_int64_t)
    stride = 0
    if (size(v, 2) > 1) stride = bytes_between(c_loc(v(1, 1)), c_loc(v(1, 2)))
    if (size(v, 2) > 0) then
      particles%vx%c = c_doubles(c_loc(v(1, 1)), stride)
      particles%vy%c = c_doubles(c_loc(v(2, 1)), stride)
      particles%vz%c = c_doubles(c_loc(v(3, 1)), stride)
    end if
    if (present(weights)) then
      if (fails(size(weights) < size(v, 2), 'there are fewer weights than particles')) return
      stride = 0
      if (size(weights) > 1) stride = bytes_between(c_loc(weights(1)), c_loc(weights(2)))
      if (size(weights) > 0) particles%weight%c = c_doubles(c_loc(weights(1)), stride)
    end if
    describes = .true.
  end function

  logical function converts(particles, c)
    type(kincol_particles), intent(in) :: particles
    type(c_particles), intent(out) :: c
    type(c_integers) :: list

    converts = .false.
    list = particles%indices%c
    if (fails(particles%count < 0, 'the count of particles is negative')) return
    if (fails(any([particles%vy%c%stride, particles%vz%c%stride] /= particles%vx%c%stride), &
              'vx, vy and vz must have the same stride')) return
    if (c_associated(list%first)) then
      if (fails(particles%index_count < 0, 'indices needs index_count')) return
      if (fails(list%size < 4 .or. all(list%stride /= [0_c_size_t, list%size]), &
                'indices must lie side by side, in 32 or 64 bits')) return
    end if
    c = c_particles(vx=particles%vx%c%first, vy=particles%vy%c%first, vz=particles%vz%c%first, &
                    stride=particles%vx%c%stride, count=particles%count, &
                    weight=particles%weight%c%first, weight_stride=particles%weight%c%stride, &
                    x=particles%x%c, y=particles%y%c, z=particles%z%c, species=particles%species%c, &
                    rotational_energy=particles%rotational_energy%c, &
                    vibrational_energy=particles%vibrational_energy%c, &
                    vibrational_levels=particles%vibrational_levels%c, &
                    level_count=particles%level_count, &
                    adjustable_weights=merge(1, 0, particles%adjustable_weights))
    if (particles%index_count >= 0) then
      c%selection = listed
      c%index_count = particles%index_count
      if (list%size == 4) c%index32 = list%first
      if (list%size == 8) c%index64 = list%first
    end if
    converts = .true.
  end function

  ! The grid keeps the addresses of cells and offsets.
  logical function lays_out(grid, offsets, cells, first, heads, next, counts)
    type(c_grid), intent(out) :: grid
    integer(c_int64_t), allocatable, target, intent(out) :: offsets(:)
    type(kincol_cell), intent(in), target :: cells(:)
    integer, intent(in), optional :: first(:)
    type(kincol_integers), intent(in), optional :: heads, next, counts

    lays_out = .false.
    grid%cell_count = size(cells, kind=c_size_t)
    if (size(cells) > 0) grid%cells = c_loc(cells(1))
    if (present(first)) then
      if (fails(size(first) /= size(cells) + 1, 'first needs one entry more than cells')) return
      allocate (offsets(size(first)), source=first - 1_c_int64_t)
      grid%offsets = c_loc(offsets)
    end if
    if (present(heads)) grid%first = heads%c
    if (present(next)) grid%next = next%c
    if (present(counts)) grid%counts = counts%c
    lays_out = .true.
  end function

  ! The same reaction, with its species counted from a base that is higher by shift.
  elemental type(kincol_reaction) function shifted(reaction, shift)
    type(kincol_reaction), intent(in) :: reaction
    integer(c_int), intent(in) :: shift

    shifted = reaction
    shifted%reactants = reaction%reactants + shift
    shifted%products = reaction%products + shift
  end function

  pure function c_text(text)
    character(*), intent(in) :: text
    character(kind=c_char) :: c_text(len_trim(text) + 1)

    c_text = transfer(trim(text)//c_null_char, c_text)
  end function

  logical function fails(condition, message)
    logical, intent(in) :: condition
    character(*), intent(in) :: message

    fails = condition
    if (fails) call c_set_last_error('kincol: '//message//c_null_char)
  end function

end module
