include(CMakePackageConfigHelpers)

set(package_folder "${CMAKE_INSTALL_DATADIR}/cmake/kincol")
configure_package_config_file(
  cmake/kincolConfig.cmake.in kincolConfig.cmake
  INSTALL_DESTINATION "${package_folder}"
  PATH_VARS CMAKE_INSTALL_INCLUDEDIR)
# Programs written against one release work with all later ones.
write_basic_package_version_file(kincolConfigVersion.cmake COMPATIBILITY AnyNewerVersion
                                 ARCH_INDEPENDENT)

install(DIRECTORY include/kincol TYPE INCLUDE)
install(TARGETS kincol EXPORT kincolTargets)
install(EXPORT kincolTargets NAMESPACE kincol:: DESTINATION "${package_folder}")
install(FILES "${PROJECT_BINARY_DIR}/kincolConfig.cmake"
              "${PROJECT_BINARY_DIR}/kincolConfigVersion.cmake" cmake/kincolDependencies.cmake
        DESTINATION "${package_folder}")
install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/kincol")

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_FILE_NAME "kincol-${PROJECT_VERSION}")
  include(CPack)
endif()
