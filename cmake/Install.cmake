# Installs the headers and the package that find_package(ferrodrop) reads.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/ferrodrop)
install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR} COMPONENT library)
install(TARGETS ferrodrop EXPORT ferrodrop-targets)
install(EXPORT ferrodrop-targets NAMESPACE ferrodrop:: DESTINATION ${package_dir} COMPONENT library)
configure_package_config_file(cmake/ferrodrop-config.cmake.in ferrodrop-config.cmake
    INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(ferrodrop-config-version.cmake
    COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES ${PROJECT_BINARY_DIR}/ferrodrop-config.cmake
              ${PROJECT_BINARY_DIR}/ferrodrop-config-version.cmake
        DESTINATION ${package_dir} COMPONENT library)
install(FILES LICENSE README.md CITATION.cff DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT library)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT library)

if(PROJECT_IS_TOP_LEVEL)
    # The archive holds headers only, so it suits every system, and nothing is built for it.
    set(CMAKE_SKIP_INSTALL_ALL_DEPENDENCY ON)
    set(CPACK_GENERATOR TGZ)
    set(CPACK_PACKAGE_FILE_NAME ferrodrop-${PROJECT_VERSION})
    include(CPack)
endif()
