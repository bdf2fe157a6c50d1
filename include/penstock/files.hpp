#pragma once

#include <filesystem>

#include "penstock/case.hpp"
#include "penstock/options.hpp"
#include "penstock/result.hpp"

namespace penstock {

/// A valid case from a file in any format that the program reads. Throws InputError with every
/// fault found.
Case read_case(const std::filesystem::path& path);

/// Writes, whole or not at all, the HDF5 file that `penstock solve -o` writes. `result` must be
/// what `solve` returned for this case. Throws SystemError if the file cannot be written.
void write_result(const std::filesystem::path& path, const Case& problem, const Options& options,
                  const Result& result);

}  // namespace penstock
