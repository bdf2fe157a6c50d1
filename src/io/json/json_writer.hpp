#pragma once

#include <string>
#include <string_view>
#include <utility>

namespace penstock::io {

/// Writes JSON for people to read: a member on each line, but lists on one.
class JsonWriter {
 public:
  JsonWriter& key(std::string_view name);
  void begin_object() { open('{'); }
  void end_object() { close('}'); }
  void begin_list() { open('['); }
  void end_list() { close(']'); }

  /// The fewest digits that read back exactly; null if it is not finite.
  void number(double value);
  void text(std::string_view value);
  void flag(bool value);
  template <typename Numbers>
  void numbers(const Numbers& values) {
    begin_list();
    for (const double value : values) {
      number(value);
    }
    end_list();
  }

  std::string finish() { return std::move(text_) + '\n'; }

 private:
  void separate();
  void open(char bracket);
  void close(char bracket);
  void new_line();

  std::string text_;
  int depth_ = 0;
  int open_lists_ = 0;
  bool first_ = true;
  bool after_key_ = false;
};

}  // namespace penstock::io
