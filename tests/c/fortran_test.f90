program fortran_test
  use, intrinsic :: iso_fortran_env, only: int32, int64, real64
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
  call kincol_collide(collider, v, kincol_cell(number_density=5d22), 2_int64, status)
  call check(status == kincol_invalid_time_step, 'a dt that is left out')
  call kincol_collide(collider, v, kincol_cell(dt=0, number_density=5d22), 2_int64, status)
  call check(status == kincol_ok, 'a dt of zero')
  call kincol_collide(collider, v, kincol_cell(dt=1d-7), 2_int64, status)
  call check_status(kincol_invalid_density, 'density')
  call kincol_collide(collider, v, cell, 2_int64, status, weights=weights(1:5))
  call check_status(kincol_bad_argument, 'fewer weights')
  call kincol_collide_cells(collider, v, [1, 4], [cell, cell], 2_int64, status)
  call check_status(kincol_bad_argument, 'one entry more')
  call kincol_collide(collider, v, kincol_cell(dt=1d-7, number_density=5d22, wall=[0d0, 0d0, 1d200]), 2_int64, status)
  call check_status(kincol_invalid_wall, 'wall')
  call check(all(abs(v - before) <= 0), 'refusals change nothing')
  call check_shapes()
  call check_sections()
  call kincol_destroy(collider)
  call check_mixture()
  call check_pairwise()
  call check_reactions()
  call check_version()

