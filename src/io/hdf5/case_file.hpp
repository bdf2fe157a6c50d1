#pragma once

// The format "penstock-case" of docs/hdf5.md.

#include <filesystem>

#include "io/hdf5/group.hpp"
#include "penstock/case.hpp"

namespace penstock::io::hdf5 {

inline constexpr const char* case_format = "penstock-case";

/// `problem` must be valid, and `group` empty.
void write_case(const Group& group, const Case& problem);
/// Checks format, version and shapes, but not the model's rules.
Case read_case(const Group& group);

/// Atomic.
void write_case_file(const std::filesystem::path& path, const Case& problem);
/// From a case file, or the case within a result file. Does not check the model's rules.
Case read_case_file(const std::filesystem::path& path);

}  // namespace penstock::io::hdf5
