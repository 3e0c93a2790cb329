# Settings for the project's own programs. Nothing here reaches a host's build.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)

add_library(kincol_development INTERFACE)
target_link_libraries(kincol_development INTERFACE kincol::kincol)
target_compile_options(
  kincol_development
  INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wpedantic;-Wshadow;-Wconversion>")

find_package(OpenMP QUIET COMPONENTS CXX)
if(OpenMP_CXX_FOUND)
  target_link_libraries(kincol_development INTERFACE OpenMP::OpenMP_CXX)
endif()

# find_package, with a message that names the Debian package.
macro(kincol_require package debian)
  find_package(${package} QUIET)
  if(NOT ${package}_FOUND)
    message(FATAL_ERROR "${package} was not found. Install it (Debian, Ubuntu: ${debian}).")
  endif()
endmacro()

# Makes an interface target of a header-only package that has no CMake support.
function(kincol_require_header target header debian)
  find_path(${target}_FOLDER ${header})
  if(NOT ${target}_FOLDER)
    message(FATAL_ERROR "${header} was not found. Install it (Debian, Ubuntu: ${debian}).")
  endif()
  if(NOT TARGET ${target})
    add_library(${target} INTERFACE IMPORTED GLOBAL)
    target_include_directories(${target} INTERFACE "${${target}_FOLDER}")
  endif()
endfunction()

# Parsing Eigen and the intrinsics takes longer than most source files do.
file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/precompiled.cpp" CONTENT "")
add_library(kincol_precompiled OBJECT "${PROJECT_BINARY_DIR}/precompiled.cpp")
target_link_libraries(kincol_precompiled PRIVATE kincol_development)
target_precompile_headers(kincol_precompiled PRIVATE <kincol/kincol.hpp> <filesystem> <random>)
# GCC forgets diagnostic pragmas in a precompiled header, and so warns of its own intrinsics.
target_compile_options(kincol_development
                       INTERFACE "$<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-init-self>")

# The files of a target are compiled as one, since they instantiate the same templates.
function(kincol_configure name)
  target_link_libraries(${name} PUBLIC kincol_development)
  target_precompile_headers(${name} REUSE_FROM kincol_precompiled)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

function(kincol_library name)
  add_library(${name} STATIC ${ARGN})
  kincol_configure(${name})
endfunction()

function(kincol_program name)
  add_executable(${name} ${ARGN})
  kincol_configure(${name})
endfunction()

# For programs that take far longer to compile than to run.
function(kincol_optimise_lightly)
  foreach(name IN LISTS ARGN)
    target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O1>)
  endforeach()
endfunction()
