#include "cli/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>

namespace penstock::cli {
namespace {

void write_line(std::FILE* stream, std::string_view text) {
  std::string line(text);
  std::ranges::replace_if(
      line, [](unsigned char c) { return (c < ' ' && c != '\n' && c != '\t') || c == 0x7f; }, '?');
  line += '\n';
  std::fwrite(line.data(), 1, line.size(), stream);
}

}  // namespace

void print_line(std::string_view text) { write_line(stdout, text); }

void log_line(std::string_view text) {
  // Where both streams go to one log, their lines must stay in order.
  std::fflush(stdout);
  write_line(stderr, text);
}

void log_note(std::string_view text) { log_line(fmt::format("note: {}", text)); }

void log_error(std::string_view message) {
  std::string text = "penstock: ";
  for (const char letter : message.substr(0, message.find_last_not_of('\n') + 1)) {
    text += letter;
    if (letter == '\n') {
      text += "penstock: ";
    }
  }
  log_line(text);
}

std::string with_separators(double value, int decimals) {
  std::string text = fmt::format("{:.{}f}", value, decimals);
  if (text.starts_with('-') && text.find_first_not_of("-0.") == std::string::npos) {
    text.erase(0, 1);
  }
  const std::size_t first_digit = text.starts_with('-') ? 1 : 0;
  for (std::size_t end = std::min(text.find('.'), text.size()); end > first_digit + 3; end -= 3) {
    text.insert(text.begin() + static_cast<std::ptrdiff_t>(end - 3), ',');
  }
  return text;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string listed(const std::vector<std::string>& lines, std::size_t most) {
  std::string text;
  for (std::size_t index = 0; index < std::min(most, lines.size()); ++index) {
    text += (index > 0 ? "\n" : "") + lines[index];
  }
  return lines.size() > most ? fmt::format("{}\nand {} more", text, lines.size() - most) : text;
}

}  // namespace penstock::cli
