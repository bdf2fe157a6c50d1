#include <array>

#include "io/json/case_json.hpp"
#include "io/json/json_tables.hpp"
#include "io/json/json_units.hpp"
#include "io/text/foreign_formats.hpp"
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

/// With `as_draft`, more tables are to come than the case names. If none come, it is checked whole.
CaseDraft read_native(const JsonValue& document, const std::filesystem::path& source,
                      const ReadOptions& options, bool as_draft) {
  ReadingFaults faults;
  JsonObject root(document, faults);
  require_known_version(root, source.string());
  CaseDraft draft{.source = source.string()};
  Case& problem = draft.problem;
  read_table_names(root, source.parent_path(), draft);
  read_case_fields(root, as_draft || draft.has_any(series_table_kinds), problem);
  if (!as_draft && draft.tables.empty()) {
    root.require(model::Schema<ThermalUnit>::group);
  }
  read_units(root, faults, options, problem);
  draft.is_whole = problem.hours > 0 && (!problem.demand_mw.empty() || !problem.buses.empty()) &&
                   !draft.has_any(std::array<std::string_view, 2>{"fleet", "series"});
  if (as_draft || !draft.tables.empty()) {
    read_draft_keys(root, draft);
    root.finish();
  } else {
    complete_grid(root, problem);
    root.finish();
    faults.add_case_faults(problem);
  }
  faults.throw_if_any(source.string());
  return draft;
}

const JsonValue& root_object(const JsonDocument& document, const std::filesystem::path& source) {
  if (!document.root().is_object()) {
    throw InputError(fmt::format("{}: holds {}, but a case is a JSON object", source.string(),
                                 document.root().description()));
  }
  const JsonValue& root = document.root();
  if (root.find("time_periods") == nullptr && root.find("thermal_generators") == nullptr) {
    refuse_foreign_keys([&](const char* key) { return root.find(key) != nullptr; },
                        source.string());
  }
  return root;
}

bool is_schedule(const JsonValue& root) {
  return root.find("status") != nullptr && root.find("demand") == nullptr &&
         root.find("thermal_generators") == nullptr && root.find("fleet") == nullptr;
}

}  // namespace

Case case_from_json(std::string text, const std::filesystem::path& source,
                    const ReadOptions& options) {
  if (is_one_of(file_extension(source), {".csv", ".tsv"}) && !trim(text).starts_with('{')) {
    throw InputError(
        source.string() +
        R"(: a table alone is no case; add --series FILE, or name both in a JSON file: )"
        R"({"fleet": "units.csv", "series": "load.csv"})");
  }
  if (file_extension(source) == ".toml" && !trim(text).starts_with('{')) {
    throw InputError(source.string() + ": a plan is no case; run it with penstock sweep --plan");
  }
  refuse_foreign_text(text, source);
  const JsonDocument document(text, source.string());
  std::string().swap(text);
  const auto& root = root_object(document, source);
  if (is_schedule(root)) {
    throw InputError(source.string() + ": this is a schedule, not a case");
  }
  if (unit_commitment_jl::is_instance(root)) {
    return unit_commitment_jl::read(root, source.string(), options);
  }
  CaseDraft draft = read_native(root, source, options, false);
  if (!draft.tables.empty()) {
    return with_tables(std::move(draft), options);
  }
  Case problem = std::move(draft.problem);
  if (problem.step_minutes == 60) {
    round_up_lags(problem);
  }
  return problem;
}

CaseDraft draft_from_json(const std::string& text, const std::filesystem::path& source,
                          const ReadOptions& options) {
  const JsonDocument document(text, source.string());
  const auto& root = root_object(document, source);
  if (unit_commitment_jl::is_instance(root) || is_schedule(root)) {
    return {.problem = case_from_json(text, source, options), .is_whole = true};
  }
  return read_native(root, source, options, true);
}

}  // namespace penstock::io
