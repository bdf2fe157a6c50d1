# The micro-benchmarks, built only on request: see scripts/micro-benchmark.sh.

file(GLOB micro_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.cpp)
add_library(micro_objects OBJECT EXCLUDE_FROM_ALL)
penstock_add_sources(micro_objects ${micro_sources})
target_link_libraries(micro_objects PUBLIC penstock penstock_internal)
target_include_directories(micro_objects PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_compile_options(micro_objects PRIVATE -O2)

# The subproblems again, without vectors or OpenMP. Linked first, they replace the library's.
file(GLOB scalar_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/resources/thermal/*.cpp)
add_library(scalar_subproblems OBJECT EXCLUDE_FROM_ALL)
penstock_add_sources(scalar_subproblems ${scalar_sources})
set_target_properties(scalar_subproblems PROPERTIES COMPILE_OPTIONS "" EXPORT_COMPILE_COMMANDS OFF)
target_include_directories(scalar_subproblems PRIVATE ${PROJECT_SOURCE_DIR}/src
                                                      ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(scalar_subproblems PRIVATE PENSTOCK_SCALAR)
target_compile_options(scalar_subproblems PRIVATE -fno-tree-vectorize -ffp-contract=off
                                                  -fno-math-errno)

add_executable(micro_benchmark EXCLUDE_FROM_ALL)
target_link_libraries(micro_benchmark PRIVATE micro_objects)
add_executable(micro_benchmark_scalar EXCLUDE_FROM_ALL)
target_link_libraries(micro_benchmark_scalar PRIVATE micro_objects scalar_subproblems)
