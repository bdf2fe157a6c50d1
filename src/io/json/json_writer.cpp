#include "io/json/json_writer.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <utility>

namespace penstock::io {

JsonWriter& JsonWriter::key(std::string_view name) {
  text(name);
  text_ += ": ";
  after_key_ = true;
  return *this;
}

void JsonWriter::number(double value) {
  separate();
  if (!std::isfinite(value)) {
    text_ += "null";
    return;
  }
  std::array<char, 32> digits;
  char* const last = digits.data() + digits.size();
  // Whole numbers are most of a schedule, and other tools need counts without an exponent.
  const bool whole = std::abs(value) < 1e15 && value == std::trunc(value);
  const auto written = whole ? std::to_chars(digits.data(), last, static_cast<std::int64_t>(value))
                             : std::to_chars(digits.data(), last, value);
  text_.append(digits.data(), written.ptr - digits.data());
}

void JsonWriter::text(std::string_view value) {
  separate();
  text_ += '"';
  for (const char letter : value) {
    if (static_cast<unsigned char>(letter) < ' ') {
      text_ += fmt::format("\\u{:04x}", static_cast<int>(letter));
    } else {
      text_.append(letter == '"' || letter == '\\' ? 1 : 0, '\\');
      text_ += letter;
    }
  }
  text_ += '"';
}

void JsonWriter::flag(bool value) {
  separate();
  text_ += value ? "true" : "false";
}

void JsonWriter::separate() {
  if (std::exchange(after_key_, false) || depth_ == 0) {
    return;
  }
  if (!std::exchange(first_, false)) {
    text_ += ',';
    if (open_lists_ > 0) {
      text_ += ' ';
    }
  }
  new_line();
}

void JsonWriter::open(char bracket) {
  separate();
  text_ += bracket;
  ++depth_;
  open_lists_ += bracket == '[' ? 1 : 0;
  first_ = true;
}

void JsonWriter::close(char bracket) {
  --depth_;
  if (!std::exchange(first_, false)) {
    new_line();
  }
  open_lists_ -= bracket == ']' ? 1 : 0;
  text_ += bracket;
}

void JsonWriter::new_line() {
  if (open_lists_ == 0) {
    text_ += '\n';
    text_.append(2 * depth_, ' ');
  }
}

}  // namespace penstock::io
