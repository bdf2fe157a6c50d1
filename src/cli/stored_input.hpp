#pragma once

// The files that `report` and `export` read.

#include <filesystem>

#include "io/hdf5/result_file.hpp"

namespace penstock::cli {

enum class StoredKind { result, study, scaling, other };

StoredKind stored_kind(const std::filesystem::path& path);

/// For a study or a text file, the InputError says how to get a result from it.
io::hdf5::StoredResult load_result(const std::filesystem::path& path);

}  // namespace penstock::cli
