# A project of its own that uses kincol. Copy this folder anywhere.
cmake_minimum_required(VERSION 3.21)
project(host LANGUAGES CXX)

if(KINCOL_FOLDER)
  add_subdirectory("${KINCOL_FOLDER}" kincol)
elseif(KINCOL_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(kincol GIT_REPOSITORY "${KINCOL_GIT_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(kincol)
else()
  find_package(kincol 0.1 REQUIRED)
endif()

add_executable(host main.cpp)
target_link_libraries(host PRIVATE kincol::kincol)

message(STATUS "Fortran hosts compile ${kincol_FORTRAN_MODULE}")
