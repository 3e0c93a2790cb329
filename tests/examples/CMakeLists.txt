kincol_test(examples flows_test.cpp paper_test.cpp ../c/c_interface_test.cpp)
target_link_libraries(test_examples PRIVATE kincol_flows kincol_paper kincol_c)

add_test(NAME command_lines COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/command_lines.sh"
                                    "$<TARGET_FILE_DIR:kincol_demo>")

if(TARGET kincol_fortran)
  add_executable(test_fortran ../c/fortran_test.f90)
  target_link_libraries(test_fortran PRIVATE kincol_fortran)
  add_test(NAME fortran COMMAND test_fortran)
endif()

if(TARGET 08_mpi_host)
  add_test(NAME mpi COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/same_on_any_ranks.sh"
                            "${MPIEXEC_EXECUTABLE}" "$<TARGET_FILE:08_mpi_host>")
endif()
