#pragma once

#include "penstock/case.hpp"

namespace penstock::model {

inline constexpr int newest_format_version = 3;

/// The oldest version of the file formats that can hold the case. Files are written in it, so
/// that an older Penstock opens whatever it can solve.
int format_version(const Case& problem);

}  // namespace penstock::model
