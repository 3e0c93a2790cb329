# The scripts here compile these files. This target is never built; it lets linters see them.
add_library(kincol_build_checks OBJECT EXCLUDE_FROM_ALL host_macros.cpp mixed_flags_main.cpp
                                       mixed_flags_part.cpp whole_interface.cpp without_exceptions.cpp
                                       wrong_policy.cpp ../../examples/consumer/main.cpp ../../examples/hosts/kincol_c.cpp)
target_link_libraries(kincol_build_checks PRIVATE kincol::kincol)
