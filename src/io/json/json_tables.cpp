#include "io/json/json_tables.hpp"

#include "penstock/error.hpp"

namespace penstock::io {
namespace {

/// One text, or a list of them.
std::vector<std::string> read_texts(JsonObject& object, std::string_view key) {
  std::vector<std::string> texts;
  if (const auto* value = object.find(key); value != nullptr && value->is_list()) {
    for (const auto& text : *value) {
      object.convert(key, text, texts.emplace_back());
    }
  } else if (value != nullptr) {
    object.convert(key, *value, texts.emplace_back());
  }
  std::erase(texts, "");
  return texts;
}

void read_series_option(JsonObject& root, std::string_view key, SeriesOptions& options) {
  try {
    if (const auto* value = root.find(key)) {
      options.set(key, value->is_text() ? value->text() : value->description());
    }
  } catch (const InputError& error) {
    root.reject(key, std::string_view(error.what()).substr(key.size() + 1));
  }
}

}  // namespace

void read_table_names(JsonObject& root, const std::filesystem::path& folder, CaseDraft& draft) {
  const auto read_kind = [&](JsonObject& object, std::string_view kind) {
    for (const auto& name : read_texts(object, kind)) {
      draft.add_table(kind, folder / name);
    }
  };
  read_kind(root, "fleet");
  read_kind(root, "series");
  if (const auto* tables = root.find("tables"); tables != nullptr && tables->is_object()) {
    auto object = root.inner(*tables, "tables");
    std::ranges::for_each(part_table_kinds, [&](auto kind) { read_kind(object, kind); });
    std::ranges::for_each(series_table_kinds, [&](auto kind) { read_kind(object, kind); });
    object.finish();
  } else if (tables != nullptr) {
    root.expected("tables", *tables, R"(an object such as {"lines": "lines.csv"})");
  }
  for (const auto key : SeriesOptions::keys) {
    if (key != "step_minutes") {
      read_series_option(root, key, draft.series_options);
    }
  }
}

void read_draft_keys(JsonObject& root, CaseDraft& draft) {
  if (const auto* step = root.find("step_minutes"); step != nullptr && step->is_number()) {
    read_series_option(root, "step_minutes", draft.series_options);
  }
  const auto* outages = root.find("contingencies");
  draft.all_contingencies = outages != nullptr && outages->text() == "all";
  if (!draft.all_contingencies) {
    draft.contingencies = read_texts(root, "contingencies");
  }
}

}  // namespace penstock::io
