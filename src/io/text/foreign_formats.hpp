#pragma once

// Formats of other tools that Penstock does not read, so that a refusal can name them. Each
// function throws InputError if it knows the format, and otherwise returns.

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace penstock::io {

void refuse_foreign_bytes(std::string_view bytes, const std::string& source);

/// By the text, or else by the name's ending, unless it begins as JSON does.
void refuse_foreign_text(std::string_view text, const std::filesystem::path& source);

/// `has` tells whether the top of the JSON object or HDF5 file has that key.
void refuse_foreign_keys(const std::function<bool(const char*)>& has, const std::string& source);

}  // namespace penstock::io
