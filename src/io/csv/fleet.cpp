#include "io/csv/fleet.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "io/csv/assembly.hpp"
#include "io/csv/parts/part_tables.hpp"
#include "io/csv/series/apply_series.hpp"
#include "io/json/case_json.hpp"
#include "io/json/json_units.hpp"
#include "io/matpower/read.hpp"
#include "io/psse/read.hpp"
#include "io/text/foreign_formats.hpp"
#include "io/text/text.hpp"
#include "io/text/words.hpp"
#include "io/xlsx/tables.hpp"
#include "model/cautions.hpp"
#include "model/limits.hpp"
#include "model/name_index.hpp"
#include "model/validate.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

std::string take_text(TableFile& file) {
  return file.text ? std::move(*file.text) : xlsx::read_table_text(file.path, file.kind);
}

bool is_metric_water(std::string_view unit) {
  return parse_measure(unit).value_or(Measure()).powers[Measure::water] != 0;
}

bool heads_metric_water(std::string_view heading) {
  return std::ranges::any_of(heading_readings(heading), is_metric_water, &NameAndUnit::unit);
}

bool gives_metric_water(const CsvTable& table) {
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const auto& heading = table.header()[column];
    // Output from a head needs true flows.
    if (heads_metric_water(heading) ||
        is_one_of(folded(without_unit(heading)), {"level", "head", "tailwater"})) {
      return true;
    }
    for (std::size_t row = 0; row < table.rows(); ++row) {
      const auto cell = table.text(row, column);
      if (!cell.empty() && is_digit(cell.front()) && !parse_number(cell) &&
          is_metric_water(split_number(cell).unit)) {
        return true;
      }
    }
  }
  return false;
}

bool gives_metric_water(const HourlySeries& table) {
  return std::ranges::any_of(table.names, heads_metric_water) ||
         std::ranges::any_of(table.facts, is_metric_water, &ColumnFacts::cell_unit);
}

void mark_contingencies(const CaseDraft& draft, std::vector<Line>& lines) {
  const model::NameIndex index(lines);
  for (const auto& name : draft.contingencies) {
    if (index.find(name) < 0) {
      throw InputError(fmt::format("{}: contingencies lists {}, but no line has that name",
                                   draft.source, model::in_quotes(name)));
    }
    lines[index.find(name)].contingency = true;
  }
  for (Line& line : lines) {
    line.contingency = line.contingency || draft.all_contingencies;
  }
}

/// Series can be matched only to sound parts. What needs the steps is checked once those are set.
void check_parts_alone(Assembly& assembly, const std::string& source) {
  const int steps = std::exchange(assembly.problem.hours, 0);
  auto faults = model::case_faults(assembly.problem);
  assembly.problem.hours = steps;
  std::erase_if(faults, [](const std::string& fault) { return fault.starts_with("time_periods"); });
  assembly.refuse(faults, source);
}

/// Weights that are all below 1 get this note in any format, and percentages need none.
void note_probabilities(Assembly& assembly) {
  std::vector<double> weights;
  std::vector<double> shares;
  for (const Scenario& scenario : assembly.problem.scenarios) {
    weights.push_back(scenario.weight);
    shares.push_back(scenario.weight / 100);
  }
  if (assembly.weights_are_probabilities && !weights.empty() &&
      (weights.size() == 1 || std::ranges::max(weights) >= 1) &&
      !model::caution_on_probabilities(shares).empty()) {
    if (const std::string caution = model::caution_on_probabilities(weights); !caution.empty()) {
      assembly.note(caution);
    }
  }
}

void note_water_units(Assembly& assembly) {
  if (assembly.has_metric_water) {
    assembly.note(
        fmt::format("in this case and its results, flows are in m3/s, and volumes in hours of 1 "
                    "m3/s: 1 is {} hm3; report and export show hm3 with --hm3",
                    cubic_metres_in_water_unit / 1e6));
  }
}

}  // namespace

void CaseDraft::add_table(std::string_view kind, std::filesystem::path path) {
  if (std::ranges::count(part_table_kinds, kind) + std::ranges::count(series_table_kinds, kind) ==
      0) {
    throw InputError(fmt::format("{} is no kind of table; the kinds are {}, {}",
                                 model::in_quotes(kind), fmt::join(part_table_kinds, ", "),
                                 fmt::join(series_table_kinds, ", ")));
  }
  tables.push_back({std::string(kind), std::move(path)});
}

bool CaseDraft::has_any(std::span<const std::string_view> kinds) const {
  return std::ranges::find_first_of(tables, kinds, {}, &TableFile::kind) != tables.end();
}

std::vector<std::string_view> CaseDraft::option_keys() {
  std::vector<std::string_view> keys(std::begin(SeriesOptions::keys),
                                     std::end(SeriesOptions::keys));
  keys.insert(keys.end(), {"start", "time_periods", "contingencies"});
  return keys;
}

