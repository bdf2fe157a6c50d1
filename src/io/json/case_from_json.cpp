#include "io/csv/fleet.hpp"
#include "io/json/case_json.hpp"
#include "io/json/json_units.hpp"
#include "io/text/text.hpp"
#include "io/text/words.hpp"
#include "io/unit_commitment_jl/read.hpp"
#include "model/format_version.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

void require_known_version(JsonObject& root, const std::string& source) {
  int version = model::newest_format_version;
  if (root.read("format_version", version) && version < 1) {
    root.reject("format_version", fmt::format("is {}, but versions begin at 1", version));
  }
  if (version > model::newest_format_version) {
    throw InputError(
        fmt::format("{}: format_version is {}, but this Penstock reads up to {}; use a newer one",
                    source, version, model::newest_format_version));
  }
}

/// The tables that a case refers to.
struct Tables {
  std::string fleet;
  std::vector<std::string> series;
  SeriesOptions options;
};

Tables read_table_names(JsonObject& root) {
  Tables tables;
  root.read("fleet", tables.fleet);
  if (const auto* series = root.find("series"); series != nullptr && series->is_list()) {
    for (const auto& name : *series) {
      root.convert("series", name, tables.series.emplace_back());
    }
  } else if (series != nullptr) {
    root.convert("series", *series, tables.series.emplace_back());
  }
  for (const char* key : {"date_order", "daylight_saving", "fill_gaps_hours"}) {
    try {
      if (const auto* value = root.find(key)) {
        tables.options.set(key, value->is_text() ? value->text() : value->description());
      }
    } catch (const InputError& error) {
      root.reject(key, std::string_view(error.what()).substr(std::string_view(key).size() + 1));
    }
  }
  return tables;
}

/// With `as_fleet`, the case is left without hours and demand if it has none.
Case read_native(const JsonValue& document, const std::filesystem::path& source,
                 const ReadOptions& options, bool as_fleet) {
  ReadingFaults faults;
  JsonObject root(document, faults);
  require_known_version(root, source.string());
  const auto tables = read_table_names(root);
  const bool awaits_series = as_fleet || !tables.series.empty();
  Case problem;
  read_case_fields(root, awaits_series, problem);
  if (tables.fleet.empty()) {
    root.require(model::Schema<ThermalUnit>::group);
  }
  read_units(root, faults, options, problem);
  complete_grid(root, problem);
  root.finish();
  if (awaits_series || !tables.fleet.empty()) {
    faults.add_fleet_faults(problem);
  } else {
    faults.add_case_faults(problem);
  }
  faults.throw_if_any(source.string());

  if (!tables.fleet.empty()) {
    const auto path = source.parent_path() / tables.fleet;
    problem = with_fleet(std::move(problem), read_text(path), path.string(), options);
  }
  if (as_fleet && !tables.series.empty()) {
    throw InputError(source.string() + ": a fleet cannot name series of its own");
  }
  if (as_fleet || (tables.series.empty() && tables.fleet.empty())) {
    return problem;
  }
  if (tables.series.empty()) {
    return with_own_hours(std::move(problem), source.string());
  }
  std::vector<HourlySeries> series;
  for (const auto& name : tables.series) {
    series.push_back(read_hourly_series(source.parent_path() / name, tables.options));
  }
  return with_series(std::move(problem), series, options);
}

const JsonValue& root_object(const JsonDocument& document, const std::filesystem::path& source) {
  if (!document.root().is_object()) {
    throw InputError(fmt::format("{}: holds {}, but a case is a JSON object", source.string(),
                                 document.root().description()));
  }
  return document.root();
}

bool is_schedule(const JsonValue& root) {
  return root.find("status") != nullptr && root.find("demand") == nullptr &&
         root.find("thermal_generators") == nullptr && root.find("fleet") == nullptr;
}

}  // namespace

Case case_from_json(std::string text, const std::filesystem::path& source,
                    const ReadOptions& options) {
  if (is_one_of(file_extension(source), {".csv", ".tsv"}) && !trim(text).starts_with('{')) {
    throw InputError(source.string() + R"(: a table alone is no case; name it in a JSON file: )"
                                       R"({"fleet": "units.csv", "series": "load.csv"})");
  }
  if (file_extension(source) == ".toml" && !trim(text).starts_with('{')) {
    throw InputError(source.string() + ": a plan is no case; run it with penstock sweep --plan");
  }
  const JsonDocument document(text, source.string());
  std::string().swap(text);
  const auto& root = root_object(document, source);
  if (is_schedule(root)) {
    throw InputError(source.string() + ": this is a schedule, not a case");
  }
  if (unit_commitment_jl::is_instance(root)) {
    return unit_commitment_jl::read(root, source.string(), options);
  }
  Case problem = read_native(root, source, options, false);
  if (problem.step_minutes == 60) {
    round_up_lags(problem);
  }
  return problem;
}

Case fleet_from_json(const std::string& text, const std::filesystem::path& source,
                     const ReadOptions& options) {
  const JsonDocument document(text, source.string());
  return read_native(root_object(document, source), source, options, true);
}

}  // namespace penstock::io
