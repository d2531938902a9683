# Installs the headers, the apps, and the package that find_package(ferrodrop) reads.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/ferrodrop)
install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR} COMPONENT library)
install(TARGETS ferrodrop EXPORT ferrodrop-targets)
install(EXPORT ferrodrop-targets NAMESPACE ferrodrop:: DESTINATION ${package_dir} COMPONENT library)
configure_package_config_file(cmake/ferrodrop-config.cmake.in ferrodrop-config.cmake
    INSTALL_DESTINATION ${package_dir} PATH_VARS CMAKE_INSTALL_LIBDIR)
write_basic_package_version_file(ferrodrop-config-version.cmake
    COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES ${PROJECT_BINARY_DIR}/ferrodrop-config.cmake
              ${PROJECT_BINARY_DIR}/ferrodrop-config-version.cmake
        DESTINATION ${package_dir} COMPONENT library)
install(FILES LICENSE README.md CITATION.cff DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT library)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT library)

# The rest is optional, so that the headers can be installed without a build.
if(FERRODROP_APPS AND TARGET ferrodrop_compiled)
    install(TARGETS ferrodrop_compiled EXPORT ferrodrop-compiled OPTIONAL LIBRARY COMPONENT apps)
    install(EXPORT ferrodrop-compiled NAMESPACE ferrodrop:: DESTINATION ${package_dir} COMPONENT apps)
endif()
if(TARGET ferrodrop_cli)
    install(TARGETS ferrodrop_cli OPTIONAL RUNTIME COMPONENT apps)
    set(script_dir ${CMAKE_INSTALL_DATADIR}/ferrodrop)
    install(PROGRAMS apps/python/plot.py DESTINATION ${script_dir} COMPONENT apps)
    install(DIRECTORY apps/python/ferrodrop/plotting DESTINATION ${script_dir}/ferrodrop COMPONENT apps
        PATTERN __pycache__ EXCLUDE)
    file(RELATIVE_PATH script ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/ferrodrop/plot.py)
    file(CREATE_LINK ${script} ${PROJECT_BINARY_DIR}/ferrodrop-plot SYMBOLIC)
    install(FILES ${PROJECT_BINARY_DIR}/ferrodrop-plot TYPE BIN COMPONENT apps)
endif()

if(PROJECT_IS_TOP_LEVEL)
    # The archive holds the headers and whatever of the apps has been built.
    set(CMAKE_SKIP_INSTALL_ALL_DEPENDENCY ON)
    set(CPACK_GENERATOR TGZ)
    set(CPACK_PACKAGE_FILE_NAME ferrodrop-${PROJECT_VERSION})
    include(CPack)
endif()
