# Compiles the pages' scripts and styles, and the chart library, into report::asset.

find_path(
  PENSTOCK_DYGRAPHS_DIR dygraph.min.js
  PATHS /usr/share/javascript/dygraphs
  PATH_SUFFIXES share/javascript/dygraphs dist
  DOC "The folder that holds dygraph.min.js and dygraph.min.css, version 2.2 or later")

function(penstock_embed_report_assets)
  file(GLOB assets CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/assets/*)
  if(PENSTOCK_DYGRAPHS_DIR)
    list(APPEND assets ${PENSTOCK_DYGRAPHS_DIR}/dygraph.min.js
                       ${PENSTOCK_DYGRAPHS_DIR}/dygraph.min.css)
  else()
    message(WARNING "dygraphs was not found, so this build cannot write reports. "
                    "Install libjs-dygraphs, or set PENSTOCK_DYGRAPHS_DIR.")
  endif()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets})

  set(branches)
  foreach(asset IN LISTS assets)
    cmake_path(GET asset FILENAME name)
    file(READ ${asset} bytes HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
    string(APPEND branches "  if (name == \"${name}\") {\n    return \"${bytes}\";\n  }\n")
  endforeach()
  set(source ${PROJECT_BINARY_DIR}/report_assets.cpp)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include "report/assets.hpp"

std::string_view penstock::report::asset(std::string_view name) {
@branches@  return {};
}
]])
  target_sources(penstock PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
endfunction()

penstock_embed_report_assets()
