#include "io/csv/parts/part_row.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "io/json/json_units.hpp"
#include "io/text/words.hpp"
#include "penstock/error.hpp"

namespace penstock::io {

PartTable::PartTable(const CsvTable& cells, const TableLayout& layout, Assembly& whole)
    : table(cells), columns(layout.match(cells)), assembly(whole) {}

void PartTable::require(TableLayout::Words keys) const {
  if (std::ranges::none_of(keys, [&](auto key) { return has_column(key); })) {
    throw InputError(fmt::format("{}: has no column \"{}\"", table.source(),
                                 fmt::join(keys.begin(), keys.end(), "\" or \"")));
  }
}

bool PartTable::holds_sums(std::size_t row, std::span<const std::size_t> rows_above) const {
  const auto value = [&](std::size_t of, std::size_t column) {
    const auto number = written_number(split_number(table.text(of, column)).number);
    return number.with_point.value_or(number.with_comma.value_or(0));
  };
  return std::ranges::any_of(columns, [&](const auto& entry) {
    const std::size_t column = entry.second.index;
    double sum = 0;
    int terms = 0;
    for (const std::size_t above : rows_above) {
      sum += value(above, column);
      terms += value(above, column) != 0 ? 1 : 0;
    }
    // Sums of small numbers, such as minimum times, match a real unit's by chance.
    constexpr double rounding = 1e-3;
    return entry.second.rule.units == "MW" && terms > 1 &&
           std::abs(value(row, column) - sum) <= rounding * sum;
  });
}

std::vector<std::size_t> PartTable::rows_of_parts(std::string_view label) {
  std::vector<std::size_t> rows;
  std::size_t since_subtotal = 0;
  const auto names = columns.find(label);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto name = names == columns.end() ? "" : table.text(row, names->second.index);
    const bool is_labelled = is_totals_label(name) || is_totals_label(table.text(row, 0));
    const bool is_last_without_name =
        names != columns.end() && name.empty() && row + 1 == table.rows();
    if ((is_labelled || is_last_without_name) &&
        (holds_sums(row, rows) || holds_sums(row, std::span(rows).subspan(since_subtotal)))) {
      assembly.note(table.place(row) + ": is a row of totals, and is left out");
      since_subtotal = rows.size();
    } else {
      rows.push_back(row);
    }
  }
  return rows;
}

void PartTable::add_parts_to_case() {
  faults.throw_if_any();
  const JsonDocument document(json.finish(), table.source());
  ReadingFaults reading;
  JsonObject root(document.root(), reading);
  read_units(root, reading, assembly.options(), assembly.problem);
  assembly.refuse(reading.lines(), table.source());
}

void read_group_table(PartTable& table, std::string_view group, std::string_view label_key,
                      const std::function<void(PartRow&)>& write) {
  table.json.begin_object();
  table.json.key(group).begin_object();
  for (const std::size_t index : table.rows_of_parts(label_key)) {
    if (!table.faults.is_full()) {
      PartRow row(table, index);
      write(row);
    }
  }
  table.json.end_object();
  table.json.end_object();
  table.add_parts_to_case();
}

const Column* PartRow::column(std::string_view key) const {
  const auto found = table_.columns.find(key);
  return found == table_.columns.end() ? nullptr : &found->second;
}

bool PartRow::has(std::string_view key) const {
  return column(key) != nullptr && !table_.table.is_blank(row_, column(key)->index);
}

std::string_view PartRow::text(std::string_view key) {
  used_.emplace(key);
  return column(key) == nullptr ? "" : table_.table.text(row_, column(key)->index);
}

bool PartRow::flag(std::string_view key) {
  const bool is_new = !used_.contains(key);
  const auto word = lower_case(text(key));
  const bool is_true = is_one_of(word, {"1", "1.0", "1,0", "true", "yes", "y", "x", "on"});
  if (is_new && has(key) && !is_true &&
      !is_one_of(word, {"0", "0.0", "0,0", "false", "no", "n", "off"})) {
    fault(key, "must be yes or no, true or false, 1 or 0");
  }
  return is_true;
}

std::string PartRow::unit(std::string_view key) const {
  if (!has(key)) {
    return {};
  }
  const auto& of_heading = column(key)->unit;
  auto of_cell = split_number(table_.table.text(row_, column(key)->index)).unit;
  // "$20" under "price ($/kWh)" says no more than the heading.
  const bool says_less = is_one_of(of_cell, {"$", "R$", "\u20AC", "\u00A3"}) &&
                         parse_measure(of_heading).value_or(Measure()).powers[Measure::money] == 1;
  return of_cell.empty() || says_less ? of_heading : of_cell;
}

bool PartRow::is_share(std::string_view key) const {
  return parse_measure(unit(key)).value_or(Measure()).is_share;
}

double PartRow::number(std::string_view key) {
  return column(key) == nullptr ? 0 : number_in(key, column(key)->rule.units);
}

