foreach(host IN ITEMS 01_ten_lines 02_linked_cells 03_permuted_arrays 04_particle_pointers
                      05_own_operator)
  kincol_program(${host} ${host}.cpp)
  add_test(NAME ${host} COMMAND ${host})
endforeach()

kincol_library(kincol_c kincol_c.cpp)

add_executable(06_c_host 06_c_host.c)
target_compile_options(06_c_host PRIVATE -std=c99 -Wall -Wextra -Wpedantic)
target_link_libraries(06_c_host PRIVATE kincol_c)
add_test(NAME 06_c_host COMMAND 06_c_host)

if(CMAKE_Fortran_COMPILER)
  add_library(kincol_fortran STATIC "${kincol_FORTRAN_MODULE}")
  target_include_directories(kincol_fortran PUBLIC "${CMAKE_CURRENT_BINARY_DIR}")
  target_compile_options(kincol_fortran PUBLIC "$<$<Fortran_COMPILER_ID:GNU>:-std=f2008;-Wall>")
  target_link_libraries(kincol_fortran PRIVATE kincol_c)

  add_executable(07_fortran_host 07_fortran_host.f90)
  target_link_libraries(07_fortran_host PRIVATE kincol_fortran)
  add_test(NAME 07_fortran_host COMMAND 07_fortran_host)
else()
  message(STATUS "No Fortran compiler: leaving out the Fortran example")
endif()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
if(MPI_CXX_FOUND)
  kincol_program(08_mpi_host 08_mpi_host.cpp)
  target_link_libraries(08_mpi_host PRIVATE MPI::MPI_CXX)
else()
  message(STATUS "No MPI: leaving out the MPI example")
endif()
