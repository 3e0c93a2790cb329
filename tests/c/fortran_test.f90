program fortran_test
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use kincol
  implicit none
  type(kincol_cell), parameter :: cell = kincol_cell(id=3, dt=1d-7, number_density=5d22)
  real(real64) :: v(4, 6), before(4, 6), weights(6)
  type(kincol_collider) :: collider
  type(kincol_report) :: report
  integer :: i, status, none(0)

  call kincol_create(collider, kincol_settings(mass=6.63d-26, viscosity=2d-5), status)
  call check_status(kincol_bad_argument, 'reference_temperature is 0')
  call kincol_create(collider, kincol_settings(collision_operator=kincol_bgk, mass=6.63d-26, &
                     viscosity=2d-5, omega=1d0, reference_temperature=300d0), status)
  call check(status == kincol_ok, 'good settings')

  before = reshape([(300*sin(real(i*i, real64)), i=1, 24)], [4, 6])
  weights = [(i, i=1, 6)]
  v = before
  call kincol_collide(collider, v, cell, 1_int64, status, [6, 1, 4], weights, report)
  call check(status == kincol_ok, 'status')
  call check(all(abs(v(1:3, [1, 4, 6]) - before(1:3, [1, 4, 6])) > 0), 'listed particles change')
  call check(all(abs(v(:, [2, 3, 5]) - before(:, [2, 3, 5])) <= 0), 'others do not')
  call check(all(abs(v(4, :) - before(4, :)) <= 0), 'nor does a fourth row')
  call check(all(abs(matmul(v - before, weights)) < 1d-10), 'weighted momentum')
  call check(all(abs(report%mean_velocity - matmul(v(1:3, [1, 4, 6]), [1, 4, 6])/11) < 1d-10), 'mean')
  ! With omega = 1, tau = viscosity/(n k T_ref).
  call check(abs(report%dt_over_tau - 1d-7*5d22*1.380649d-23*300/2d-5) < 1d-12, 'dt/tau')

  before = v
  call kincol_collide(collider, v, cell, 2_int64, status, [0, 1, 2])
  call check_status(kincol_invalid_index, 'index')
  call kincol_collide(collider, v, cell, 2_int64, status, none)
  call check(status == kincol_too_few_particles, 'empty list')
  call kincol_collide(collider, v, kincol_cell(dt=1d-7), 2_int64, status)
  call check_status(kincol_invalid_density, 'density')
  call kincol_collide(collider, v, cell, 2_int64, status, weights=weights(1:5))
  call check_status(kincol_bad_argument, 'fewer weights')
  call kincol_collide_cells(collider, v, [1, 4], [cell, cell], 2_int64, status)
  call check_status(kincol_bad_argument, 'one entry more')
  call check(all(abs(v - before) <= 0), 'refusals change nothing')
  call kincol_destroy(collider)

contains

  subroutine check_status(expected, text)
    integer, intent(in) :: expected
    character(*), intent(in) :: text
    call check(status == expected, text)
    call check(index(kincol_status_text(status), text) > 0, text)
  end subroutine

  subroutine check(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (.not. holds) then
      print *, 'failed: ', what
      error stop
    end if
  end subroutine

end program
