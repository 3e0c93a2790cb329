kincol_test(c c_interface_test.cpp mixtures_test.cpp pairwise_test.cpp reactions_test.cpp stores_test.cpp
            tails_test.cpp)
math(EXPR version
     "10000 * ${PROJECT_VERSION_MAJOR} + 100 * ${PROJECT_VERSION_MINOR} + ${PROJECT_VERSION_PATCH}")
target_compile_definitions(test_c PRIVATE VERSION_BY_CMAKE=${version})
target_link_libraries(test_c PRIVATE kincol_c)

if(TARGET kincol_fortran)
  find_package(OpenMP QUIET COMPONENTS Fortran)
  # Each compiles the module with its own flags, as a host does.
  foreach(name IN ITEMS fortran fortran_long_integers)
    add_executable(test_${name} "${kincol_FORTRAN_MODULE}" fortran_test.f90)
    set_target_properties(test_${name} PROPERTIES Fortran_MODULE_DIRECTORY ${name})
    target_link_libraries(test_${name} PRIVATE kincol_c $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_Fortran>)
    add_test(NAME ${name} COMMAND test_${name} ${PROJECT_VERSION})
  endforeach()
  add_test(NAME fortran_refusals
           COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/dangling.sh" "${CMAKE_Fortran_COMPILER}"
                   "${CMAKE_CURRENT_BINARY_DIR}/fortran")
  if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
    add_test(NAME fortran_declarations COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/declarations.sh"
                                               "${CMAKE_Fortran_COMPILER}" "${CMAKE_CXX_COMPILER}")
  endif()
  target_compile_options(test_fortran_long_integers
                         PRIVATE "$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-fdefault-integer-8>")
endif()
