# The screening benchmark, built only on request: see scripts/screening-benchmark.sh.

find_package(BLAS QUIET)
if(NOT BLAS_FOUND)
  return()
endif()

add_library(screening_objects OBJECT EXCLUDE_FROM_ALL)
penstock_add_sources(screening_objects ${CMAKE_CURRENT_LIST_DIR}/screening/main.cpp)
target_link_libraries(screening_objects PUBLIC BLAS::BLAS penstock penstock_internal)
target_compile_options(screening_objects PRIVATE -O2)

# The network again, without vectors. Linked first, it replaces the library's.
file(GLOB network_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/network/*.cpp)
add_library(scalar_network OBJECT EXCLUDE_FROM_ALL)
penstock_add_sources(scalar_network ${network_sources})
set_target_properties(scalar_network PROPERTIES COMPILE_OPTIONS "" EXPORT_COMPILE_COMMANDS OFF)
target_include_directories(scalar_network PRIVATE ${PROJECT_SOURCE_DIR}/src
                                                  ${PROJECT_SOURCE_DIR}/include)
target_include_directories(scalar_network SYSTEM PRIVATE ${PENSTOCK_KLU_INCLUDE_DIR})
target_link_libraries(scalar_network PRIVATE fmt::fmt)
target_compile_definitions(scalar_network PRIVATE PENSTOCK_SCALAR)
target_compile_options(scalar_network PRIVATE -fno-tree-vectorize -ffp-contract=off -fno-math-errno)

add_executable(screening_benchmark EXCLUDE_FROM_ALL)
target_link_libraries(screening_benchmark PRIVATE screening_objects)
add_executable(screening_benchmark_scalar EXCLUDE_FROM_ALL)
target_link_libraries(screening_benchmark_scalar PRIVATE screening_objects scalar_network)
