#pragma once

#include "penstock/version.hpp"

namespace penstock::io {

/// Build type, compiler and processor family.
std::string_view build_description();

}  // namespace penstock::io
