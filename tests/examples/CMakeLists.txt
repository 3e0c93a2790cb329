kincol_test(examples flows_test.cpp paper_test.cpp ../c/c_interface_test.cpp
            ../c/mixtures_test.cpp ../c/reactions_test.cpp ../c/tails_test.cpp)
math(EXPR version
     "10000 * ${PROJECT_VERSION_MAJOR} + 100 * ${PROJECT_VERSION_MINOR} + ${PROJECT_VERSION_PATCH}")
target_compile_definitions(test_examples PRIVATE VERSION_BY_CMAKE=${version})
target_link_libraries(test_examples PRIVATE kincol_flows kincol_paper kincol_c)

add_test(NAME command_lines COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/command_lines.sh"
                                    "$<TARGET_FILE_DIR:kincol_demo>")

if(TARGET kincol_fortran)
  find_package(OpenMP QUIET COMPONENTS Fortran)
  # Each compiles the module with its own flags, as a host does.
  foreach(name IN ITEMS fortran fortran_long_integers)
    add_executable(test_${name} "${kincol_FORTRAN_MODULE}" ../c/fortran_test.f90)
    set_target_properties(test_${name} PROPERTIES Fortran_MODULE_DIRECTORY ${name})
    target_link_libraries(test_${name} PRIVATE kincol_c $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_Fortran>)
    add_test(NAME ${name} COMMAND test_${name} ${PROJECT_VERSION})
  endforeach()
  add_test(NAME fortran_refusals
           COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/../c/dangling.sh" "${CMAKE_Fortran_COMPILER}"
                   "${CMAKE_CURRENT_BINARY_DIR}/fortran")
  target_compile_options(test_fortran_long_integers
                         PRIVATE "$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-fdefault-integer-8>")
endif()

if(TARGET 08_mpi_host)
  add_test(NAME mpi COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/same_on_any_ranks.sh"
                            "${MPIEXEC_EXECUTABLE}" "$<TARGET_FILE:08_mpi_host>")
endif()
