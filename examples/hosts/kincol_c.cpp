// The one C++ file of a C or Fortran host.
#include <kincol/c/implementation.hpp>
