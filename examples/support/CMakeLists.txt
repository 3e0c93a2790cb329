kincol_require(fmt libfmt-dev)

add_library(kincol_support STATIC output.cpp statistics.cpp)
target_include_directories(kincol_support PUBLIC "${PROJECT_SOURCE_DIR}/examples")
target_link_libraries(kincol_support PUBLIC fmt::fmt kincol_development)
target_compile_definitions(kincol_support PRIVATE KINCOL_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
