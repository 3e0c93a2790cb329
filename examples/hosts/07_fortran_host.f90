! A Fortran host with v(3, n) and a cross-reference list that sorts the particles by cell.
program fortran_host
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use kincol
  implicit none
  integer, parameter :: cell_count = 100, per_cell = 200, n = cell_count*per_cell
  real(real64) :: v(3, n), energy, anisotropy
  integer :: by_cell(n), first(cell_count + 1), i, k, status, refused
  integer(int64) :: step
  type(kincol_collider) :: collider
  type(kincol_cell) :: cells(cell_count)

  ! Two beams. Particle i is in cell 1 + mod(i - 1, cell_count).
  v = 0
  v(1, :) = [(merge(400, -400, i <= n/2), i=1, n)]
  energy = sum(v**2)
  by_cell = [((i, i=k, n, cell_count), k=1, cell_count)]
  first = [(1 + k*per_cell, k=0, cell_count)]
  cells = [(kincol_cell(id=k, dt=1d-7, number_density=5d22), k=1, cell_count)]

  call kincol_create(collider, kincol_settings(seed=42, mass=6.63d-26, diameter=4.11d-10, &
                     omega=0.81d0, reference_temperature=273.15d0), status)
  if (status /= kincol_ok) print *, kincol_status_text(status)
  do step = 1, 10
    call kincol_collide_cells(collider, v, first, cells, step, refused, indices=by_cell)
    if (refused /= 0) error stop 'cells were refused'
  end do
  call kincol_destroy(collider)

  anisotropy = 3*sum(v(1, :)**2)/energy
  print '(a, f5.3)', 'Theta_xx/RT went from 3 to ', anisotropy
  if (abs(anisotropy - 1) > 0.05 .or. abs(sum(v**2)/energy - 1) > 1d-12) error stop 'wrong result'
end program
