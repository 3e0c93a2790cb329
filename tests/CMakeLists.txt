kincol_require(doctest doctest-dev)
kincol_require_header(kincol_random123 Random123/philox.h librandom123-dev)
find_package(Threads REQUIRED)

if(NOT OpenMP_CXX_FOUND)
  message(WARNING "No OpenMP: the tests will run collide_cells_parallel on one thread only")
endif()

add_library(kincol_test_main STATIC main.cpp)
target_include_directories(kincol_test_main PUBLIC .)
target_link_libraries(kincol_test_main PUBLIC doctest::doctest kincol_random123 Threads::Threads)
target_compile_definitions(kincol_test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)

# The test command builds and runs those of the library. Those of the interfaces and the examples take longer.
add_custom_target(library_tests)
function(kincol_add_to_library_tests)
  get_directory_property(targets BUILDSYSTEM_TARGETS)
  list(REMOVE_ITEM targets library_tests)
  add_dependencies(library_tests ${targets})
  get_directory_property(tests TESTS)
  set_tests_properties(${tests} PROPERTIES LABELS library)
endfunction()

function(kincol_test name)
  kincol_program(test_${name} ${ARGN})
  target_link_libraries(test_${name} PRIVATE kincol_test_main)
  add_test(NAME ${name} COMMAND test_${name} --test-suite-exclude=exhaustive)
endfunction()

# What compiler, flags and instruction set could break. CI runs it on all of them.
kincol_test(
  portability
  driver/bad_cells_test.cpp
  simd/functions_test.cpp
  relaxation/coefficients_test.cpp
  relaxation/exact_test.cpp
  relaxation/reference_test.cpp
  rng/ars_test.cpp
  rng/normals_test.cpp
  rng/philox_test.cpp
  driver/reproducibility_test.cpp
  particles/guard_pages_test.cpp
  particles/records_test.cpp
  particles/views_test.cpp
  moments/tensor_test.cpp)

# Programs are few, since the files of one share what they instantiate.
kincol_test(
  atoms
  driver/collide_cells_test.cpp
  relaxation/finite_n/corrections_test.cpp
  gas/viscosity_test.cpp
  relaxation/forward_euler_test.cpp
  relaxation/second_order_test.cpp
  relaxation/conservation_test.cpp
  moments/moments_test.cpp
  relaxation/equilibrium_test.cpp
  relaxation/own_policies_test.cpp
  relaxation/rivals_test.cpp
  relaxation/variance_reduction/quiet_test.cpp
  moments/samplers_test.cpp
  relaxation/finite_n/small_cell_test.cpp
  particles/large_index_test.cpp
  driver/linked_test.cpp)
kincol_test(
  molecules
  gas/mixture_test.cpp
  relaxation/mixture/mass_ratio_test.cpp
  relaxation/mixture/degenerate_test.cpp
  relaxation/internal_energy/few_molecules_test.cpp
  relaxation/internal_energy/laws_test.cpp
  relaxation/mixture/plain_step_test.cpp
  relaxation/mixture/promises_test.cpp
  relaxation/internal_energy/relaxation_test.cpp)
kincol_test(reconstruction relaxation/reconstruction/linear_fit_test.cpp
            relaxation/reconstruction/walls_test.cpp)
kincol_test(dsmc dsmc/history_test.cpp dsmc/hybrid_test.cpp dsmc/physics_test.cpp
            dsmc/promises_test.cpp dsmc/weights_test.cpp)

kincol_program(test_at_exit driver/at_exit_test.cpp)
add_test(NAME at_exit COMMAND test_at_exit)
kincol_optimise_lightly(test_reconstruction test_at_exit)

add_test(NAME docs COMMAND "${CMAKE_COMMAND}" -P
                           "${CMAKE_CURRENT_SOURCE_DIR}/docs/code_is_compiled.cmake")

if(NOT CMAKE_CROSSCOMPILING)
  kincol_require(rapidcheck librapidcheck-dev)
  kincol_test(properties relaxation/properties_test.cpp)
  target_link_libraries(test_properties PRIVATE rapidcheck)
  kincol_test(chemistry chemistry/cell_rate_test.cpp chemistry/rates_test.cpp chemistry/reactor_test.cpp
              chemistry/weights_test.cpp)
  kincol_test(io io/sparta_test.cpp)
  target_link_libraries(test_io PRIVATE rapidcheck)
  target_link_libraries(test_chemistry PRIVATE rapidcheck)
  target_sources(test_molecules PRIVATE relaxation/mixture/properties_test.cpp)
  target_link_libraries(test_molecules PRIVATE rapidcheck)
  kincol_optimise_lightly(test_properties test_chemistry test_io)
endif()

kincol_add_to_library_tests()

kincol_test(interface docs/snippets_test.cpp driver/allocation_test.cpp driver/defaults_test.cpp
            driver/report_test.cpp driver/stores_test.cpp)
target_compile_definitions(test_interface PRIVATE "KINCOL_DOCS=\"${PROJECT_SOURCE_DIR}/docs\"")
kincol_optimise_lightly(test_interface)

add_test(NAME exhaustive_portability COMMAND test_portability --test-suite=exhaustive)
add_test(NAME exhaustive_molecules COMMAND test_molecules --test-suite=exhaustive)
add_subdirectory(host_build)
if(KINCOL_BUILD_EXAMPLES)
  add_subdirectory(c)
  add_subdirectory(examples)
endif()
