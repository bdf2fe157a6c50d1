#pragma once

// The one place where the bytes of a text file become text.

#include <filesystem>
#include <string>
#include <string_view>

namespace penstock::io {

/// UTF-8 with "\n" line ends and no byte-order mark, from UTF-8, UTF-16, UTF-32 or Windows-1252
/// with any line ends, gzipped or not. Throws InputError, naming `source`, for anything else.
std::string decode_text(std::string bytes, const std::string& source);

/// Throws InputError if the file is missing, unreadable or too large.
std::string read_bytes(const std::filesystem::path& path);

/// The same, decoded.
std::string read_text(const std::filesystem::path& path);

/// Writes atomically, and gzipped if the name ends in .gz.
void write_text(const std::filesystem::path& path, std::string_view text);

/// "week" for "cases/week.JSON.gz".
std::string file_stem(const std::filesystem::path& path);

/// ".json" for "cases/week.JSON.gz".
std::string file_extension(const std::filesystem::path& path);

}  // namespace penstock::io
