# The Python package. pip installs it; any other build lays it out in python/ for the tests.

if(NOT PENSTOCK_PYTHON_MODULE)
  return()
endif()

if(PENSTOCK_PYTHON AND NOT SKBUILD)
  set(Python_EXECUTABLE ${PENSTOCK_PYTHON})
endif()
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

set(package_folder ${PROJECT_BINARY_DIR}/python/penstock)
file(GLOB module_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.cpp)
nanobind_add_module(penstock_module NB_STATIC NB_SUPPRESS_WARNINGS ${module_sources})
penstock_add_sources(penstock_module ${module_sources})
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF)
set_target_properties(
  penstock_module PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package_folder}
                             INSTALL_RPATH_USE_LINK_PATH ON)
target_link_libraries(penstock_module PRIVATE penstock_commands)
target_link_options(penstock_module PRIVATE LINKER:--exclude-libs,ALL)

if(SKBUILD)
  install(TARGETS penstock_module DESTINATION penstock)
else()
  file(MAKE_DIRECTORY ${package_folder})
  file(GLOB package_files CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/penstock/*.py*)
  foreach(file IN LISTS package_files)
    cmake_path(GET file FILENAME name)
    file(CREATE_LINK ${file} ${package_folder}/${name} SYMBOLIC)
  endforeach()
endif()
