# Builds libkincolFoam.so against the active OpenFOAM of the .com line.

if(NOT DEFINED ENV{WM_PROJECT_DIR} OR NOT DEFINED ENV{FOAM_API})
  message(FATAL_ERROR "No OpenFOAM of the .com line is active. Source its etc/bashrc, or activate "
                      "its conda environment. `cmake/quickstart.sh foam` can install one.")
endif()
find_path(FOAM_SOURCES lagrangian/DSMC/lnInclude/dsmcCloud.H NO_DEFAULT_PATH NO_CACHE REQUIRED
          HINTS "$ENV{FOAM_SRC}" "$ENV{WM_PROJECT_DIR}/include/OpenFOAM-$ENV{FOAM_API}/src")

# The part that compiles kincol's step needs nothing of OpenFOAM.
add_library(kincol_parcels OBJECT collisions.cpp)
set_target_properties(kincol_parcels PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_link_libraries(kincol_parcels PUBLIC kincol::kincol)

add_library(kincolFoam SHARED function_object.cpp)
target_link_libraries(kincolFoam PRIVATE kincol_parcels)
target_compile_definitions(kincolFoam PRIVATE NoRepository "OPENFOAM=$ENV{FOAM_API}"
                           "WM_$ENV{WM_PRECISION_OPTION}" "WM_LABEL_SIZE=$ENV{WM_LABEL_SIZE}")
foreach(part OpenFOAM OSspecific/POSIX finiteVolume meshTools lagrangian/basic lagrangian/DSMC)
  target_include_directories(kincolFoam SYSTEM PRIVATE "${FOAM_SOURCES}/${part}/lnInclude")
endforeach()
foreach(part DSMC lagrangian finiteVolume OpenFOAM)
  find_library(FOAM_${part} ${part} HINTS "$ENV{FOAM_LIBBIN}" NO_DEFAULT_PATH NO_CACHE REQUIRED)
  target_link_libraries(kincolFoam PRIVATE "${FOAM_${part}}")
endforeach()
foreach(target kincol_parcels kincolFoam)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow)
endforeach()

install(TARGETS kincolFoam LIBRARY DESTINATION "$ENV{FOAM_USER_LIBBIN}" COMPONENT kincolFoam)
