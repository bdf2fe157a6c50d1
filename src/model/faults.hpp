#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace penstock::model {

/// Gathers the faults of an input, so that a user learns of several at once.
class Faults {
 public:
  /// Further faults are counted, not kept.
  static constexpr std::size_t most_kept = 40;

  void add(std::string fault);
  template <typename... Values>
  void add(fmt::format_string<Values...> format, Values&&... values) {
    add(is_full() ? std::string() : fmt::format(format, std::forward<Values>(values)...));
  }

  bool empty() const { return kept_.empty(); }
  bool is_full() const { return kept_.size() >= most_kept; }
  /// The faults kept, and then a count of the rest.
  std::vector<std::string> lines() const;
  /// Throws InputError with one fault on each line, after `source` if that is given.
  void throw_if_any(std::string_view source = {}) const;

 private:
  std::vector<std::string> kept_;
  std::size_t dropped_ = 0;
};

/// A user's text in quotation marks, on one line and cut to a readable length.
std::string in_quotes(std::string_view text);

/// The length of the longest start of `text` that is well-formed UTF-8.
std::size_t valid_utf8_length(std::string_view text);

}  // namespace penstock::model
