#include "io/json/json_document.hpp"

#include <fmt/format.h>
#include <rapidjson/error/en.h>
#include <rapidjson/reader.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "io/text/words.hpp"
#include "model/faults.hpp"
#include "model/limits.hpp"
#include "penstock/error.hpp"

namespace penstock::io {

/// Takes RapidJSON's events, whose names it must use. Numbers come as text, because RapidJSON's
/// own conversion is not always exact.
// NOLINTBEGIN(readability-identifier-naming)
class JsonBuilder : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, JsonBuilder> {
 public:
  using Kind = JsonValue::Kind;
  using Size = rapidjson::SizeType;

  explicit JsonBuilder(std::vector<JsonValue>& values) : values_(values) {}

  const std::string& refusal() const { return refusal_; }

  bool Null() { return add(Kind::null); }
  bool Bool(bool flag) { return add(Kind::flag, flag ? 1 : 0); }
  bool RawNumber(const char* digits, Size size, bool /*copy*/) {
    double number = 0;
    if (std::from_chars(digits, digits + size, number).ec != std::errc()) {
      return refuse("the number is too large or too small to hold");
    }
    return add(Kind::number, number);
  }
  bool String(const char* letters, Size size, bool /*copy*/) {
    if (!add(Kind::text)) {
      return false;
    }
    values_.back().text_ = letters;
    values_.back().size_ = size;
    return true;
  }
  bool Key(const char* letters, Size size, bool /*copy*/) {
    key_ = {letters, size};
    return true;
  }
  bool StartObject() { return open(Kind::object); }
  bool StartArray() { return open(Kind::list); }
  bool EndObject(Size /*size*/) { return close(); }
  bool EndArray(Size /*size*/) { return close(); }

 private:
  bool refuse(std::string why) {
    refusal_ = std::move(why);
    return false;
  }

  bool add(Kind kind, double number = 0) {
    static_assert(model::limits::hours == model::limits::units);
    if (!open_.empty() && ++values_[open_.back()].size_ > model::limits::units) {
      return refuse(fmt::format("{} has more than the limit of {} entries",
                                model::in_quotes(values_[open_.back()].key()),
                                model::limits::units));
    }
    auto& value = values_.emplace_back();
    value.kind_ = kind;
    value.number_ = number;
    value.key_ = key_.data();
    value.key_size_ = static_cast<std::uint32_t>(key_.size());
    key_ = "";
    return true;
  }

  bool open(Kind kind) {
    if (open_.size() == model::limits::nesting) {
      return refuse(fmt::format("nesting is deeper than the limit of {}", model::limits::nesting));
    }
    const bool added = add(kind);
    open_.push_back(values_.size() - 1);
    return added;
  }

  bool close() {
    auto& value = values_[open_.back()];
    value.span_ = static_cast<std::uint32_t>(values_.size() - open_.back());
    open_.pop_back();
    return true;
  }

  std::vector<JsonValue>& values_;
  std::vector<std::size_t> open_;
  std::string_view key_ = "";
  std::string refusal_;
};
// NOLINTEND(readability-identifier-naming)

namespace {

/// Every value but the first follows a comma or an opening bracket.
std::size_t most_json_values(std::string_view text) {
  unsigned count = 1;
#pragma omp simd reduction(+ : count)
  for (std::size_t at = 0; at < text.size(); ++at) {
    count += static_cast<unsigned>(text[at] == ',') + static_cast<unsigned>(text[at] == '[') +
             static_cast<unsigned>(text[at] == '{');
  }
  return count;
}

std::string syntax_fault(std::string_view text, const rapidjson::ParseResult& result,
                         const std::string& refusal) {
  const auto before = text.substr(0, result.Offset());
  const auto rest = text.substr(before.size());
  const auto place = fmt::format("line {}, column {}", std::ranges::count(before, '\n') + 1,
                                 before.size() - (before.rfind('\n') + 1) + 1);
  if (!refusal.empty()) {
    return fmt::format("{}: {}", place, refusal);
  }
  if (result.Code() == rapidjson::kParseErrorDocumentEmpty) {
    return "the file is empty";
  }
  if (trim(rest).empty()) {
    return place + ": the file is cut off: it ends before the JSON does";
  }
  return fmt::format("{}: not valid JSON at {}: {}", place,
                     model::in_quotes(rest.substr(0, std::min<std::size_t>(rest.find('\n'), 24))),
                     rapidjson::GetParseError_En(result.Code()));
}

}  // namespace

JsonDocument::JsonDocument(const std::string& text, const std::string& source) {
  const std::size_t most_values = most_json_values(text);
  if (most_values > model::limits::values) {
    throw InputError(
        fmt::format("{}: holds more than the limit of {} values", source, model::limits::values));
  }
  values_.reserve(most_values);
  strings_ = text;  // parsed in place; the original places any fault

  constexpr unsigned flags = rapidjson::kParseInsituFlag | rapidjson::kParseNumbersAsStringsFlag |
                             rapidjson::kParseNanAndInfFlag | rapidjson::kParseCommentsFlag |
                             rapidjson::kParseTrailingCommasFlag;
  JsonBuilder builder(values_);
  rapidjson::InsituStringStream stream(strings_.data());
  const auto result = rapidjson::Reader().Parse<flags>(stream, builder);
  if (result.IsError()) {
    throw InputError(source + ": " + syntax_fault(text, result, builder.refusal()));
  }
}

const JsonValue* JsonValue::find(std::string_view key) const {
  for (const auto& member : *this) {
    // Most keys of one length differ in their last letter, which spares a full comparison.
    if (member.key_size_ == key.size() && (key.empty() || member.key().back() == key.back()) &&
        member.key() == key) {
      return member.is_null() ? nullptr : &member;
    }
  }
  return nullptr;
}

std::string JsonValue::description() const {
  switch (kind_) {
    case Kind::flag:
      return number_ != 0 ? "true" : "false";
    case Kind::number:
      return std::isnan(number_) ? "NaN" : fmt::format("{}", number_);
    case Kind::text:
      return "the text " + model::in_quotes(text());
    case Kind::list:
      return "a list";
    case Kind::object:
      return "an object";
    default:
      return "null";
  }
}

}  // namespace penstock::io
