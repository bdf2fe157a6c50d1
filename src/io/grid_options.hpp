#pragma once

#include "io/case_file.hpp"

namespace penstock::io {

/// The last step in reading a valid case of any format: gives it the grid that the options ask for,
/// refuses a singular grid, and tells of outages that are passed over and of `model::cautions`.
Case with_grid_options(Case problem, const std::string& source, const ReadOptions& options);

}  // namespace penstock::io
