# Defines Penstock::dependencies: what the library links. The installed package reads this too.

if(TARGET Penstock::dependencies)
  return()
endif()

# Shared HDF5 and Cbc load some forty more libraries, which takes longer than a small solve.
option(PENSTOCK_STATIC_DEPENDENCIES "Link HDF5, Cbc and Boost statically where that works" ON)

# FindHDF5 compiles a C program.
get_property(penstock_languages GLOBAL PROPERTY ENABLED_LANGUAGES)
if(NOT "C" IN_LIST penstock_languages)
  enable_language(C)
endif()

if(PENSTOCK_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
endif()
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(fmt 9 REQUIRED)
find_package(HDF5 1.10.2 REQUIRED COMPONENTS C HL)
find_path(PENSTOCK_CCTZ_INCLUDE_DIR cctz/time_zone.h REQUIRED)
find_library(PENSTOCK_CCTZ_LIBRARY cctz REQUIRED)
find_path(PENSTOCK_MINIZIP_INCLUDE_DIR minizip/unzip.h REQUIRED)
find_library(PENSTOCK_MINIZIP_LIBRARY minizip REQUIRED)
find_path(PENSTOCK_PUGIXML_INCLUDE_DIR pugixml.hpp REQUIRED)
find_library(PENSTOCK_PUGIXML_LIBRARY pugixml REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(PENSTOCK_CBC REQUIRED cbc)
# SuiteSparse has no package files before version 7. KLU stays shared, as it is under the LGPL.
find_path(PENSTOCK_KLU_INCLUDE_DIR klu.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(PENSTOCK_KLU_LIBRARY klu REQUIRED)
find_library(PENSTOCK_CAMD_LIBRARY camd REQUIRED)

# Replaces the list named `libraries` by the archives of NAMES, if all are beside it or on the
# compiler's path and the program SOURCE links with them.
function(penstock_prefer_archives libraries)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "SOURCE" "NAMES;SHARED;INCLUDES")
  set(folders ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
  foreach(library IN LISTS ${libraries})
    cmake_path(GET library PARENT_PATH folder)
    list(INSERT folders 0 ${folder})
  endforeach()
  set(archives)
  foreach(name IN LISTS arg_NAMES)
    unset(archive)
    find_library(archive lib${name}.a PATHS ${folders} NO_DEFAULT_PATH NO_CACHE)
    if(NOT archive)
      return()
    endif()
    list(APPEND archives ${archive})
  endforeach()
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_INCLUDES ${arg_INCLUDES})
  list(APPEND archives ${arg_SHARED})
  set(CMAKE_REQUIRED_LIBRARIES ${archives} ZLIB::ZLIB Threads::Threads ${CMAKE_DL_LIBS})
  check_cxx_source_compiles("${arg_SOURCE}" ${libraries}_static)
  if(${libraries}_static)
    set(${libraries} ${archives} PARENT_SCOPE)
  endif()
endfunction()

set(penstock_hdf5 ${HDF5_C_HL_LIBRARIES} ${HDF5_C_LIBRARIES})
set(penstock_cbc ${PENSTOCK_CBC_LINK_LIBRARIES})
set(penstock_shared ${penstock_hdf5} ${penstock_cbc})
if(PENSTOCK_STATIC_DEPENDENCIES)
  penstock_prefer_archives(
    penstock_hdf5
    NAMES hdf5_hl hdf5 sz aec
    INCLUDES ${HDF5_C_INCLUDE_DIRS}
    SOURCE "#include <hdf5.h>\n#include <hdf5_hl.h>\nint main() { return H5DSis_scale(0); }")
  penstock_prefer_archives(
    penstock_cbc
    NAMES CbcSolver Cbc Cgl OsiClp ClpSolver Clp Osi CoinUtils bz2 lapack blas gfortran
    SHARED quadmath # under the LGPL, which asks that users can replace it
    INCLUDES ${PENSTOCK_CBC_INCLUDE_DIRS}
    SOURCE "#include <Cbc_C_Interface.h>\nint main() { return Cbc_solve(Cbc_newModel()); }")
endif()

add_library(Penstock::dependencies INTERFACE IMPORTED)
target_include_directories(Penstock::dependencies INTERFACE ${HDF5_C_INCLUDE_DIRS}
                                                            ${PENSTOCK_CBC_INCLUDE_DIRS}
                                                            ${PENSTOCK_CCTZ_INCLUDE_DIR}
                                                            ${PENSTOCK_MINIZIP_INCLUDE_DIR}
                                                            ${PENSTOCK_PUGIXML_INCLUDE_DIR})
# The archives are not position-independent, so only programs get them.
set(penstock_is_program "$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>")
foreach(library IN LISTS penstock_hdf5 penstock_cbc)
  target_link_libraries(Penstock::dependencies INTERFACE "$<${penstock_is_program}:${library}>")
endforeach()
foreach(library IN LISTS penstock_shared)
  target_link_libraries(Penstock::dependencies INTERFACE "$<$<NOT:${penstock_is_program}>:${library}>")
endforeach()
target_link_libraries(
  Penstock::dependencies INTERFACE ${PENSTOCK_KLU_LIBRARY} ${PENSTOCK_CAMD_LIBRARY}
                                   $<$<BOOL:${PENSTOCK_MPI}>:MPI::MPI_CXX>
                                   ${PENSTOCK_MINIZIP_LIBRARY} ${PENSTOCK_PUGIXML_LIBRARY}
                                   OpenMP::OpenMP_CXX fmt::fmt ZLIB::ZLIB
                                   ${PENSTOCK_CCTZ_LIBRARY} Threads::Threads ${CMAKE_DL_LIBS})
