# `cmake --install`, and the Debian package of `cpack`.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS linksim)
install(FILES packaging/linksim.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/linksim.bash RENAME linksim
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY scenarios examples DESTINATION ${CMAKE_INSTALL_DATADIR}/linksim
        PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})

# The library. Its pkg-config file and its CMake package name no prefix, so that one can be moved.
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/linksim)
set_target_properties(library PROPERTIES EXPORT_NAME linksim)
install(TARGETS library EXPORT linksim INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES sim/api/linksim.h TYPE INCLUDE)
install(EXPORT linksim NAMESPACE linksim:: FILE linksimConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(linksimConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/linksimConfigVersion.cmake DESTINATION ${package_folder})
file(RELATIVE_PATH prefix_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH include_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
string(REGEX REPLACE "/$" "" prefix_from_pkgconfig ${prefix_from_pkgconfig})
configure_file(packaging/linksim.pc.in linksim.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/linksim.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(LINKSIM_PYTHON_DIR "" CACHE STRING "The folder for the Python package; empty to ask Python")
configure_file(cmake/install_python.cmake.in install_python.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/install_python.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The linksim project <maintainers@linksim.invalid>")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Error-rate curves with confidence intervals for LTE's uplink and ATSC 3.0,\nfrom a short scenario file.")
# The libraries' packages are read off the program.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot-x11 | gnuplot-qt, fonts-liberation, python3-numpy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, openmpi-bin, python3-h5py, python3-xarray")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/packaging/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
