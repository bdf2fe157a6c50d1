#pragma once

// Parsed JSON, with exact numbers, members in file order and doubled keys kept.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace penstock::io {

/// One value of a document. Its children follow it in memory, so it is only held by reference.
class JsonValue {
 public:
  enum class Kind : std::uint8_t { null, flag, number, text, list, object };

  class Iterator {
   public:
    explicit Iterator(const JsonValue* at) : at_(at) {}
    const JsonValue& operator*() const { return *at_; }
    Iterator& operator++() {
      at_ += at_->span_;
      return *this;
    }
    bool operator==(const Iterator&) const = default;

   private:
    const JsonValue* at_;
  };

  Kind kind() const { return kind_; }
  bool is_null() const { return kind_ == Kind::null; }
  bool is_number() const { return kind_ == Kind::number; }
  bool is_text() const { return kind_ == Kind::text; }
  bool is_list() const { return kind_ == Kind::list; }
  /// Some languages write an empty object so.
  bool is_empty_list() const { return is_list() && size_ == 0; }
  bool is_object() const { return kind_ == Kind::object; }

  /// Its key, if it is a member of an object.
  std::string_view key() const { return {key_, key_size_}; }
  /// 1 or 0 for true or false.
  double number() const { return kind_ == Kind::number || kind_ == Kind::flag ? number_ : 0.0; }
  std::string_view text() const { return is_text() ? std::string_view(text_, size_) : ""; }

  /// The elements of a list, or the members of an object.
  std::size_t size() const { return is_text() ? 0 : size_; }
  Iterator begin() const { return Iterator(this + 1); }
  Iterator end() const { return Iterator(this + span_); }
  /// The first member with this key, unless it is absent or null.
  const JsonValue* find(std::string_view key) const;

  /// For messages: `a list`, `the text "12"`, `1.5`.
  std::string description() const;

 private:
  friend class JsonBuilder;

  const char* key_ = "";
  union {
    double number_ = 0;
    const char* text_;
  };
  std::uint32_t key_size_ = 0;
  std::uint32_t size_ = 0;
  std::uint32_t span_ = 1;  // this value and all within it
  Kind kind_ = Kind::null;
};

class JsonDocument {
 public:
  /// Comments, trailing commas, NaN and Infinity are accepted. Throws InputError with `source`,
  /// line and column if the text is not JSON or is beyond the limits.
  JsonDocument(const std::string& text, const std::string& source);
  JsonDocument(const JsonDocument&) = delete;
  JsonDocument& operator=(const JsonDocument&) = delete;

  const JsonValue& root() const { return values_.front(); }

 private:
  std::vector<JsonValue> values_;
  std::string strings_;  // the values point into it
};

}  // namespace penstock::io
