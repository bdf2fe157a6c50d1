#include "io/hdf5/scenario_group.hpp"

#include <cmath>
#include <map>
#include <tuple>

#include "io/hdf5/records.hpp"
#include "model/limits.hpp"

namespace penstock::io::hdf5 {
namespace {

/// The variations of one group of the case, or of its own keys.
struct VariedGroup {
  std::vector<std::string> names;  ///< of the parts that differ in any scenario
  std::map<std::string_view, std::size_t> place_of_name;
  /// By key: the values, with their scenario and their part's place.
  std::map<std::string_view, std::vector<std::tuple<std::size_t, std::size_t, const Series*>>> rows;
};
using VariedGroups = std::map<std::string_view, VariedGroup>;

VariedGroups varied_groups(const Case& problem) {
  VariedGroups groups;
  for (std::size_t s = 0; s < problem.scenarios.size(); ++s) {
    for (const Variation& variation : problem.scenarios[s].variations) {
      VariedGroup& group = groups[variation.group];
      const auto [place, is_new] =
          group.place_of_name.try_emplace(variation.name, group.names.size());
      if (is_new) {
        group.names.push_back(variation.name);
      }
      group.rows[variation.key].emplace_back(s, place->second, &variation.values);
    }
  }
  return groups;
}

/// Where each scenario changes parts of its own, as outages do, tables would be nearly all gaps.
bool is_too_sparse_for_tables(const Case& problem, const VariedGroups& groups) {
  constexpr std::size_t harmless_cells = 1'000'000;
  constexpr std::size_t most_cells_for_a_value = 8;
  std::size_t cells = 0;
  std::size_t values = 0;
  for (const auto& [name, group] : groups) {
    for (const auto& [key, rows] : group.rows) {
      cells += problem.scenarios.size() * group.names.size() * problem.hours;
      for (const auto& [scenario, part, series] : rows) {
        values += series->values().size();
      }
    }
  }
  return cells > harmless_cells + most_cells_for_a_value * values;
}

/// The case's own keys have no axis of parts.
template <class Part>
Axes row_axes() {
  if constexpr (std::is_same_v<Part, Case>) {
    return {"scenario"};
  } else {
    return {"scenario", axis_of<Part>()};
  }
}

Axes with_axis(Axes axes, const char* last) {
  axes.emplace_back(last);
  return axes;
}

template <class Part>
void write_varied(const Group& group, const Case& problem, const VariedGroup& varied) {
  model::Schema<Part>::fields([&](const model::Field& field, auto /*member*/) {
    const auto found = varied.rows.find(field.key);
    if (found == varied.rows.end()) {
      return;
    }
    std::size_t width = field.has_own_length ? 1 : problem.hours;
    for (const auto& [scenario, part, series] : found->second) {
      width = std::max(width, series->values().size());
    }
    std::vector<std::uint8_t> constant(problem.scenarios.size() * varied.names.size());
    std::vector<double> cells(constant.size() * width, std::nan(""));
    for (const auto& [scenario, part, series] : found->second) {
      const std::size_t row = scenario * varied.names.size() + part;
      constant[row] = series->is_constant() ? 1 : 0;
      const bool fills = series->is_constant() && !field.has_own_length;
      for (std::size_t t = 0; t < (fills ? width : series->values().size()); ++t) {
        cells[row * width + t] = (*series)[static_cast<int>(t)];
      }
    }
    if (field.has_own_length) {
      group.write_axis("budget", width);
    }
    const std::string key(field.key);
    group.write(key, cells, with_axis(row_axes<Part>(), field.has_own_length ? "budget" : "hour"),
                std::string(field.units));
    if (std::ranges::count(constant, 1) > 0) {
      group.write(key + "_is_constant", constant, row_axes<Part>());
    }
  });
}

template <class Part>
void read_varied(const Group& group, std::string_view case_group,
                 const std::vector<std::string>& names, Case& problem) {
  std::vector<std::vector<Variation>> by_row(problem.scenarios.size() * names.size());
  model::Schema<Part>::fields([&](const model::Field& field, auto /*member*/) {
    const std::string key(field.key);
    if (!group.has(key)) {
      return;
    }
    const auto cells = group.read_numbers(
        key, with_axis(row_axes<Part>(), field.has_own_length ? "budget" : "hour"));
    const auto constant = group.has(key + "_is_constant")
                              ? group.read_integers(key + "_is_constant", row_axes<Part>())
                              : std::vector<int>(by_row.size());
    const auto width = std::ssize(cells) / std::ssize(by_row);
    for (std::ptrdiff_t row = 0; row < std::ssize(by_row); ++row) {
      auto values =
          without_padding({cells.begin() + row * width, cells.begin() + (row + 1) * width});
      if (!values.empty()) {
        by_row[row].push_back({std::string(case_group), names[row % names.size()], key,
                               series_of(std::move(values), constant[row] != 0)});
      }
    }
  });
  for (std::size_t row = 0; row < by_row.size(); ++row) {
    std::ranges::move(by_row[row],
                      std::back_inserter(problem.scenarios[row / names.size()].variations));
  }
}

template <class Part>
void read_varied_group(const Group& group, Case& problem) {
  require_hours(group, problem);
  require_names(group, "scenario", problem.scenarios);
  const std::size_t most = model::limits::scenario_unit_steps / problem.scenarios.size();
  if (axis_length(group, axis_of<Part>(), most / std::max(1, problem.hours)) > 0) {
    read_varied<Part>(group, model::Schema<Part>::group, group.read_texts(axis_of<Part>()),
                      problem);
  }
}

}  // namespace

void write_scenarios(const Group& group, const Case& problem) {
  const auto scenario_names = unit_names(problem.scenarios);
  group.write_axis("scenario", scenario_names);
  write_hour_axis(group, problem);
  const VariedGroups groups = varied_groups(problem);
  if (is_too_sparse_for_tables(problem, groups)) {
    write_records(group, addresses_of(problem.scenarios), "scenario");
    return;
  }
  ColumnWriter(group, problem.scenarios, "scenario").field("weight", &Scenario::weight, "1");
  if (const auto own = groups.find(""); own != groups.end()) {
    write_varied<Case>(group, problem, own->second);
  }
  model::for_each_named_group(problem, [&]<class Part>(const std::vector<Part>& /*parts*/) {
    if (const auto varied = groups.find(model::Schema<Part>::group); varied != groups.end()) {
      const Group part = group.create_group(std::string(model::Schema<Part>::short_group));
      part.write_axis("scenario", scenario_names);
      part.write_axis(axis_of<Part>(), varied->second.names);
      write_hour_axis(part, problem);
      write_varied<Part>(part, problem, varied->second);
    }
  });
}

void read_scenarios(const Group& group, Case& problem) {
  require_hours(group, problem);
  problem.scenarios.resize(axis_length(group, "scenario", model::limits::scenarios));
  if (problem.scenarios.empty()) {
    return;
  }
  const ColumnReader columns(group, problem.scenarios, "scenario");
  columns.field("scenario", &Scenario::name);
  if (group.has("variations_count")) {
    read_records(group, problem.scenarios, "scenario");
    return;
  }
  columns.field("weight", &Scenario::weight);
  read_varied<Case>(group, "", {""}, problem);
  model::for_each_named_group(problem, [&]<class Part>(const std::vector<Part>& /*parts*/) {
    const std::string name(model::Schema<Part>::short_group);
    if (!std::is_same_v<Part, Scenario> && group.has(name)) {
      read_varied_group<Part>(group.group(name), problem);
    }
  });
}

}  // namespace penstock::io::hdf5
