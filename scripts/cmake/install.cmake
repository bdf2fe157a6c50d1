# The component "program" is what a user runs; "library" is what a developer builds against.

include(CMakePackageConfigHelpers)

install(TARGETS penstock_program COMPONENT program)
install(FILES ${PROJECT_BINARY_DIR}/penstock.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1
        COMPONENT program)
install(FILES ${PROJECT_BINARY_DIR}/penstock.bash RENAME penstock
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT program)
install(DIRECTORY inputs slurm DESTINATION ${CMAKE_INSTALL_DATADIR}/penstock USE_SOURCE_PERMISSIONS
        COMPONENT program)
set(manual_folder ${CMAKE_INSTALL_DATADIR}/doc/penstock)
install(DIRECTORY docs DESTINATION ${manual_folder} COMPONENT program)
install(FILES README.md LICENSE NOTICES.md CITATION.cff DESTINATION ${manual_folder}
        COMPONENT program)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Penstock)
configure_file(scripts/cmake/PenstockConfig.cmake PenstockConfig.cmake @ONLY)
write_basic_package_version_file(PenstockConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(TARGETS penstock EXPORT PenstockTargets COMPONENT library)
install(DIRECTORY include/penstock TYPE INCLUDE COMPONENT library)
install(EXPORT PenstockTargets NAMESPACE Penstock:: DESTINATION ${package_folder} COMPONENT library)
install(FILES ${PROJECT_BINARY_DIR}/PenstockConfig.cmake scripts/cmake/PenstockDependencies.cmake
              ${PROJECT_BINARY_DIR}/PenstockConfigVersion.cmake
        DESTINATION ${package_folder} COMPONENT library)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Penstock contributors" CACHE STRING "Maintainer of the packages")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)

set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME penstock)
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION
    "Schedules thermal units, hydro, rivers and storage across MPI ranks, with a proven gap.")
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS openmpi-bin)

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libpenstock-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The static library, its headers and its CMake package.")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS
    "penstock (= ${PROJECT_VERSION}), libopenmpi-dev, libhdf5-dev, coinor-libcbc-dev, libsuitesparse-dev, libfmt-dev, libcctz-dev, libminizip-dev, libpugixml-dev, zlib1g-dev, pkg-config")

include(CPack)
