#pragma once

// The files that `report` and `export` read.

#include <filesystem>
#include <optional>

#include "cli/arguments.hpp"
#include "io/hdf5/result_file.hpp"

namespace penstock::cli {

enum class StoredKind { result, study, scaling, other };

StoredKind stored_kind(const std::filesystem::path& path);

/// For a study or a text file, the InputError says how to get a result from it.
io::hdf5::StoredResult load_result(const std::filesystem::path& path);

/// A case does not record its unit of water, so the user says if it is that of the CSV tables.
Option hm3_option();
std::optional<double> hm3_in_water_unit(const Arguments& arguments);

}  // namespace penstock::cli
