#pragma once

#include <doctest/doctest.h>

#include <functional>
#include <initializer_list>
#include <string>
#include <string_view>

#include "penstock/error.hpp"

namespace penstock::test {

/// Checks that `read` throws an InputError with each of the phrases, and returns its message.
inline std::string check_refusal(const std::function<void()>& read,
                                 std::initializer_list<std::string_view> phrases) {
  std::string message = "(no refusal)";
  try {
    read();
  } catch (const InputError& error) {
    message = error.what();
  }
  for (const auto phrase : phrases) {
    CHECK_MESSAGE(message.find(phrase) != std::string::npos, "no '", std::string(phrase),
                  "' in: ", message);
  }
  return message;
}

/// With every `from` replaced; there must be one.
inline std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  REQUIRE(text.find(from) != std::string::npos);
  std::string result;
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

}  // namespace penstock::test
