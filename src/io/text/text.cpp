#include "io/text/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <system_error>

#include "io/text/atomic_file.hpp"
#include "io/text/foreign_formats.hpp"
#include "io/text/gzip.hpp"
#include "io/text/words.hpp"
#include "model/faults.hpp"
#include "model/limits.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

std::ptrdiff_t last_line_of(std::string_view text) { return std::ranges::count(text, '\n') + 1; }

std::string to_utf8(std::string& bytes, const char* encoding, const std::string& source) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw SystemError(fmt::format("{}: this system cannot convert from {}", source, encoding));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string text;
  std::array<char, 1U << 16U> buffer;
  char* input = bytes.data();
  for (std::size_t left = bytes.size(); left > 0;) {
    char* output = buffer.data();
    std::size_t room = buffer.size();
    const bool failed =
        iconv(opened, &input, &left, &output, &room) == static_cast<std::size_t>(-1) &&
        errno != E2BIG;
    text.append(buffer.data(), output);
    if (failed) {
      throw InputError(
          fmt::format("{}: line {}: the text is cut off, or is not {}; save it as UTF-8", source,
                      last_line_of(text), encoding));
    }
  }
  return text;
}

/// UTF-16 or UTF-32, told by a byte-order mark or by the zero bytes of ASCII; else nothing.
const char* wide_encoding(std::string_view bytes) {
  using std::string_view_literals::operator""sv;
  std::string zeros;
  for (const char byte : bytes.substr(0, 4)) {
    zeros += byte == '\0' ? '0' : 'x';
  }
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || zeros == "x000") {
    return "UTF-32LE";
  }
  if (bytes.starts_with("\0\0\xFE\xFF"sv) || zeros == "000x") {
    return "UTF-32BE";
  }
  if (bytes.starts_with("\xFF\xFE") || zeros == "x0x0") {
    return "UTF-16LE";
  }
  return bytes.starts_with("\xFE\xFF") || zeros == "0x0x" ? "UTF-16BE" : nullptr;
}

void refuse_binary(std::string_view bytes, const std::string& source) {
  if (const auto at = bytes.find('\0'); at != std::string_view::npos) {
    throw InputError(fmt::format("{}: line {} holds a null byte: the file is damaged or not text",
                                 source, last_line_of(bytes.substr(0, at))));
  }
}

/// Western text has its accents in ones and twos, and none of them pair up as UTF-8's do.
void refuse_other_code_pages(std::string_view bytes, const std::string& source,
                             std::ptrdiff_t line) {
  constexpr int longest_western_run = 3;
  int run = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    run = static_cast<unsigned char>(bytes[at]) >= 0x80 ? run + 1 : 0;
    const bool is_utf8 = run == 1 && model::valid_utf8_length(bytes.substr(at, 4)) > 0;
    if (is_utf8 || run > longest_western_run) {
      throw InputError(fmt::format(
          "{}: line {}: the text is neither wholly UTF-8 nor Windows-1252; save it as UTF-8",
          source, line));
    }
  }
}

std::string narrow_to_utf8(std::string bytes, const std::string& source) {
  refuse_binary(bytes, source);
  const auto valid = std::string_view(bytes).substr(0, model::valid_utf8_length(bytes));
  if (valid.size() == bytes.size()) {
    return bytes;
  }
  refuse_other_code_pages(bytes, source, last_line_of(valid));
  return to_utf8(bytes, "WINDOWS-1252", source);
}

void unify_line_ends(std::string& text) {
  std::size_t kept = std::min(text.find('\r'), text.size());
  bool after_return = false;
  for (std::size_t at = kept; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter != '\n' || !after_return) {
      text[kept++] = letter == '\r' ? '\n' : letter;
    }
    after_return = letter == '\r';
  }
  text.resize(kept);
}

bool has_gzip_name(const std::filesystem::path& path) {
  return lower_case(path.extension().string()) == ".gz";
}

std::filesystem::path unpacked_name(const std::filesystem::path& path) {
  return has_gzip_name(path) ? path.stem() : path.filename();
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& source) {
  if (is_gzip(bytes)) {
    bytes = gunzip(bytes, source);
  }
  const char* wide = wide_encoding(bytes);
  if (wide == nullptr) {
    refuse_foreign_bytes(bytes, source);
  }
  std::string text =
      wide != nullptr ? to_utf8(bytes, wide, source) : narrow_to_utf8(std::move(bytes), source);
  if (wide != nullptr) {
    refuse_binary(text, source);
  }
  std::size_t marks = 0;
  while (std::string_view(text).substr(marks).starts_with(utf8_mark)) {
    marks += utf8_mark.size();
  }
  text.erase(0, marks);
  if (text.ends_with('\x1A')) {  // the end-of-file mark of DOS
    text.pop_back();
  }
  unify_line_ends(text);
  return text;
}

std::string read_bytes(const std::filesystem::path& path) {
  const auto unreadable = [&] {
    return InputError(
        fmt::format("{}: cannot read: {}", path.string(), std::generic_category().message(errno)));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  if (!file) {
    throw unreadable();
  }
  std::error_code no_size;  // as for a pipe
  const auto stated_size = std::filesystem::file_size(path, no_size);
  std::string bytes;
  std::array<char, 1U << 16U> buffer;
  while (std::feof(file.get()) == 0) {
    const std::size_t expected = std::max<std::size_t>(no_size ? 0 : stated_size, bytes.size());
    if (expected > model::limits::file_bytes) {
      throw InputError(fmt::format("{}: is larger than the limit of {} MiB", path.string(),
                                   model::limits::file_bytes >> 20U));
    }
    bytes.reserve(expected);
    bytes.append(buffer.data(), std::fread(buffer.data(), 1, buffer.size(), file.get()));
    if (std::ferror(file.get()) != 0) {
      throw unreadable();
    }
  }
  return bytes;
}

std::string read_text(const std::filesystem::path& path) {
  return decode_text(read_bytes(path), path.string());
}

void write_text(const std::filesystem::path& path, std::string_view text) {
  if (has_gzip_name(path)) {
    write_atomically(path, gzip(text));
  } else {
    write_atomically(path, text);
  }
}

std::string file_stem(const std::filesystem::path& path) {
  // A file's name is any bytes; a case's name is UTF-8.
  auto stem = unpacked_name(path).stem().string();
  for (std::size_t at = 0; (at += model::valid_utf8_length(&stem[at])) < stem.size();) {
    stem[at] = '_';
  }
  return stem;
}

std::string file_extension(const std::filesystem::path& path) {
  return lower_case(unpacked_name(path).extension().string());
}

}  // namespace penstock::io