contains

  subroutine check_pairwise()
    call kincol_create(collider, kincol_settings(thin_cells=kincol_thin_pairwise, mass=6.63d-26, diameter=4.11d-10, &
                       omega=0.81d0, reference_temperature=273d0), status)
    call check(status == kincol_ok, kincol_status_text(status))
    call kincol_collide(collider, v, kincol_cell(dt=1d-9, number_density=5d22), 1_int64, status, report=report)
    call check(report%pairwise /= 0 .and. report%dt_p_over_mu > 0, 'a thin cell collides in pairs')
    call kincol_collide(collider, v, kincol_cell(dt=1d-6, number_density=5d22, wall=[1d4, 0d0, 0d0]), 2_int64, &
                        status, report=report)
    call check(report%pairwise == 0 .and. report%at_wall /= 0 .and. report%wall_held_back /= 0, 'a dense one does not')
    call kincol_destroy(collider)
  end subroutine

  subroutine check_shapes()
    real(real64) :: transposed(100, 3), three(6, 3)

    transposed = reshape([(300*sin(real(i*i, real64)), i=1, 300)], [100, 3])
    three = transposed(1:6, :)
    call kincol_collide(collider, transposed, cell, 1_int64, status)
    call check_status(kincol_bad_argument, '(100, 3)')
    call kincol_collide(collider, three, cell, 1_int64, status)
    call check(status == kincol_ok, 'a cell of three particles')
  end subroutine

  ! A copy of the whole section, on the way in and out, would undo other threads' collisions.
  subroutine check_sections()
    integer, parameter :: cell_count = 400, n = 20*cell_count
    type :: particle
      integer(int64) :: tag
      real(real64) :: v(3), weight
    end type
    real(real64), allocatable :: plain(:, :), state(:, :), backwards(:, :), w(:)
    type(particle), allocatable, target :: records(:)
    type(kincol_particles) :: fields, stores(cell_count)
    type(kincol_cell) :: cells(cell_count)
    type(kincol_summary) :: summary
    integer, target :: members(n)
    integer :: k, own(20), refused, bytes

    allocate (state(7, n), records(n), plain(3, n), backwards(6, n), w(n))
    state = reshape([(300*sin(real(i, real64)**2), i=1, 7*n)], [7, n])
    state(7, :) = 1 + abs(state(7, :))
    plain = state(4:6, :)
    w = state(7, :)
    backwards(2:6:2, n:1:-1) = plain
    records = [(particle(k, plain(:, k), w(k)), k=1, n)]
    members = [((i, i=k, n, cell_count), k=1, cell_count)]
    cells = [(kincol_cell(id=k, dt=1d-7, number_density=5d22), k=1, cell_count)]

    call kincol_collide_cells(collider, plain, [(1 + 20*k, k=0, cell_count)], cells, 1_int64, &
                              refused, members, w, summary=summary)
    call check(refused == 0 .and. summary%cells == cell_count .and. summary%repeated_ids == 0, 'summary')
    !$omp parallel do num_threads(2) schedule(static, 1) private(own, status)
    do k = 1, cell_count
      own = members(20*k - 19:20*k)
      call kincol_collide(collider, state(4:6, :), cells(k), 1_int64, status, own, state(7, :))
      call kincol_collide(collider, backwards(2:6:2, n:1:-1), cells(k), 1_int64, status, own, w)
    end do
    call check(all(abs(state(4:6, :) - plain) <= 0), 'a section has the bits of a plain array')
    call check(all(abs(backwards(2:6:2, n:1:-1) - plain) <= 0), 'so has one that runs backwards')

    bytes = storage_size(records)/8
    fields = kincol_particles(n, kincol_reals(records(1)%v(1), bytes), kincol_reals(records(1)%v(2), bytes), &
                              kincol_reals(records(1)%v(3), bytes), kincol_reals(records(1)%weight, int(bytes, int64)), &
                              indices=kincol_integers(members(1)), index_count=n)
    call kincol_collide_grid(collider, fields, cells, 1_int64, refused, [(1 + 20*k, k=0, cell_count)])
    call check(all([(all(abs(records(k)%v - plain(:, k)) <= 0), k=1, n)]), 'and so have members of a type')

    call kincol_collide_cells(collider, plain, [(1 + 20*k, k=0, cell_count)], cells, 2_int64, refused, members, w)
    do k = 1, cell_count
      stores(k) = kincol_particles(20, kincol_reals(records(k)%v(1), cell_count*bytes), &
                                   kincol_reals(records(k)%v(2), cell_count*bytes), &
                                   kincol_reals(records(k)%v(3), cell_count*bytes), &
                                   kincol_reals(records(k)%weight, cell_count*bytes))
    end do
    call kincol_collide_stores(collider, stores, cells, 2_int64, refused, summary=summary)
    call check(refused == 0 .and. summary%cells == cell_count, 'a store for each cell')
    call check(all([(all(abs(records(k)%v - plain(:, k)) <= 0), k=1, n)]), 'gives the same bits')
    call kincol_collide_stores(collider, stores(2:), cells, 3_int64, refused)
    call check(refused == kincol_bad_argument, 'a store too few')
  end subroutine

  subroutine check_mixture()
    type(kincol_species) :: species(2)
    type(kincol_transport) :: transport
    real(real64) :: diffusion

    call kincol_species_named('He', species(1), status)
    call kincol_species_named('Ar', species(2), status)
    call kincol_create(collider, kincol_settings(), status, species)
    call kincol_transport_at(collider, 300d0, [0.5d0, 0.5d0], transport, status)
    call check(abs(transport%viscosity/2.2889d-5 - 1) < 1d-4, 'viscosity of helium and argon')
    call kincol_destroy(collider)
    call kincol_create(collider, kincol_settings(), status, species, [kincol_pair(2, 1, diameter=6.41d-10)])
    call kincol_diffusion_coefficient(collider, 1, 2, 300d0, 1d21, diffusion, status)
    call check(abs(4*diffusion/1.6271d0 - 1) < 1d-4, 'diffusion of a pair twice as wide')
    call kincol_destroy(collider)
  end subroutine

  subroutine check_reactions()
    integer, parameter :: n = 200
    real(real64), target :: velocity(3, n), rotation(n), vibration(n)
    integer, target :: species(n)
    type(kincol_particles) :: gas
    type(kincol_reaction), allocatable :: reactions(:)
    type(kincol_reactor) :: reactor
    type(kincol_changes) :: changes
    integer :: refused, statuses(1)

    call write_file('n.species', ['N2 28 4.65e-26 2 0.2 2 0.02 3371 1 0', 'N 14 2.325e-26 0 0 0 0 0 1 0        '])
    call write_file('n.vss', ['N2 4.11e-10 0.74 273.15 1.36', 'N 3e-10 0.8 273.15 1        '])
    call write_file('n.tce', ['N2 + N2 --> N + N + N2            ', 'D A 1 1.56e-18 1e-8 -1.6 -1.56e-18'])
    call kincol_create_from_sparta(collider, kincol_settings(), prefix()//'n.species', prefix()//'n.vss', 'N N2', &
                                   status, vibrate=kincol_vibrate_discrete)
    call check(status == kincol_ok, kincol_status_text(status))
    call kincol_read_sparta_reactions(collider, prefix()//'n.tce', 'N N2', reactions, status, 0.6d0)
    call check(size(reactions) == 1 .and. all(reactions(1)%products(1:3) == [1, 1, 2]), 'species count from 1')
    call kincol_read_sparta_reactions(collider, prefix()//'n.tce', 'N N2', reactions, status, 0.6d0, skip_unbalanced=.true.)
    call check(size(reactions) == 1, 'a balanced reaction is kept')
    call kincol_create_reactor(reactor, collider, reactions, status)
    call check(status == kincol_ok, kincol_status_text(status))
    species = 2
    gas = kincol_particles(n, kincol_reals(velocity(1, 1), 24), kincol_reals(velocity(2, 1), 24), &
                           kincol_reals(velocity(3, 1), 24), species=kincol_integers(species(1)), &
                           rotational_energy=kincol_reals(rotation(1)), vibrational_energy=kincol_reals(vibration(1)))
    call kincol_sample_equilibrium(collider, gas, [0d0, 0d0, 0d0], 30000d0, 0_int64, status)
    call kincol_react_grid(reactor, gas, [kincol_cell(dt=1d-6, number_density=1d23)], 1_int64, changes, refused, &
                           [1, n + 2], statuses=statuses)
    call check(refused == kincol_bad_argument .and. all(statuses == kincol_bad_argument), 'no status is ok then')
    call kincol_react_grid(reactor, gas, [kincol_cell(dt=1d-6, number_density=1d23)], 1_int64, changes, refused, &
                           [1, n + 1], statuses=statuses)
    call check(refused == 0 .and. statuses(1) == kincol_ok .and. size(changes%deaths) == 0, 'a reacting cell')
    call check(changes%events(1) > 5 .and. size(changes%births) == changes%events(1), 'a birth for each event')
    call check(count(species == 1) == size(changes%births) .and. all(changes%births%species == 1), 'atoms')
    call check(all(species(changes%births%parent) == 1), 'parents count from 1')
    call kincol_free_changes(changes)
    call kincol_destroy_reactor(reactor)
    call kincol_park_reactions(collider, reactions, status)
    call check_status(kincol_bad_argument, 'not have the mass of N2')
    call kincol_destroy(collider)
  end subroutine

  ! Files go beside the program, since two builds of it may run at once.
  function prefix()
    character(:), allocatable :: prefix
    character(4096) :: program

    call get_command_argument(0, program)
    prefix = trim(program)//'.'
  end function

  subroutine write_file(name, lines)
    character(*), intent(in) :: name, lines(:)
    integer :: unit

    open (newunit=unit, file=prefix()//name, status='replace')
    write (unit, '(a)') lines
    close (unit)
  end subroutine

  ! The argument is CMake's version.
  subroutine check_version()
    character(16) :: expected, own

    call get_command_argument(1, expected)
    write (own, '(i0, ".", i0, ".", i0)') kincol_version_major, kincol_version_minor, kincol_version_patch
    call check(own == expected, 'the version')
  end subroutine

  subroutine check_status(expected, text)
    integer(int32), intent(in) :: expected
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
