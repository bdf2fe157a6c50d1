#pragma once

// Typed reading of JSON objects that gathers faults instead of stopping at the first.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/json/json_document.hpp"
#include "model/fields.hpp"

namespace penstock::io {

/// The faults of reading, and the fields that they left without a value.
class ReadingFaults : public model::Faults {
 public:
  void mark_unread(std::string subject, std::string_view key);
  /// Adds the case's breaches of the model's rules, but for those that an unread field caused.
  void add_case_faults(const Case& problem);
  /// The same without the rules that need the horizon, which is not known yet.
  void add_fleet_faults(Case fleet);

 private:
  std::vector<std::pair<std::string, std::string>> unread_;
};

class JsonObject {
 public:
  /// Messages begin with `label "key"`, the object's own key; with nothing if there is no label.
  JsonObject(const JsonValue& value, ReadingFaults& faults, std::string_view label = {});
  /// An object within this one, which is the value of `key` or an element of it.
  JsonObject inner(const JsonValue& value, std::string_view key) const;

  /// The value of a key, unless absent or null. Every key asked for counts as known.
  const JsonValue* find(std::string_view key);
  /// The same, with a fault if there is none.
  const JsonValue* require(std::string_view key);

  /// Each is true if `target` was set.
  template <typename Target>
  bool read(std::string_view key, Target& target) {
    const auto* value = find(key);
    return value != nullptr && convert(key, *value, target);
  }
  template <typename Target>
  bool read_required(std::string_view key, Target& target) {
    const auto* value = require(key);
    return value != nullptr && convert(key, *value, target);
  }

  bool convert(std::string_view key, const JsonValue& value, double& target);
  bool convert(std::string_view key, const JsonValue& value, int& target);
  bool convert(std::string_view key, const JsonValue& value, bool& target);
  bool convert(std::string_view key, const JsonValue& value, std::string& target);
  bool convert(std::string_view key, const JsonValue& value, std::vector<double>& target);
  bool convert(std::string_view key, const JsonValue& value, Series& target);
  template <typename Target>
  bool convert(std::string_view key, const JsonValue& value, std::optional<Target>& target) {
    Target converted{};
    if (!convert(key, value, converted)) {
      return false;
    }
    target = std::move(converted);
    return true;
  }

  /// The members of an object under `key`, each of which is an object.
  std::vector<const JsonValue*> named_objects(std::string_view key);

  /// Reports "KEY TEXT" and marks the key as unread. Returns false.
  bool reject(std::string_view key, std::string_view text);
  /// Reports "KEY is VALUE, but must be WANTED". Returns false.
  bool expected(std::string_view key, const JsonValue& value, std::string_view wanted);
  /// Makes known, and returns, the keys that were never asked for and are like none that was.
  std::vector<std::string_view> accept_strange_keys();
  /// Reports the keys that appear twice or were never asked for, but for remarks.
  void finish();

  std::string subject() const;

 private:
  /// The owner's own key under which `key` stands.
  std::string_view outer_key(std::string_view key) const;
  void report(std::string_view key, std::string_view text);

  const JsonValue& value_;
  ReadingFaults& faults_;
  const JsonValue* owner_;  // whose key names the subject
  std::string_view label_;
  std::string within_;  // the keys from the owner down to this object
  std::vector<std::string_view> known_;
  std::size_t found_ = 0;
  std::vector<std::string_view> missing_;
};

}  // namespace penstock::io
