#include "io/json/json_fields.hpp"

#include <fmt/format.h>

#include <cmath>

#include "model/limits.hpp"
#include "model/names.hpp"

namespace penstock::io {
namespace {

/// An object of a number for each name, as entries of two members.
template <typename Entry>
bool read_named_numbers(JsonObject& owner, std::string_view key, const JsonValue& value,
                        std::string_view named, std::vector<Entry>& entries) {
  if (!value.is_object() && !value.is_empty_list()) {
    return owner.expected(key, value, fmt::format("an object with a number for each {}", named));
  }
  entries.reserve(value.size());
  for (const auto& member : value) {
    if (!member.is_number()) {
      return owner.inner(value, key).expected(model::in_quotes(member.key()), member, "a number");
    }
    entries.push_back({std::string(member.key()), member.number()});
  }
  return true;
}

}  // namespace

bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                Series& series) {
  using model::Range;
  const bool may_lack =
      field.range == Range::limit || field.range == Range::floor || field.range == Range::ceiling;
  if (!may_lack || !value.is_list()) {
    return object.convert(field.key, value, series);
  }
  // JSON has no infinity, so null stands for a step without the limit.
  std::vector<double> limits;
  for (const auto& element : value) {
    if (!element.is_null() && !element.is_number()) {
      return object.reject(field.key,
                           fmt::format("has {} as value {}, but must hold numbers or null",
                                       element.description(), limits.size() + 1));
    }
    const double none = field.range == Range::floor ? -unlimited : unlimited;
    limits.push_back(element.is_null() ? none : element.number());
  }
  series = std::move(limits);
  return true;
}

bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                std::string& text) {
  // Grids number their buses.
  if (field.names == model::Names::bus && value.is_number() &&
      value.number() == std::floor(value.number()) &&
      std::abs(value.number()) <= model::limits::magnitude) {
    text = fmt::format("{:.0f}", value.number());
    return true;
  }
  return object.convert(field.key, value, text);
}

bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                Rules& rules) {
  if (value.text() != "pglib" && value.text() != "nepool") {
    return object.expected(field.key, value, R"("pglib" or "nepool")");
  }
  rules = model::parse_rules(value.text());
  return true;
}

bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                Direction& direction) {
  if (value.text() != "up" && value.text() != "down") {
    return object.expected(field.key, value, R"("up" or "down")");
  }
  direction = model::parse_direction(value.text());
  return true;
}

bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                std::vector<ReserveOffer>& offers) {
  return read_named_numbers(object, field.key, value, "product", offers);
}

bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                std::vector<VolumeCost>& costs) {
  return read_named_numbers(object, field.key, value, "reservoir", costs);
}

bool read_value(JsonObject& object, const model::Field& field, const JsonValue& value,
                std::vector<ConstraintTerm>& terms) {
  if (!value.is_object()) {
    return object.expected(field.key, value,
                           R"(an object such as {"thermal": {"A": {"output": 1}}})");
  }
  auto groups = object.inner(value, field.key);
  for (int number = 0; number <= static_cast<int>(ResourceKind::pump); ++number) {
    const auto kind = static_cast<ResourceKind>(number);
    for (const auto* member : groups.named_objects(model::name_of(kind))) {
      auto& term = terms.emplace_back(ConstraintTerm{kind, std::string(member->key())});
      auto weights = groups.inner(
          *member, fmt::format("{} {}", model::name_of(kind), model::in_quotes(term.resource)));
      model::Schema<ConstraintTerm>::weights([&](const model::Field& weight, auto weight_member) {
        read_field(weights, term, weight, weight_member);
      });
      weights.finish();
    }
  }
  groups.finish();
  return true;
}

bool read_entry(JsonObject& owner, std::string_view key, const JsonValue& value, Period& period) {
  if (!value.is_list() || value.size() != 2) {
    return owner.reject(key, "must be a list of pairs of hours: [[first, last], ...]");
  }
  return owner.convert(key, *value.begin(), period.first) &&
         owner.convert(key, *++value.begin(), period.last);
}

}  // namespace penstock::io
