#include "io/csv/hourly_series.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "io/csv/time/series_reader.hpp"
#include "io/csv/time/time_columns.hpp"
#include "io/text/time_zone.hpp"
#include "io/text/words.hpp"
#include "io/text/written_time.hpp"
#include "io/xlsx/tables.hpp"
#include "model/faults.hpp"
#include "model/limits.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

using Rows = std::vector<std::size_t>;

/// Leaves out the rows that have "Total" or the like in the place of a time.
void drop_totals(CsvTable& table, std::vector<std::string>& notes) {
  const auto labels = time_columns(table).all;
  Rows kept;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (row > 0 && std::ranges::any_of(labels, [&](std::size_t column) {
          return is_totals_label(table.text(row, column));
        })) {
      notes.push_back(table.place(row) + ": is a row of totals, and is left out");
    } else {
      kept.push_back(row);
    }
  }
  if (kept.size() < table.rows()) {
    table = table.with_rows(kept);
  }
}

/// The columns that say what a row is for, in a table that has a row for each scenario or part.
struct KeyColumns {
  std::optional<std::size_t> scenario;
  std::optional<std::size_t> part;
};

bool repeats_first_time(const CsvTable& table) {
  const auto columns = time_columns(table).all;
  for (std::size_t row = 1; row < table.rows() && !columns.empty(); ++row) {
    if (std::ranges::all_of(columns,
                            [&](auto c) { return table.text(row, c) == table.text(0, c); })) {
      return true;
    }
  }
  return false;
}

KeyColumns key_columns(const CsvTable& table) {
  KeyColumns keys;
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const auto heading = folded(table.header()[column]);
    if (is_one_of(heading, {"scenario", "scenarioname", "scenarioid", "member"})) {
      keys.scenario = column;
    } else if (is_one_of(heading,
                         {"bus", "busid", "busname", "node", "area", "zone", "unit", "name",
                          "generator", "plant", "reservoir", "line", "link", "product", "fuel"})) {
      // A column of numbers may also be the series of a unit that has such a name.
      const auto number = written_number(table.text(0, column));
      if ((!number.with_point && !number.with_comma && !table.is_blank(0, column)) ||
          repeats_first_time(table)) {
        keys.part = column;
      }
    }
  }
  return keys;
}

/// The rows of each scenario and part, in the order in which they first appear.
std::vector<std::pair<ColumnFacts, Rows>> row_groups(const CsvTable& table,
                                                     const KeyColumns& keys) {
  std::vector<std::pair<ColumnFacts, Rows>> groups;
  std::map<std::pair<std::string_view, std::string_view>, std::size_t> index;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto name = [&](std::optional<std::size_t> column) -> std::string_view {
      if (column && table.text(row, *column).empty()) {
        throw InputError(table.place(row, *column) + ": the name is missing");
      }
      return column ? table.text(row, *column) : "";
    };
    const auto [at, is_new] =
        index.try_emplace({name(keys.scenario), name(keys.part)}, groups.size());
    if (is_new) {
      groups.push_back({{std::string(at->first.first), std::string(at->first.second), {}}, {}});
    }
    groups[at->second].second.push_back(row);
  }
  return groups;
}

HourlySeries joined_groups(const CsvTable& table, const KeyColumns& keys,
                           const SeriesOptions& options) {
  Rows key_indices;
  for (const auto& key : {keys.scenario, keys.part}) {
    if (key) {
      key_indices.push_back(*key);
    }
  }
  HourlySeries whole;
  for (const auto& [facts, rows] : row_groups(table, keys)) {
    auto group = read_series_rows(table.with_rows(rows), key_indices, options);
    for (auto& column : group.facts) {
      column.scenario = facts.scenario;
      column.part = facts.part;
    }
    if (whole.hours == 0) {
      whole = std::move(group);
      continue;
    }
    if (group.hours != whole.hours || group.first_minute != whole.first_minute ||
        group.step_minutes != whole.step_minutes ||
        group.utc_offset_minutes != whole.utc_offset_minutes) {
      const auto name = [](const ColumnFacts& of) {
        return model::in_quotes(of.scenario + (of.scenario.empty() || of.part.empty() ? "" : ", ") +
                                of.part);
      };
      throw InputError(fmt::format("{}: the {} steps of {} are not the {} steps of {}",
                                   table.place(rows.front()), group.hours, name(facts), whole.hours,
                                   name(whole.facts.front())));
    }
    std::ranges::move(group.names, std::back_inserter(whole.names));
    std::ranges::move(group.columns, std::back_inserter(whole.columns));
    std::ranges::move(group.facts, std::back_inserter(whole.facts));
    std::ranges::copy_if(group.notes, std::back_inserter(whole.notes), [](const std::string& note) {
      return note.find("filled in") != std::string::npos;
    });
  }
  whole.lines.clear();
  return whole;
}

}  // namespace

void SeriesOptions::set(std::string_view key, std::string_view value) {
  const auto require = [&](bool holds, std::string_view wanted) {
    if (!holds) {
      throw InputError(
          fmt::format("{} is {}, but must be {}", key, model::in_quotes(value), wanted));
    }
  };
  if (key == "date_order") {
    require(value == "day-first" || value == "month-first", "day-first or month-first");
    date_order = value == "day-first" ? DateOrder::day_first : DateOrder::month_first;
  } else if (key == "daylight_saving") {
    require(value == "true" || value == "false", "true or false");
    daylight_saving = value == "true";
  } else if (key == "fill_gaps_hours") {
    const double hours = parse_number(value).value_or(-1);
    require(hours >= 0 && hours <= model::limits::hours && hours == std::floor(hours),
            fmt::format("a whole number from 0 to {}", model::limits::hours));
    fill_gaps_hours = static_cast<int>(hours);
  } else if (key == "step_minutes") {
    constexpr int week = 7 * 24 * 60;
    const double minutes = parse_number(value).value_or(0);
    require(minutes >= 1 && minutes <= week && minutes == std::floor(minutes),
            fmt::format("a whole number from 1 to {}, for tables", week));
    step_minutes = static_cast<int>(minutes);
  } else if (key == "time_zone") {
    time_zone = value;
    require(is_time_zone(time_zone), "a zone of this system's database, such as Europe/Oslo");
  } else {
    throw InputError(model::in_quotes(key) + " is not an option of a series" +
                     suggestion(key, keys));
  }
}

HourlySeries hourly_series(std::string_view text, const std::string& source,
                           const SeriesOptions& options) {
  std::vector<std::string_view> landmarks(time_headings().begin(), time_headings().end());
  landmarks.insert(landmarks.end(), {"demand", "load"});
  CsvTable table(text, source, landmarks);
  if (table.rows() == 0) {
    throw InputError(source + ": has a header, but no rows below it");
  }
  if (const auto time = written_time(table.header().front()); time && time->has_date) {
    throw InputError(source + ": has no header; the first row must name the columns");
  }
  std::vector<std::string> notes;
  drop_totals(table, notes);
  const auto keys = key_columns(table);
  auto series = keys.scenario || keys.part ? joined_groups(table, keys, options)
                                           : read_series_rows(table, {}, options);
  series.notes.insert(series.notes.end(), notes.begin(), notes.end());
  return series;
}

HourlySeries read_hourly_series(const std::filesystem::path& path, const SeriesOptions& options) {
  return hourly_series(xlsx::read_table_text(path, "series"), path.string(), options);
}

}  // namespace penstock::io
