#include "io/json/json_writer.hpp"

#include <rapidjson/prettywriter.h>

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>

namespace penstock::io {

/// RapidJSON's interface of an output stream, whose names it must use.
// NOLINTBEGIN(readability-identifier-naming)
struct TextStream {
  using Ch = char;
  void Put(char letter) { text += letter; }
  void Flush() {}
  std::string text;
};

/// Joins lines. A line break within a text is escaped, and so never comes here.
struct OneLineStream : TextStream {
  void Put(char letter) {
    if (letter != '\n') {
      text += letter;
    } else if (text.back() == ',') {
      text += ' ';
    }
  }
};
// NOLINTEND(readability-identifier-naming)

namespace {

/// RapidJSON takes no null pointer, which an empty view may have.
const char* letters_of(std::string_view text) { return text.empty() ? "" : text.data(); }

}  // namespace

/// An object within a list goes through a second writer, which keeps it on the list's line.
struct JsonWriter::Writers {
  Writers() {
    document.SetIndent(' ', 2);
    entry.SetIndent(' ', 0);
    document.SetFormatOptions(rapidjson::kFormatSingleLineArray);
  }

  template <typename Write>
  void use(Write write) {
    if (entry_depth > 0) {
      write(entry);
    } else {
      write(document);
    }
  }

  TextStream document_text;
  OneLineStream entry_text;
  rapidjson::PrettyWriter<TextStream> document{document_text};
  rapidjson::PrettyWriter<OneLineStream> entry{entry_text};
  int open_lists = 0;
  int entry_depth = 0;
};

JsonWriter::JsonWriter() : writers_(std::make_unique<Writers>()) {}
JsonWriter::~JsonWriter() = default;

JsonWriter& JsonWriter::key(std::string_view name) {
  text(name);
  return *this;
}

void JsonWriter::begin_object() {
  writers_->entry_depth += writers_->open_lists > 0 ? 1 : 0;
  writers_->use([](auto& json) { json.StartObject(); });
}

void JsonWriter::end_object() {
  Writers& writers = *writers_;
  writers.use([](auto& json) { json.EndObject(); });
  if (writers.entry_depth > 0 && --writers.entry_depth == 0) {
    std::string& entry = writers.entry_text.text;
    writers.document.RawValue(entry.data(), entry.size(), rapidjson::kObjectType);
    entry.clear();
    writers.entry.Reset(writers.entry_text);
  }
}

void JsonWriter::begin_list() {
  ++writers_->open_lists;
  writers_->use([](auto& json) { json.StartArray(); });
}

void JsonWriter::end_list() {
  --writers_->open_lists;
  writers_->use([](auto& json) { json.EndArray(); });
}

void JsonWriter::number(double value) {
  if (!std::isfinite(value)) {
    writers_->use([](auto& json) { json.Null(); });
  } else if (std::abs(value) < 1e15 && value == std::trunc(value)) {
    // Other tools need counts without a point or an exponent.
    writers_->use([&](auto& json) { json.Int64(static_cast<std::int64_t>(value)); });
  } else {
    // RapidJSON's own digits are not always the fewest.
    std::array<char, 32> digits;
    const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr;
    writers_->use([&](auto& json) {
      json.RawValue(digits.data(), end - digits.data(), rapidjson::kNumberType);
    });
  }
}

void JsonWriter::text(std::string_view value) {
  writers_->use([&](auto& json) {
    json.String(letters_of(value), static_cast<rapidjson::SizeType>(value.size()));
  });
}

void JsonWriter::flag(bool value) {
  writers_->use([&](auto& json) { json.Bool(value); });
}

std::string JsonWriter::finish() { return std::move(writers_->document_text.text) + '\n'; }

}  // namespace penstock::io
