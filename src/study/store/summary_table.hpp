#pragma once

// A summary's columns, in CSV and HDF5.

#include <filesystem>
#include <string>
#include <vector>

#include "io/hdf5/group.hpp"
#include "study/store/summary.hpp"

namespace penstock::study {

/// Those that come before the parameters in CSV.
std::vector<std::string> summary_column_names();

void write_summary_csv(const std::filesystem::path& path, const Summary& summary);

/// As the groups "summary" and "chain_summary" of `study`, which are returned open for more.
io::hdf5::Group write_member_rows(const io::hdf5::Group& study, const Summary& summary);
io::hdf5::Group write_chain_rows(const io::hdf5::Group& study, const Summary& summary);
Summary read_summary_groups(const io::hdf5::Group& study);

}  // namespace penstock::study
