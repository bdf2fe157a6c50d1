#include "io/case_json.hpp"
#include "io/json_units.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

void require_known_version(JsonObject& root, const std::string& source) {
  int version = case_format_version;
  if (root.read("format_version", version) && version < 1) {
    root.reject("format_version", fmt::format("is {}, but versions begin at 1", version));
  }
  if (version > case_format_version) {
    throw InputError(
        fmt::format("{}: format_version is {}, but this Penstock reads up to {}; use a newer one",
                    source, version, case_format_version));
  }
}

}  // namespace

Case case_from_json(std::string text, const std::filesystem::path& source,
                    const ReadOptions& options) {
  const JsonDocument document(text, source.string());
  text = std::string();
  if (!document.root().is_object()) {
    throw InputError(fmt::format("{}: holds {}, but a case is a JSON object", source.string(),
                                 document.root().description()));
  }
  ReadingFaults faults;
  JsonObject root(document.root(), faults);
  require_known_version(root, source.string());
  Case problem;
  read_case_fields(root, false, problem);
  root.require(model::Schema<ThermalUnit>::group);
  read_units(root, faults, options, problem);
  root.finish();
  faults.add_case_faults(problem);
  faults.throw_if_any(source.string());
  return problem;
}

}  // namespace penstock::io
