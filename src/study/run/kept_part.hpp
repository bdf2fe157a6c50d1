#pragma once

#include "io/hdf5/result_file.hpp"

namespace penstock::study {

/// What a chain's window, stored in `member`, adds to its chain: its first `kept_hours`, as they
/// came true where it has scenarios. Its cost has no future cost.
io::hdf5::StoredResult read_kept_part(const io::hdf5::Group& member, double kept_hours);

}  // namespace penstock::study
