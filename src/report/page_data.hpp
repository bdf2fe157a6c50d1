#pragma once

// The JSON that a page's script draws, and the page around it.

#include <rapidjson/stringbuffer.h>
#include <rapidjson/writer.h>

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace penstock::report {

class PageData {
 public:
  explicit PageData(std::string_view title);

  PageData& text(const char* key, std::string_view value);
  /// Null if absent or not finite.
  PageData& number(const char* key, std::optional<double> value);
  /// Rounded to three decimals, which keeps large pages small. NaN becomes null.
  PageData& hourly(const char* key, std::span<const double> values);

  /// An object whose members `write` adds.
  template <class Write>
  PageData& object(const char* key, Write write) {
    writer_.Key(key);
    writer_.StartObject();
    write();
    writer_.EndObject();
    return *this;
  }

  /// A list with an object for each item, whose members `write` adds.
  template <class Items, class Write>
  PageData& list(const char* key, const Items& items, Write write) {
    writer_.Key(key);
    writer_.StartArray();
    for (const auto& item : items) {
      writer_.StartObject();
      write(item);
      writer_.EndObject();
    }
    writer_.EndArray();
    return *this;
  }

  /// Ends the data, and returns the page on which these assets draw it.
  std::string finish(std::initializer_list<std::string_view> scripts);

 private:
  void write_number(double value);

  rapidjson::StringBuffer buffer_;
  rapidjson::Writer<rapidjson::StringBuffer> writer_{buffer_};
};

}  // namespace penstock::report