void CaseDraft::set(std::string_view key, std::string_view value) {
  const auto require = [&](bool holds, std::string_view wanted) {
    if (!holds) {
      throw InputError(fmt::format("{} is {}, but {}", key, model::in_quotes(value), wanted));
    }
  };
  if (std::ranges::count(option_keys(), key) == 0) {
    const auto hint = suggestion(key, option_keys());
    if (!hint.empty() && suggestion(key, part_table_kinds).empty()) {
      throw InputError(model::in_quotes(key) + " is no option of tables" + hint);
    }
    return add_table(key, value);
  }
  require(!is_whole || !is_one_of(key, {"time_periods", "step_minutes"}),
          "the case has its steps already");
  if (key == "start") {
    require(model::parse_clock_minute(value).has_value(),
            "must be a time such as 2020-07-06T00:00");
    problem.start = value;
  } else if (key == "time_periods") {
    const double steps = parse_number(value).value_or(0);
    require(steps >= 1 && steps <= model::limits::hours && steps == static_cast<int>(steps),
            fmt::format("must be a whole number from 1 to {}", model::limits::hours));
    problem.hours = static_cast<int>(steps);
  } else if (key == "contingencies" && value == "all") {
    all_contingencies = true;
  } else if (key == "contingencies") {
    contingencies.emplace_back(value);
  } else {
    series_options.set(key, value);
  }
}

CaseDraft read_fleet(const std::filesystem::path& path, const ReadOptions& options) {
  CaseDraft draft;
  if (xlsx::is_workbook(path)) {
    draft = xlsx::draft_from_workbook(path, options);
  } else if (auto text = xlsx::read_table_text(path, "fleet"); matpower::is_case(text)) {
    draft = matpower::read_draft(text, path.string(), options);
  } else if (trim(text).starts_with('{') || file_extension(path) == ".json") {
    draft = draft_from_json(text, path, options);
  } else {
    psse::refuse_as_case(text, path);
    refuse_foreign_text(text, path);
    draft.tables.push_back({"fleet", path, std::move(text)});
  }
  draft.source = path.string();
  if (draft.problem.name.empty()) {
    draft.problem.name = file_stem(path);
  }
  return draft;
}

Case with_series(CaseDraft draft, std::span<const HourlySeries> more, const ReadOptions& options) {
  if (draft.is_one_step_without_series && draft.problem.hours == 0 && more.empty() &&
      !draft.has_any(series_table_kinds)) {
    draft.problem.hours = 1;
  }
  Assembly assembly(std::move(draft.problem), options);
  Case& problem = assembly.problem;
  if (!draft.series_options.step_minutes &&
      (problem.step_minutes != 60 || !problem.demand_mw.empty() || draft.is_whole)) {
    draft.series_options.set("step_minutes", fmt::format("{}", problem.step_minutes));
  }
  std::vector<std::pair<std::string_view, CsvTable>> parts;
  for (const auto kind : part_table_kinds) {
    for (TableFile& file : draft.tables) {
      if (file.kind == kind) {
        const auto& table =
            parts.emplace_back(kind, open_part_table(kind, take_text(file), file.path.string()))
                .second;
        assembly.has_metric_water = assembly.has_metric_water || gives_metric_water(table);
      }
    }
  }
  std::vector<SeriesTable> series;
  for (TableFile& file : draft.tables) {
    if (std::ranges::count(series_table_kinds, file.kind) > 0) {
      series.push_back(
          {file.kind, hourly_series(take_text(file), file.path.string(), draft.series_options)});
    }
  }
  for (const auto& table : more) {
    series.push_back({"series", table});
  }
  for (const auto& table : series) {
    assembly.has_metric_water = assembly.has_metric_water || gives_metric_water(table.values);
  }
  settle_horizon(series, draft.series_options, assembly);

  const OwnParts own{draft.is_whole ? problem.hydro.size() : 0,
                     draft.is_whole || series.empty() ? problem.renewables.size() : 0,
                     problem.reservoirs.size(), !problem.buses.empty()};
  for (const auto& [kind, table] : parts) {
    read_part_table(kind, table, assembly);
  }
  check_curves_are_used(assembly);
  const std::string source = draft.source.empty() ? "the case" : draft.source;
  check_parts_alone(assembly, source);
  mark_contingencies(draft, problem.lines);
  apply_series(series, own, assembly);
  assembly.refuse(model::case_faults(problem), source);
  if (problem.step_minutes == 60) {
    round_up_lags(problem);
  }
  note_water_units(assembly);
  note_probabilities(assembly);
  if (draft.finish) {
    draft.finish(problem);
  }
  return std::move(problem);
}

UnitRows units_of_table(std::string_view text, const std::string& source,
                        const UnitContext& context, const ReadOptions& options) {
  Case known;
  for (const std::string& name : context.products) {
    known.reserve_products.emplace_back().name = name;
  }
  Assembly assembly(std::move(known), options);
  const CsvTable table =
      open_part_table(context.usual_type == "reservoir" ? "reservoirs" : "fleet", text, source);
  assembly.has_metric_water = gives_metric_water(table);
  UnitRows rows = translate_unit_table(table, context, assembly);
  note_water_units(assembly);
  return rows;
}

Case with_tables(CaseDraft draft, const ReadOptions& options) {
  for (const auto& [key, value] : options.tables) {
    draft.set(key, value);
  }
  return with_series(std::move(draft), {}, options);
}

}  // namespace penstock::io
