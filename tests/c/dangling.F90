! Must not compile if MISTAKE is 1 or 2, since kincol would keep the address of a temporary.
program dangling
  use, intrinsic :: iso_fortran_env, only: real64
  use kincol
  implicit none

#if MISTAKE == 1
  real(real64) :: x(2) = 0
#else
  real(real64), target :: x(2) = 0
#endif
  type(kincol_particles) :: gas

#if MISTAKE == 2
  gas%x = kincol_reals(2*x(1))
#else
  gas%x = kincol_reals(x(1))
#endif
end program
