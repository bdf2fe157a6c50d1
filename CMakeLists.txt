cmake_minimum_required(VERSION 3.21)
project(
  Penstock
  VERSION 1.1.0
  DESCRIPTION "Hydrothermal unit commitment by Lagrangian relaxation"
  LANGUAGES C CXX)

option(PENSTOCK_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(PENSTOCK_WERROR "Treat compiler warnings as errors" OFF)
option(PENSTOCK_MPI "Use MPI; without it, a solve has threads but one rank" ON)
option(PENSTOCK_PYTHON_MODULE "Build the Python package" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(scripts/cmake/missing.cmake)
include(scripts/cmake/PenstockDependencies.cmake)
include(scripts/cmake/targets.cmake)

if(PENSTOCK_STATIC_DEPENDENCIES AND NOT PENSTOCK_PYTHON_MODULE)
  set(Boost_USE_STATIC_LIBS ON)
endif()
find_package(Boost 1.65 QUIET COMPONENTS program_options)
if(NOT Boost_FOUND)
  set(Boost_USE_STATIC_LIBS OFF)
  find_package(Boost 1.65 REQUIRED COMPONENTS program_options)
endif()
find_path(PENSTOCK_RAPIDJSON_INCLUDE_DIR rapidjson/document.h REQUIRED)
find_path(PENSTOCK_TOMLPLUSPLUS_INCLUDE_DIR toml++/toml.h REQUIRED)

# What the project's own code compiles against. Users of the library see only include/.
add_library(penstock_internal INTERFACE)
target_include_directories(penstock_internal INTERFACE src include)
target_include_directories(penstock_internal SYSTEM INTERFACE ${PENSTOCK_RAPIDJSON_INCLUDE_DIR}
                                                              ${PENSTOCK_TOMLPLUSPLUS_INCLUDE_DIR}
                                                              ${PENSTOCK_KLU_INCLUDE_DIR})
target_link_libraries(penstock_internal INTERFACE Penstock::dependencies)
# Fused multiply-adds would make results depend on the processor.
target_compile_options(
  penstock_internal INTERFACE -ffp-contract=off -fno-math-errno -Wall -Wextra -Wpedantic
                              $<$<BOOL:${PENSTOCK_WERROR}>:-Werror>)
if(PENSTOCK_PYTHON_MODULE)
  # The second flag keeps calls within the library as quick as in a program.
  target_compile_options(penstock_internal INTERFACE -fPIC -fno-semantic-interposition)
endif()
if(NOT PENSTOCK_MPI)
  target_include_directories(penstock_internal SYSTEM INTERFACE src/parallel/without_mpi)
endif()
# Without optimisation fmt turns on -Og by a pragma. A precompiled header keeps half of that, and
# GCC's vector intrinsics then fail to compile.
target_compile_options(
  penstock_internal INTERFACE "$<$<CONFIG:Debug>:-DFMT_GCC_PRAGMA(text)=;-DFMT_USE_OPTIMIZE_PRAGMA=0>")
# GCC 12 sees overlaps in std::string concatenation where there are none (GCC bug 105329).
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  target_compile_options(penstock_internal INTERFACE -Wno-restrict)
endif()

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cpp)
file(GLOB_RECURSE command_sources CONFIGURE_DEPENDS src/cli/*.cpp)
list(REMOVE_ITEM library_sources ${command_sources})
list(FILTER library_sources EXCLUDE REGEX "/src/python/[^/]*$")
list(FILTER command_sources EXCLUDE REGEX "/main\\.cpp$")

add_library(penstock STATIC)
add_library(Penstock::penstock ALIAS penstock)
penstock_add_sources(penstock ${library_sources})
target_compile_features(penstock PUBLIC cxx_std_20)
target_include_directories(penstock PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(penstock PUBLIC $<$<BOOL:${PENSTOCK_MPI}>:MPI::MPI_CXX>
                               PRIVATE Penstock::dependencies $<BUILD_INTERFACE:penstock_internal>)
set_source_files_properties(
  src/io/version.cpp PROPERTIES COMPILE_DEFINITIONS
  "PENSTOCK_VERSION=\"${PROJECT_VERSION}\";PENSTOCK_BUILD=\"$<CONFIG>, ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}, ${CMAKE_SYSTEM_PROCESSOR}\"")

add_library(penstock_commands STATIC)
penstock_add_sources(penstock_commands ${command_sources})
target_link_libraries(penstock_commands PUBLIC penstock penstock_internal
                                        PRIVATE Boost::program_options)
target_link_options(penstock_commands INTERFACE LINKER:--as-needed)
penstock_precompile_headers(penstock penstock_commands)

add_executable(penstock_program)
penstock_add_sources(penstock_program ${PROJECT_SOURCE_DIR}/src/cli/main.cpp)
set_target_properties(penstock_program PROPERTIES OUTPUT_NAME penstock
                                                  INSTALL_RPATH_USE_LINK_PATH ON)
target_link_libraries(penstock_program PRIVATE penstock_commands)

add_executable(penstock_manual)
penstock_add_sources(penstock_manual ${PROJECT_SOURCE_DIR}/src/cli/manual/main.cpp)
target_link_libraries(penstock_manual PRIVATE penstock_commands)
add_custom_command(OUTPUT penstock.1 penstock.bash COMMAND penstock_manual penstock.1 penstock.bash
                   DEPENDS penstock_manual)
add_custom_target(manual ALL DEPENDS penstock.1 penstock.bash)

# A part that needs more than its sources compiled says so in a .cmake file of its own.
file(GLOB part_rules CONFIGURE_DEPENDS src/*/*.cmake)
foreach(rules IN LISTS part_rules)
  include(${rules})
endforeach()

if(NOT SKBUILD)
  include(scripts/cmake/install.cmake)
endif()

if(PENSTOCK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
