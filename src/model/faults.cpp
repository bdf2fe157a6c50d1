#include "model/faults.hpp"

#include <cstdint>
#include <cstring>
#include <utility>

#include "penstock/error.hpp"

namespace penstock::model {
namespace {

/// Bytes in the character that `text` begins with, or 0 if it is malformed (RFC 3629, section 4).
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const unsigned lead = byte(0);
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) {
    return 0;
  }
  const unsigned least = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  const unsigned most = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  bool fits = byte(1) >= least && byte(1) <= most;
  for (std::size_t i = 2; i < length; ++i) {
    fits = fits && byte(i) >= 0x80 && byte(i) <= 0xBF;
  }
  return fits ? length : 0;
}

bool starts_with_eight_ascii(std::string_view text) {
  std::uint64_t bytes = 0;
  if (text.size() < sizeof bytes) {
    return false;
  }
  std::memcpy(&bytes, text.data(), sizeof bytes);
  return (bytes & 0x8080'8080'8080'8080U) == 0;
}

}  // namespace

void Faults::add(std::string fault) {
  if (is_full()) {
    ++dropped_;
  } else {
    kept_.push_back(std::move(fault));
  }
}

std::vector<std::string> Faults::lines() const {
  auto lines = kept_;
  if (dropped_ > 0) {
    lines.push_back(fmt::format("and {} more", dropped_));
  }
  return lines;
}

void Faults::throw_if_any(std::string_view source) const {
  std::string message;
  for (const auto& line : lines()) {
    message += fmt::format("{}{}{}{}", message.empty() ? "" : "\n", source,
                           source.empty() ? "" : ": ", line);
  }
  if (!empty()) {
    throw InputError(message);
  }
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 80;
  const auto head = text.substr(0, longest);
  std::string shown = "\"";
  for (const char letter : head.substr(0, valid_utf8_length(head))) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < ' ' || code == 0x7F) {
      shown += fmt::format("\\x{:02x}", code);
    } else {
      shown += letter;
    }
  }
  return shown + (valid_utf8_length(head) < text.size() ? "...\"" : "\"");
}

std::size_t valid_utf8_length(std::string_view text) {
  std::size_t at = 0;
  while (at < text.size()) {
    if (starts_with_eight_ascii(text.substr(at))) {
      at += 8;
    } else if (static_cast<unsigned char>(text[at]) < 0x80) {
      ++at;
    } else if (const auto length = character_length(text.substr(at)); length > 0) {
      at += length;
    } else {
      break;
    }
  }
  return at;
}

}  // namespace penstock::model
