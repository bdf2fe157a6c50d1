#pragma once

// Reads the fields of any part of a case, as its schema declares them.

#include <algorithm>
#include <initializer_list>

#include "io/json/json_object.hpp"
#include "model/fields.hpp"

namespace penstock::io {

// Each reads `value`, which stands under the field's key in `object`. False after a fault.
template <typename Target>
bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                Target& target) {
  return object.convert(field.key, value, target);
}
bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                Series& series);
bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                std::string& text);
bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                Rules& rules);
bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                Direction& direction);
bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                std::vector<ReserveOffer>& offers);
bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                std::vector<VolumeCost>& costs);
bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                std::vector<ConstraintTerm>& terms);
template <typename Entry>
requires std::is_class_v<Entry>
bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                std::vector<Entry>& entries);

template <typename Part, typename Member>
bool read_field(JsonObject& object, Part& part, const model::Field& field, Member member) {
  const bool required = field.need == model::Need::required;
  const auto* value = required ? object.require(field.key) : object.find(field.key);
  if (value == nullptr) {
    return !required;
  }
  model::ValueOf<Member> read{};
  if (!read_value(object, field, *value, read)) {
    return false;
  }
  if constexpr (std::is_same_v<Member, model::ByStep<Part>>) {
    if (read.values().empty()) {
      return object.reject(field.key, "is an empty list, but needs a value for each step");
    }
  }
  model::set(part, member, std::move(read));
  return true;
}

/// Reads every field but those that the caller reads in its own way. False after a fault.
template <typename Part>
bool read_fields(JsonObject& object, Part& part,
                 std::initializer_list<std::string_view> except = {}) {
  bool sound = true;
  model::Schema<Part>::fields([&](const model::Field& field, auto member) {
    if (std::ranges::find(except, field.key) == except.end()) {
      sound = read_field(object, part, field, member) && sound;
    }
  });
  return sound;
}

bool read_entry(JsonObject& owner, std::string_view key, const JsonValue& value, Period& period);

/// Most of a large file is points of curves, so those with nothing but their numbers go this way.
template <typename Entry>
bool read_plain_numbers(const JsonValue& value, Entry& entry) {
  std::size_t fields = 0;
  std::size_t read = 0;
  model::Schema<Entry>::fields([&]<typename Member>(const model::Field& field, Member member) {
    ++fields;
    if constexpr (std::is_same_v<model::ValueOf<Member>, double>) {
      if (const auto* number = value.find(field.key); number != nullptr && number->is_number()) {
        model::set(entry, member, number->number());
        ++read;
      }
    }
  });
  return read == fields && read == value.size();
}

template <typename Entry>
bool read_entry(JsonObject& owner, std::string_view key, const JsonValue& value, Entry& entry) {
  if (!value.is_object()) {
    std::string keys;
    model::Schema<Entry>::fields([&](const model::Field& field, auto /*member*/) {
      if (field.need != model::Need::optional) {
        keys += (keys.empty() ? "" : " and ") + model::in_quotes(field.key);
      }
    });
    return owner.reject(
        key, fmt::format("holds {}, but must hold objects with {}", value.description(), keys));
  }
  if (read_plain_numbers(value, entry)) {
    return true;
  }
  auto object = owner.inner(value, key);
  const bool sound = read_fields(object, entry);
  object.finish();
  return sound;
}

template <typename Entry>
requires std::is_class_v<Entry>
bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                std::vector<Entry>& entries) {
  if (!value.is_list()) {
    return object.expected(field.key, value, "a list");
  }
  entries.reserve(value.size());
  for (const auto& element : value) {
    if (!read_entry(object, field.key, element, entries.emplace_back())) {
      return false;
    }
  }
  return true;
}

/// Reads a scenario's weight, and the parts that differ, which are nested as in the case.
void read_scenario(JsonObject& object, Scenario& scenario);

}  // namespace penstock::io
