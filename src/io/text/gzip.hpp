#pragma once

#include <string>
#include <string_view>

namespace penstock::io {

bool is_gzip(std::string_view bytes);

/// Throws InputError, naming `source`, if the data are damaged or unpack beyond the size limit.
std::string gunzip(std::string_view bytes, const std::string& source);

std::string gzip(std::string_view bytes);

}  // namespace penstock::io
