#pragma once

// HDF5 has no checksum on its heaps of text, and a damaged heap can crash it. So a file ends in a
// seal: a line with the CRC-32 of all that precedes it. HDF5 ignores bytes past its own end, and
// drops them when a program such as h5py changes the file, so an edited file is merely unsealed.

#include <filesystem>
#include <string>
#include <string_view>

namespace penstock::io::hdf5 {

std::string seal_of(std::string_view image);

/// Appends its seal to a closed file. Throws SystemError.
void seal_file(const std::filesystem::path& path);

/// False for a file without a seal.
bool has_broken_seal(const std::filesystem::path& path);

}  // namespace penstock::io::hdf5
