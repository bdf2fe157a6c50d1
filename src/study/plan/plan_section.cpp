#include "study/plan/plan_section.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "io/text/words.hpp"

namespace penstock::study {

PlanSection::PlanSection(const TomlValue& table, Keys keys, std::string source,
                         std::vector<std::string>& faults)
    : table_(&table), source_(std::move(source)), faults_(&faults) {
  for (const TomlValue& item : table.items) {
    if (std::ranges::count(keys, item.key) == 0) {
      const std::string hint = io::suggestion(item.key, std::span(keys.begin(), keys.size()));
      faults.push_back(fmt::format(
          "{}: line {}: unknown key \"{}\"{}", source_, item.line, item.key,
          hint.empty()
              ? fmt::format("; the keys here are {}", fmt::join(keys.begin(), keys.end(), ", "))
              : hint));
    }
  }
}

const TomlValue* PlanSection::find(std::string_view key) const {
  const auto found = std::ranges::find(table_->items, key, &TomlValue::key);
  return found == table_->items.end() ? nullptr : &*found;
}

void PlanSection::require(Keys keys) const {
  for (const std::string_view key : keys) {
    if (!has(key)) {
      fault(key, "is missing");
    }
  }
}

void PlanSection::forbid(Keys keys, std::string_view reason) const {
  for (const std::string_view key : keys) {
    if (has(key)) {
      fault(key, reason);
    }
  }
}

std::vector<const TomlValue*> PlanSection::items(std::string_view key) const {
  const TomlValue* value = find(key);
  if (value == nullptr) {
    return {};
  }
  if (value->kind != TomlValue::Kind::list) {
    return {value};
  }
  if (value->items.empty()) {
    fault(key, "is an empty list");
  }
  std::vector<const TomlValue*> all;
  for (const TomlValue& item : value->items) {
    all.push_back(&item);
  }
  return all;
}

std::optional<std::string> PlanSection::as_text(std::string_view key, const TomlValue& item) const {
  if (item.kind != TomlValue::Kind::text || item.text.empty()) {
    fault(key, "must be text in quotes, and not empty");
  } else if (std::ranges::any_of(item.text, [](unsigned char letter) { return letter < ' '; })) {
    fault(key, "holds a control character; write a backslash as \\\\, or use single quotes");
  } else {
    return item.text;
  }
  return std::nullopt;
}

std::optional<double> PlanSection::as_number(std::string_view key, const TomlValue& item,
                                             NumberRule rule) const {
  if (item.kind == TomlValue::Kind::number && item.number >= rule.least &&
      item.number <= rule.most && (!rule.whole || item.number == std::floor(item.number))) {
    return item.number;
  }
  const std::string_view quote = item.kind == TomlValue::Kind::text ? "\"" : "";
  fault(key,
        fmt::format("must be a {}number from {} to {:g}, not {}{}{}", rule.whole ? "whole " : "",
                    rule.least, rule.most, quote,
                    item.kind >= TomlValue::Kind::list ? "a list or table" : item.text, quote));
  return std::nullopt;
}

std::optional<std::string> PlanSection::text(std::string_view key) const {
  return has(key) ? as_text(key, *find(key)) : std::nullopt;
}

std::vector<std::string> PlanSection::texts(std::string_view key) const {
  std::vector<std::string> all;
  for (const TomlValue* item : items(key)) {
    if (auto text = as_text(key, *item)) {
      all.push_back(std::move(*text));
    }
  }
  return all;
}

std::optional<double> PlanSection::number(std::string_view key, NumberRule rule) const {
  return has(key) ? as_number(key, *find(key), rule) : std::nullopt;
}

std::vector<double> PlanSection::numbers(std::string_view key, NumberRule rule) const {
  std::vector<double> all;
  for (const TomlValue* item : items(key)) {
    if (const auto number = as_number(key, *item, rule)) {
      all.push_back(*number);
    }
  }
  return all;
}

std::optional<int> PlanSection::whole_number(std::string_view key, int least, int most) const {
  const auto value = number(key, {static_cast<double>(least), static_cast<double>(most), true});
  return value ? std::optional(static_cast<int>(*value)) : std::nullopt;
}

bool PlanSection::flag(std::string_view key) const {
  const TomlValue* value = find(key);
  if (value != nullptr && value->kind != TomlValue::Kind::boolean) {
    fault(key, "must be true or false, without quotes");
  }
  return value != nullptr && value->text == "true";
}

std::optional<PlanSection> PlanSection::as_section(std::string_view key, const TomlValue& item,
                                                   Keys keys) const {
  if (item.kind != TomlValue::Kind::table) {
    fault(key, fmt::format("must be a table, with keys among {}",
                           fmt::join(keys.begin(), keys.end(), ", ")));
    return std::nullopt;
  }
  return PlanSection(item, keys, source_, *faults_);
}

std::optional<PlanSection> PlanSection::section(std::string_view key, Keys keys) const {
  return has(key) ? as_section(key, *find(key), keys) : std::nullopt;
}

std::vector<PlanSection> PlanSection::sections(std::string_view key, Keys keys) const {
  std::vector<PlanSection> all;
  for (const TomlValue* item : items(key)) {
    if (auto section = as_section(key, *item, keys)) {
      all.push_back(std::move(*section));
    }
  }
  return all;
}

std::string PlanSection::place() const { return fmt::format("{}: line {}", source_, table_->line); }

void PlanSection::fault(std::string_view key, std::string_view problem) const {
  const TomlValue* value = has(key) ? find(key) : table_;
  faults_->push_back(fmt::format("{}: line {}: \"{}\" {}", source_, value->line, key, problem));
}

void PlanSection::fault(std::string_view problem) const {
  faults_->push_back(fmt::format("{}: {}", place(), problem));
}

}  // namespace penstock::study
