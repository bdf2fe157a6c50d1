#pragma once

#include <string_view>

namespace penstock::report {

/// A file of src/report/assets or of dygraphs, by its name; empty if the build did not find it.
/// assets.cmake defines this.
std::string_view asset(std::string_view name);

}  // namespace penstock::report
