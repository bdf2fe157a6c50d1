#pragma once

// NREL's RTS-GMLC test system, from its CSV files as published. docs/imports.md says how.

#include <filesystem>

#include "io/case_file.hpp"
#include "penstock/case.hpp"

namespace penstock::io::rts_gmlc {

/// All the day-ahead hours as one valid case. `folder` is the published repository, its RTS_Data,
/// or its SourceData. What is left out is told in a note.
Case read_folder(const std::filesystem::path& folder, const ReadOptions& options = {});

}  // namespace penstock::io::rts_gmlc
