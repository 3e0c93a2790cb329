! kincol for Fortran 2008, on the C interface. Compile this file with the host, and link one C++20
! source file that includes <kincol/c/implementation.hpp>.
module kincol
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: kincol_create, kincol_destroy, kincol_collide, kincol_collide_cells, kincol_status_text

  integer(c_int), parameter, public :: &
    kincol_es_fp = 0, kincol_es_bgk = 1, kincol_fp = 2, kincol_bgk = 3, &
    kincol_exact = 0, kincol_second_order = 1, kincol_forward_euler = 2

  integer(c_int), parameter, public :: &
    kincol_bad_argument = -1, kincol_ok = 0, kincol_too_few_particles = 1, &
    kincol_too_many_particles = 2, kincol_invalid_index = 3, kincol_invalid_weight = 4, &
    kincol_invalid_position = 5, kincol_invalid_velocity = 6, kincol_zero_temperature = 7, &
    kincol_invalid_time_step = 8, kincol_invalid_density = 9, &
    kincol_invalid_relaxation_time = 10, kincol_time_step_too_large = 11, &
    kincol_indefinite_target = 12, kincol_invalid_policy_result = 13

  ! These types mirror kincol.h, which describes their members.
  type, bind(c), public :: kincol_settings
    integer(c_int) :: collision_operator = kincol_es_fp, integrator = kincol_exact
    integer(c_int64_t) :: seed = 0
    real(c_double) :: mass = 0, diameter = 0, viscosity = 0, omega = 0
    real(c_double) :: reference_temperature = 0, alpha = 0, boltzmann_constant = 0
  end type

  type, bind(c), public :: kincol_cell
    integer(c_int64_t) :: id = 0
    real(c_double) :: dt = 0, number_density = 0
    integer(c_int) :: density_is_averaged = 0
  end type

  type, bind(c), public :: kincol_report
    integer(c_int) :: status = 0, nu_limited = 0, factors_limited = 0
    real(c_double) :: dt_over_tau = 0, nu = 0, prandtl = 0, mean_velocity(3) = 0, theta(3, 3) = 0
  end type

  type, bind(c) :: c_particles
    type(c_ptr) :: vx = c_null_ptr, vy = c_null_ptr, vz = c_null_ptr
    integer(c_size_t) :: stride = 0, count = 0
    type(c_ptr) :: weight = c_null_ptr
    integer(c_size_t) :: weight_stride = 0
    type(c_ptr) :: index32 = c_null_ptr, index64 = c_null_ptr
    integer(c_size_t) :: index_count = 0
    integer(c_int) :: index_base = 1
  end type

  type, public :: kincol_collider
    private
    type(c_ptr) :: handle = c_null_ptr
  end type

  interface
    type(c_ptr) function c_create(settings) bind(c, name='kincol_create')
      import
      type(kincol_settings), intent(in) :: settings
    end function

    subroutine c_destroy(collider) bind(c, name='kincol_destroy')
      import
      type(c_ptr), value :: collider
    end subroutine

    integer(c_int64_t) function c_collide_cells(collider, particles, offsets, cells, cell_count, &
                                                step, reports) bind(c, name='kincol_collide_cells')
      import
      type(c_ptr), value :: collider, reports
      type(c_particles), intent(in) :: particles
      integer(c_int64_t), intent(in) :: offsets(*)
      type(kincol_cell), intent(in) :: cells(*)
      integer(c_size_t), value :: cell_count
      integer(c_int64_t), value :: step
    end function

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

  ! status is kincol_ok or kincol_bad_argument.
  subroutine kincol_create(collider, settings, status)
    type(kincol_collider), intent(out) :: collider
    type(kincol_settings), intent(in) :: settings
    integer, intent(out) :: status

    collider%handle = c_create(settings)
    status = merge(kincol_ok, kincol_bad_argument, c_associated(collider%handle))
  end subroutine

  subroutine kincol_destroy(collider)
    type(kincol_collider), intent(inout) :: collider

    call c_destroy(collider%handle)
    collider%handle = c_null_ptr
  end subroutine

  ! Collides the particles v(1:3, :), or those that indices lists, as one cell.
  subroutine kincol_collide(collider, v, cell, step, status, indices, weights, report)
    type(kincol_collider), intent(in) :: collider
    real(c_double), intent(inout), contiguous :: v(:, :)
    type(kincol_cell), intent(in) :: cell
    integer(c_int64_t), intent(in) :: step
    integer, intent(out) :: status
    integer(c_int32_t), intent(in), optional, contiguous :: indices(:)
    real(c_double), intent(in), optional, contiguous :: weights(:)
    type(kincol_report), intent(out), optional :: report
    type(kincol_report) :: reports(1)
    integer :: count, refused

    count = size(v, 2)
    if (present(indices)) count = size(indices)
    call kincol_collide_cells(collider, v, [1, count + 1], [cell], step, refused, &
                              indices, weights, reports)
    if (refused == kincol_bad_argument) reports(1)%status = kincol_bad_argument
    status = reports(1)%status
    if (present(report)) report = reports(1)
  end subroutine

  ! cells(k) holds the particles, or the entries of indices, from first(k) to first(k + 1) - 1.
  ! refused is the number of refused cells, or kincol_bad_argument.
  subroutine kincol_collide_cells(collider, v, first, cells, step, refused, &
                                  indices, weights, reports)
    type(kincol_collider), intent(in) :: collider
    real(c_double), intent(inout), contiguous, target :: v(:, :)
    integer, intent(in) :: first(:)
    type(kincol_cell), intent(in) :: cells(:)
    integer(c_int64_t), intent(in) :: step
    integer, intent(out) :: refused
    integer(c_int32_t), intent(in), optional, contiguous, target :: indices(:)
    real(c_double), intent(in), optional, contiguous, target :: weights(:)
    type(kincol_report), intent(out), optional, contiguous, target :: reports(:)
    type(c_particles) :: particles
    type(c_ptr) :: c_reports

    refused = kincol_bad_argument
    if (fails(size(v, 1) < 3, 'v must have the shape (3, n)')) return
    if (fails(size(first) /= size(cells) + 1, 'first needs one entry more than cells')) return
    if (size(v, 2) > 0) then
      particles = c_particles(vx=c_loc(v(1, 1)), vy=c_loc(v(2, 1)), vz=c_loc(v(3, 1)), &
                              stride=size(v, 1)*c_sizeof(v(1, 1)), count=size(v, 2, c_size_t))
    end if
    if (present(indices)) then
      particles%index_count = size(indices, kind=c_size_t)
      ! An empty list has no address, and selects no particles.
      if (size(indices) > 0) particles%index32 = c_loc(indices)
      if (size(indices) == 0) particles%count = 0
    end if
    if (present(weights)) then
      if (fails(size(weights) < size(v, 2), 'there are fewer weights than particles')) return
      if (size(weights) > 0) particles%weight = c_loc(weights)
    end if
    c_reports = c_null_ptr
    if (present(reports)) then
      if (fails(size(reports) < size(cells), 'there are fewer reports than cells')) return
      if (size(reports) > 0) c_reports = c_loc(reports)
    end if
    refused = int(c_collide_cells(collider%handle, particles, first - 1_c_int64_t, cells, &
                                  size(cells, kind=c_size_t), step, c_reports))
  end subroutine

  ! For kincol_bad_argument, this says why the calling thread's last failed call failed.
  function kincol_status_text(status) result(text)
    integer, intent(in) :: status
    character(:), allocatable :: text
    character(kind=c_char), pointer :: characters(:)
    type(c_ptr) :: address

    address = c_status_text(int(status, c_int))
    call c_f_pointer(address, characters, [c_length(address)])
    allocate (character(size(characters)) :: text)
    text = transfer(characters, text)
  end function

  logical function fails(condition, message)
    logical, intent(in) :: condition
    character(*), intent(in) :: message

    fails = condition
    if (fails) call c_set_last_error('kincol: '//message//c_null_char)
  end function

end module
