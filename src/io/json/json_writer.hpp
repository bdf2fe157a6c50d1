#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace penstock::io {

/// Writes JSON for people to read: a member on each line, but lists on one.
class JsonWriter {
 public:
  JsonWriter();
  ~JsonWriter();

  JsonWriter& key(std::string_view name);
  void begin_object();
  void end_object();
  void begin_list();
  void end_list();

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

  std::string finish();

 private:
  struct Writers;
  std::unique_ptr<Writers> writers_;
};

}  // namespace penstock::io
