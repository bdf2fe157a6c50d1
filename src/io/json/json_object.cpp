#include "io/json/json_object.hpp"

#include <algorithm>
#include <cmath>

#include "io/text/words.hpp"
#include "model/limits.hpp"
#include "model/validate.hpp"

namespace penstock::io {
namespace {

bool is_remark(std::string_view key) {
  return key.starts_with('_') || key.starts_with('$') ||
         is_one_of(lower_case(key), {"comment", "comments", "note", "notes", "remark", "remarks",
                                     "description", "source", "license"});
}

}  // namespace

void ReadingFaults::mark_unread(std::string subject, std::string_view key) {
  if (!is_full()) {
    unread_.emplace_back(std::move(subject), key);
  }
}

void ReadingFaults::add_case_faults(const Case& problem) {
  if (is_full()) {
    return;
  }
  for (auto& fault : model::case_faults(problem)) {
    const bool follows = std::ranges::any_of(unread_, [&](const auto& field) {
      const auto& [subject, key] = field;
      return subject.empty() ? fault.starts_with(key)
                             : fault.starts_with(subject) &&
                                   fault.find(key, subject.size()) != std::string::npos;
    });
    if (!follows) {
      add(std::move(fault));
    }
  }
}

void ReadingFaults::add_fleet_faults(Case fleet) {
  if (fleet.hours >= 0) {
    fleet.hours = 0;
    mark_unread("", "time_periods");
  }
  add_case_faults(fleet);
}

JsonObject::JsonObject(const JsonValue& value, ReadingFaults& faults, std::string_view label)
    : value_(value), faults_(faults), owner_(&value), label_(label) {
  known_.reserve(40);
}

JsonObject JsonObject::inner(const JsonValue& value, std::string_view key) const {
  JsonObject object(value, faults_, label_);
  object.owner_ = owner_;
  object.within_ = within_.empty() ? std::string(key) : fmt::format("{}: {}", within_, key);
  return object;
}

std::string JsonObject::subject() const {
  return label_.empty() ? "" : fmt::format("{} {}", label_, model::in_quotes(owner_->key()));
}

const JsonValue* JsonObject::find(std::string_view key) {
  const auto* value = value_.find(key);
  if (value == nullptr || std::ranges::find(known_, key) == known_.end()) {
    known_.push_back(key);
    found_ += value != nullptr ? 1 : 0;
  }
  return value;
}

const JsonValue* JsonObject::require(std::string_view key) {
  const auto* value = find(key);
  if (value == nullptr) {
    missing_.push_back(key);
  }
  return value;
}

std::string_view JsonObject::outer_key(std::string_view key) const {
  return within_.empty() ? key : std::string_view(within_).substr(0, within_.find(':'));
}

void JsonObject::report(std::string_view key, std::string_view text) {
  faults_.add("{}{}{}{}{} {}", subject(), label_.empty() ? "" : ": ", within_,
              within_.empty() ? "" : ": ", key, text);
}

bool JsonObject::reject(std::string_view key, std::string_view text) {
  faults_.mark_unread(subject(), outer_key(key));
  report(key, text);
  return false;
}

bool JsonObject::expected(std::string_view key, const JsonValue& value, std::string_view wanted) {
  return reject(key, fmt::format("is {}, but must be {}", value.description(), wanted));
}

bool JsonObject::convert(std::string_view key, const JsonValue& value, double& target) {
  if (!value.is_number()) {
    return expected(key, value, "a number");
  }
  target = value.number();
  return true;
}

bool JsonObject::convert(std::string_view key, const JsonValue& value, int& target) {
  if (!value.is_number() || value.number() != std::floor(value.number())) {
    return expected(key, value, "a whole number");
  }
  if (std::abs(value.number()) > model::limits::duration_hours) {
    return reject(key, fmt::format("is {}, beyond the limit", value.description()));
  }
  target = static_cast<int>(value.number());
  return true;
}

bool JsonObject::convert(std::string_view key, const JsonValue& value, bool& target) {
  if (value.kind() != JsonValue::Kind::flag &&
      !(value.is_number() && (value.number() == 0 || value.number() == 1))) {
    return expected(key, value, "0, 1, true or false");
  }
  target = value.number() != 0;
  return true;
}

bool JsonObject::convert(std::string_view key, const JsonValue& value, std::string& target) {
  if (!value.is_text()) {
    return expected(key, value, "text");
  }
  target = value.text();
  return true;
}

bool JsonObject::convert(std::string_view key, const JsonValue& value,
                         std::vector<double>& target) {
  if (!value.is_list()) {
    return expected(key, value, "a list of numbers");
  }
  std::vector<double> numbers;
  numbers.reserve(value.size());
  for (const auto& element : value) {
    if (!element.is_number()) {
      return reject(key, fmt::format("has {} as value {}, but must hold numbers only",
                                     element.description(), numbers.size() + 1));
    }
    numbers.push_back(element.number());
  }
  target = std::move(numbers);
  return true;
}

bool JsonObject::convert(std::string_view key, const JsonValue& value, Series& target) {
  if (value.is_number()) {
    target = value.number();
    return true;
  }
  if (!value.is_list()) {
    return expected(key, value, "a number or a list of numbers");
  }
  std::vector<double> hourly;
  if (!convert(key, value, hourly)) {
    return false;
  }
  target = std::move(hourly);
  return true;
}

std::vector<const JsonValue*> JsonObject::named_objects(std::string_view key) {
  std::vector<const JsonValue*> objects;
  const auto* group = find(key);
  if (group == nullptr || group->is_empty_list()) {
    return objects;
  }
  if (!group->is_object()) {
    expected(key, *group, "an object with a key for each name");
  } else {
    for (const auto& member : *group) {
      if (member.is_object()) {
        objects.push_back(&member);
      } else {
        inner(*group, key).expected(model::in_quotes(member.key()), member, "an object");
      }
    }
  }
  return objects;
}

std::vector<std::string_view> JsonObject::accept_strange_keys() {
  constexpr std::size_t most_accepted = 100;  // the rest are refused, and quickly
  std::vector<std::string_view> strange;
  std::vector<std::string_view> absent;  // only these can have been misspelt
  if (found_ < value_.size()) {
    std::ranges::copy_if(known_, std::back_inserter(absent),
                         [&](std::string_view key) { return value_.find(key) == nullptr; });
  }
  for (const auto& member : value_) {
    if (found_ == value_.size() || strange.size() == most_accepted) {
      break;
    }
    const auto key = member.key();
    if (std::ranges::find(known_, key) == known_.end() && !is_remark(key) &&
        (member.is_null() || suggestion(key, absent).empty())) {
      strange.push_back(key);
      find(key);
    }
  }
  return strange;
}

void JsonObject::finish() {
  std::vector<std::string_view> seen;
  std::string suggested;
  for (const auto& member : value_) {
    if (found_ == value_.size() || faults_.is_full()) {
      break;
    }
    const auto key = member.key();
    if (std::ranges::find(known_, key) != known_.end()) {
      if (std::ranges::find(seen, key) != seen.end()) {
        report(key, "appears twice");
      }
      seen.push_back(key);
    } else if (!is_remark(key)) {
      const auto hint = suggestion(key, known_);
      report(model::in_quotes(key),
             "is not a known key" + (hint.empty() ? "; a remark's key begins with _" : hint));
      suggested += hint;
    }
  }
  for (const auto key : missing_) {
    // A key that was misspelt is one fault, not two.
    if (suggested.find(model::in_quotes(key)) == std::string::npos) {
      reject(key, "is missing");
    } else {
      faults_.mark_unread(subject(), outer_key(key));
    }
  }
}

}  // namespace penstock::io
