# `cmake --install`, and the Debian package of `cpack`.
include(GNUInstallDirs)

install(TARGETS linksim)
install(FILES packaging/linksim.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/linksim.bash RENAME linksim
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY scenarios DESTINATION ${CMAKE_INSTALL_DATADIR}/linksim)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The linksim project <maintainers@linksim.invalid>")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Error-rate curves with confidence intervals for LTE's uplink and ATSC 3.0,\nfrom a short scenario file.")
# The libraries' packages are read off the program.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot-x11 | gnuplot-qt, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, openmpi-bin, python3-h5py")
include(CPack)
