# Each folder is one doctest program, test_<folder>. Each *_test.py and *_test.sh is a test too.

find_package(doctest REQUIRED)
find_program(PENSTOCK_PYTHON python3 HINTS ${PROJECT_SOURCE_DIR}/.venv/bin)

# Tests run briefly, so optimising them would cost more time than it saves.
add_compile_options(-O0)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC)
penstock_add_sources(test_support ${support_sources})
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC penstock penstock_internal doctest::doctest)
target_compile_definitions(test_support PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_compile_definitions(
  test_support PRIVATE PENSTOCK_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                       PENSTOCK_PROGRAM="${PROJECT_BINARY_DIR}/penstock"
                       PENSTOCK_HAS_MPI=$<BOOL:${PENSTOCK_MPI}>
                       PENSTOCK_MPIEXEC="${MPIEXEC_EXECUTABLE}")

# Open MPI must be told to run as root and with more ranks than cores, and then not to spin.
set(test_environment
    PENSTOCK=${PROJECT_BINARY_DIR}/penstock
    PENSTOCK_BUILD=${PROJECT_BINARY_DIR}
    PYTHONPATH=${PROJECT_SOURCE_DIR}/scripts/peer:${PROJECT_BINARY_DIR}/python
    OMPI_ALLOW_RUN_AS_ROOT=1
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    OMPI_MCA_mpi_yield_when_idle=1
    OMP_WAIT_POLICY=passive
    PYTHONDONTWRITEBYTECODE=1)

function(penstock_add_test name)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${test_environment}" TIMEOUT 900
                                          SKIP_RETURN_CODE 77)
endfunction()

# The tests that need the benchmark data run apart, so that only they are skipped without it.
function(penstock_add_doctest part program)
  set(names ${part})
  set(filter)
  foreach(source IN LISTS ARGN)
    file(STRINGS ${source} uses REGEX "needs_data")
    if(uses)
      penstock_add_test(${part}/data ${program} --test-suite=data)
      list(APPEND names ${part}/data)
      set(filter --test-suite-exclude=data)
      break()
    endif()
  endforeach()
  penstock_add_test(${part} ${program} ${filter})
  set_tests_properties(${names} PROPERTIES LABELS doctest)
endfunction()

file(GLOB_RECURSE entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.* *.cmake)
list(TRANSFORM entries REPLACE "/[^/]*$" "")
list(REMOVE_DUPLICATES entries)
foreach(part IN LISTS entries)
  file(GLOB sources CONFIGURE_DEPENDS ${part}/*_test.cpp)
  if(sources)
    file(GLOB sources CONFIGURE_DEPENDS ${part}/*.cpp)
    string(MAKE_C_IDENTIFIER test_${part} program)
    add_executable(${program})
    penstock_add_sources(${program} ${sources})
    target_link_libraries(${program} PRIVATE test_support)
    penstock_add_doctest(${part} ${program} ${sources})
    list(APPEND test_programs ${program})
  endif()

  # The longest start first, so that no core is left idle at the end.
  file(GLOB scripts CONFIGURE_DEPENDS ${part}/*_test.py ${part}/*_test.sh)
  foreach(script IN LISTS scripts)
    cmake_path(GET script STEM name)
    if(script MATCHES "\\.py$")
      penstock_add_test(${part}/${name} ${PENSTOCK_PYTHON} -m pytest -q -rs -p no:cacheprovider
                        ${script} --exit-code-if-skipped=77)
      set_tests_properties(${part}/${name} PROPERTIES LABELS python COST 1)
    else()
      penstock_add_test(${part}/${name} bash ${script})
      set_tests_properties(${part}/${name} PROPERTIES COST 2)
    endif()
  endforeach()

  file(GLOB part_rules CONFIGURE_DEPENDS ${part}/*.cmake)
  foreach(rules IN LISTS part_rules)
    include(${rules})
  endforeach()
endforeach()
set_tests_properties(methods PROPERTIES COST 3)
penstock_precompile_headers(${test_programs})