double PartRow::number_in(std::string_view key, std::string_view units) {
  const auto word = lower_case(text(key));
  if (!has(key)) {
    return 0;
  }
  if (column(key)->rule.may_be_unlimited && is_one_of(word, {"inf", "infinity", "unlimited"})) {
    return unlimited;
  }
  const auto [known, is_new] = numbers_.emplace(key, 0);
  try {
    known->second = is_new ? without_noise(converted(key, *column(key), units)) : known->second;
  } catch (const InputError& error) {
    table_.faults.add(error.what());
    is_sound_ = false;
  }
  return known->second;
}

double PartRow::converted(std::string_view key, const Column& of, std::string_view units) {
  const double value = table_.table.amount(row_, of.index).value_or(Amount()).value;
  const auto heading = fmt::format("{}: column {}", table_.table.source(),
                                   model::in_quotes(table_.table.header()[of.index]));
  Conversion conversion;
  try {
    conversion = assembly().convert(unit(key), units, heading);
  } catch (const InputError& error) {
    fault(key, error.what());
  }
  if (conversion.times == Conversion::Times::nothing) {
    return conversion.factor(value);
  }
  const bool of_whole = conversion.times == Conversion::Times::whole;
  const std::string_view size = of_whole ? of.rule.whole : "power_output_maximum";
  if (size.empty()) {
    fault(key, "is a share, but of nothing that the row gives; write the amount itself");
  } else if (!has(size) || number(size) == unlimited) {
    fault(key, fmt::format("is in {}, and so needs a value for {}", unit(key), size));
  } else {
    assembly().note(fmt::format("{}: {} is read as {} {}", heading, unit(key),
                                of_whole ? "a share of" : "for each MW of", size));
    return conversion.factor(value * number(size));
  }
  return 0;
}

void PartRow::fault(std::string_view key, std::string_view rule) {
  table_.faults.add("{}: {} {}", table_.table.place(row_, column(key)->index),
                    model::in_quotes(text(key)), rule);
  is_sound_ = false;
}

void PartRow::fault(const std::string& sentence) {
  const auto* name = column("name");
  const bool like_totals =
      is_totals_label(table_.table.text(row_, name != nullptr ? name->index : 0));
  table_.faults.add("{}: {}{}", place(), sentence,
                    like_totals ? "; if this is a row of totals, delete it" : "");
  is_sound_ = false;
}

void PartRow::begin_object(std::string_view label, std::string_view name) {
  if (name.empty()) {
    fault("the name is missing");
  }
  assembly().remember(fmt::format("{} {}", label, model::in_quotes(name)), "", place());
  json().key(name).begin_object();
}

void PartRow::write_field(std::string_view key) {
  switch (column(key)->rule.type) {
    case CellType::text:
      return json().key(key).text(text(key));
    case CellType::word:
      return json().key(key).text(lower_case(text(key)));
    case CellType::bus:
      return json().key(key).text(assembly().bus_called(text(key)));
    case CellType::flag:
      return json().key(key).flag(flag(key));
    case CellType::periods:
      return write_periods(key);
    case CellType::number:
      if (number(key) != unlimited) {
        json().key(key).number(number(key));
      }
  }
}

/// "3-5 9" is steps 3 to 5, and step 9.
void PartRow::write_periods(std::string_view key) {
  if (!column(key)->unit.empty() && assembly().problem.step_minutes != 60) {
    fault(key, "is in hours, but periods count steps, which are not hours here");
  }
  json().key(key).begin_list();
  for (auto rest = text(key); !rest.empty();) {
    const auto period = rest.substr(0, rest.find_first_of(" ,;"));
    rest.remove_prefix(std::min(rest.size(), period.size() + 1));
    const auto first = parse_number(period.substr(0, period.find('-')));
    const auto last = parse_number(period.substr(period.find('-') + 1));
    if (first && last) {
      json().numbers(std::array{*first, *last});
    } else if (!period.empty()) {
      fault(key, "must be steps and ranges of steps, such as 3-5 9");
      break;
    }
  }
  json().end_list();
}

void PartRow::write_object(std::initializer_list<Term> terms) {
  json().begin_object();
  for (const auto& term : terms) {
    json().key(term.key).number(number(term.column));
  }
  json().end_object();
}

bool PartRow::write_points(std::string_view key, const Term& x, const Term& y) {
  int count = 0;
  for (;; ++count) {
    const auto x_column = fmt::format("{}_{}", x.column, count + 1);
    const auto y_column = fmt::format("{}_{}", y.column, count + 1);
    if (has(x_column) != has(y_column)) {
      fault(has(x_column) ? x_column : y_column,
            "needs a value for " + (has(x_column) ? y_column : x_column));
    }
    if (!has(x_column) || !has(y_column)) {
      break;
    }
    if (count == 0) {
      json().key(key).begin_list();
    }
    write_object({{x.key, x_column}, {y.key, y_column}});
  }
  if (count > 0) {
    json().end_list();
  }
  return count > 0;
}

void PartRow::finish() {
  // After a fault, cells are left unread that are not to blame.
  const bool was_sound = is_sound_;
  for (const auto& [key, of] : table_.columns) {
    if (was_sound && !used_.contains(key) && has(key)) {
      fault(key, "does not apply to this row, or is a second form of what another cell gives");
    }
  }
}

}  // namespace penstock::io
