#include "io/csv/parts/table_layout.hpp"

#include "io/text/words.hpp"

namespace penstock::io {

void TableLayout::add(std::string_view key, const ColumnRule& rule, Words aliases) {
  rules_[std::string(key)] = rule;
  key_of_heading_[heading_key(key)] = key;
  alias(key, aliases);
}

void TableLayout::alias(std::string_view key, Words aliases) {
  for (const auto alias : aliases) {
    key_of_heading_.emplace(heading_key(alias), key);
  }
}

void TableLayout::add_numbered(std::string_view stem, const ColumnRule& rule) {
  numbered_[heading_key(stem)] = {std::string(stem), rule};
}

void TableLayout::take_shares_of(std::string_view whole, Words keys) {
  for (const auto key : keys) {
    rules_.at(std::string(key)).whole = whole;
  }
}

void TableLayout::ignore(Words headings) {
  for (const auto heading : headings) {
    ignored_.insert(heading_key(heading));
  }
}

std::optional<std::pair<std::string, ColumnRule>> TableLayout::find(std::string_view name) const {
  if (const auto exact = rules_.find(name); exact != rules_.end()) {
    return *exact;
  }
  const std::string word = heading_key(name);
  if (const auto key = key_of_heading_.find(word); key != key_of_heading_.end()) {
    return *rules_.find(key->second);
  }
  const auto digits = word.substr(word.find_last_not_of("0123456789") + 1);
  const auto stem = numbered_.find(word.substr(0, word.size() - digits.size()));
  if (stem == numbered_.end() || digits.empty() || digits.size() > 3 || digits.starts_with('0')) {
    return std::nullopt;
  }
  return std::pair(stem->second.first + '_' + digits, stem->second.second);
}

std::string TableLayout::unknown(std::string_view heading) const {
  const auto [name, unit] = split_brackets(heading);
  if (!unit.empty() && find(name)) {
    return fmt::format("is not known: {} is no known unit of measure", model::in_quotes(unit));
  }
  std::vector<std::string_view> keys;
  for (const auto& [key, rule] : rules_) {
    keys.push_back(key);
  }
  // The unit stays in the hint, lest the user drop it with the misspelling.
  const auto readings = heading_readings(heading);
  const auto hint = suggestion(readings.back().name, keys);
  if (hint.empty()) {
    return "is not known; to keep it as a remark, begin its heading with _";
  }
  const auto kept = readings.size() > 1 ? readings.back().unit : unit;
  return "is not known" +
         (kept.empty() ? hint : fmt::format("{} ({})\"?", hint.substr(0, hint.size() - 2), kept));
}

ByName<Column> TableLayout::match(const CsvTable& table) const {
  ByName<Column> columns;
  model::Faults faults;
  for (std::size_t index = 0; index < table.header().size() && !faults.is_full(); ++index) {
    const auto& heading = table.header()[index];
    const auto readings = heading_readings(heading);
    const auto reading =
        std::ranges::find_if(readings, [&](auto way) { return find(way.name).has_value(); });
    const auto is_ignored = [&](NameAndUnit way) {
      return ignored_.contains(heading_key(split_brackets(way.name).name));
    };
    if (is_remark_heading(heading) ||
        (reading == readings.end() && std::ranges::any_of(readings, is_ignored))) {
      continue;
    }
    if (reading == readings.end()) {
      faults.add("column {} {}", model::in_quotes(heading), unknown(heading));
      continue;
    }
    const auto [key, rule] = find(reading->name).value_or(std::pair<std::string, ColumnRule>());
    const bool counts_hours =
        rule.type == CellType::periods && is_one_of(lower_case(reading->unit), {"h", "hours"});
    if (rule.type != CellType::number && !reading->unit.empty() && !counts_hours) {
      faults.add("column {} cannot be in {}: it holds no amounts", model::in_quotes(heading),
                 reading->unit);
    } else if (const auto [other, is_new] =
                   columns.emplace(key, Column{index, rule, std::string(reading->unit)});
               !is_new) {
      faults.add("columns {} and {} both give {}",
                 model::in_quotes(table.header()[other->second.index]), model::in_quotes(heading),
                 key);
    }
  }
  faults.throw_if_any(table.source());
  return columns;
}

}  // namespace penstock::io
