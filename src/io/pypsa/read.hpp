#pragma once

#include "io/case_file.hpp"
#include "io/pypsa/saved_network.hpp"

namespace penstock::io::pypsa {

/// Null if the path holds no network of PyPSA's.
std::unique_ptr<SavedNetwork> open_network(const std::filesystem::path& path);

/// The valid case with the schedules and costs that `n.optimize()` chooses among. Throws InputError
/// with each component and attribute that Penstock cannot model.
Case read_network(const SavedNetwork& saved, const std::string& source, const ReadOptions& options);

}  // namespace penstock::io::pypsa
