# Adds sources to a target. With -DCMAKE_UNITY_BUILD=ON each folder is one translation unit, so
# names in the anonymous namespaces of a folder must differ.
function(penstock_add_sources target)
  target_sources(${target} PRIVATE ${ARGN})
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS ARGN)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# In a unity build, compiles the common outside headers once for the given targets, which must
# share their flags. Other builds go without, so that a missing include shows.
function(penstock_precompile_headers)
  if(NOT CMAKE_UNITY_BUILD)
    return()
  endif()
  list(POP_FRONT ARGN first)
  target_precompile_headers(${first} PRIVATE ${PROJECT_SOURCE_DIR}/src/precompiled.hpp)
  foreach(target IN LISTS ARGN)
    target_precompile_headers(${target} REUSE_FROM ${first})
  endforeach()
endfunction()
