#include "study/plan/plan.hpp"

#include <fmt/format.h>
#include <glob.h>

#include <algorithm>
#include <memory>
#include <set>

#include "model/calendar.hpp"
#include "model/limits.hpp"
#include "study/plan/faults.hpp"
#include "study/plan/plan_changes.hpp"
#include "study/plan/plan_section.hpp"

namespace penstock::study {
namespace {

/// A name with wildcards stands for its matches in sorted order; any other name for itself.
std::vector<std::filesystem::path> matching_files(const std::filesystem::path& folder,
                                                  const std::string& name) {
  std::error_code ignored;
  if (name.find_first_of("*?[") == std::string::npos ||
      std::filesystem::exists(folder / name, ignored)) {
    return {folder / name};
  }
  std::string literal_folder;
  for (const char letter : folder.string()) {
    literal_folder += std::string_view("*?[\\").find(letter) == std::string::npos ? "" : "\\";
    literal_folder += letter;
  }
  glob_t matches{};
  const std::unique_ptr<glob_t, void (*)(glob_t*)> owner(&matches, globfree);
  glob((std::filesystem::path(literal_folder) / name).c_str(), GLOB_NOSORT, nullptr, &matches);
  std::vector<std::filesystem::path> files(matches.gl_pathv, matches.gl_pathv + matches.gl_pathc);
  std::ranges::sort(files);
  return files;
}

std::vector<std::filesystem::path> read_files(const PlanSection& section, std::string_view key,
                                              const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files;
  for (std::string name : section.texts(key)) {
    std::ranges::replace(name, '\\', '/');  // as written on Windows
    const auto matches = matching_files(folder, name);
    if (matches.empty()) {
      section.fault(key, fmt::format("has \"{}\", which matches no file", name));
    }
    files.insert(files.end(), matches.begin(), matches.end());
    if (files.size() > most_members) {
      section.fault(key, fmt::format("names more than {} files", most_members));
      break;
    }
  }
  return files;
}

Source read_history(const PlanSection& history, const std::filesystem::path& folder) {
  history.require({"fleet", "series"});
  const auto fleets = read_files(history, "fleet", folder);
  if (fleets.size() > 1) {
    history.fault("fleet", "must name one table");
  }
  Source source{
      fleets.empty() ? folder : fleets.front(), read_files(history, "series", folder), {}};
  for (const std::string_view key : io::SeriesOptions::keys) {
    try {
      if (const TomlValue* value = history.find(key)) {
        source.series_options.set(key, value->text);
      }
    } catch (const InputError& error) {
      history.fault(error.what());
    }
  }
  return source;
}

std::vector<Moment> read_moments(const PlanSection& section, std::string_view key) {
  std::vector<Moment> moments;
  for (const TomlValue* item : section.items(key)) {
    if (item->kind == TomlValue::Kind::number) {
      if (const auto hour = section.as_number(key, *item, {1, model::limits::hours, true})) {
        moments.push_back({static_cast<std::int64_t>(*hour), false, false});
      }
    } else if (const auto hour = model::parse_clock_hour(item->text)) {
      moments.push_back({*hour, true, item->text.size() == std::string_view("YYYY-MM-DD").size()});
    } else {
      section.fault(key, fmt::format("must be a date such as 2020-07-06, a full hour such as "
                                     "2020-07-06T18:00:00, or an hour's number, not \"{}\"",
                                     item->text));
    }
  }
  return moments;
}

std::optional<Moment> read_moment(const PlanSection& section, std::string_view key) {
  const auto moments = read_moments(section, key);
  if (moments.size() > 1) {
    section.fault(key, "must be one date or hour; \"starts\" takes a list");
  }
  return moments.empty() ? std::nullopt : std::optional(moments.front());
}

WindowPlan read_windows(const PlanSection& section) {
  constexpr int longest = model::limits::hours;
  WindowPlan windows;
  windows.place = section.place();
  section.require({"hours"});
  for (const double length : section.numbers("hours", {1, longest, true})) {
    windows.lengths.push_back(static_cast<int>(length));
  }
  if (std::set(windows.lengths.begin(), windows.lengths.end()).size() != windows.lengths.size()) {
    section.fault("hours", "has the same length twice");
  }
  windows.starts = read_moments(section, "starts");
  windows.first = read_moment(section, "first");
  windows.last = read_moment(section, "last");
  windows.step_hours = section.whole_number("step_hours", 1, longest);
  windows.count = section.whole_number("count", 1, static_cast<int>(most_members));
  windows.chained = section.flag("chain");
  if (section.has("starts")) {
    section.forbid({"first", "last", "step_hours", "count"}, "cannot stand beside \"starts\"");
  }
  if (windows.chained) {
    section.forbid({"starts", "step_hours"}, "does not apply to a chain, whose windows adjoin");
    windows.look_ahead_hours = section.whole_number("look_ahead_hours", 0, longest).value_or(24);
  } else {
    section.forbid({"look_ahead_hours"}, "needs chain = true");
  }
  return windows;
}

/// A newer plan has keys that this version does not know, so this comes before any other check.
void refuse_newer_plan(const TomlValue& document, const std::string& source) {
  const auto version = std::ranges::find(document.items, "format_version", &TomlValue::key);
  if (version != document.items.end() && version->number > plan_format_version) {
    throw InputError(fmt::format("{}: plan format {} is newer than this Penstock, which reads {}",
                                 source, version->text, plan_format_version));
  }
}

}  // namespace

Plan parse_plan(const std::string& text, const std::filesystem::path& path) {
  TomlValue document = parse_toml(text, path.string());
  refuse_newer_plan(document, path.string());
  std::vector<std::string> faults;
  const PlanSection top(document,
                        {"format_version", "cases", "combine", "history", "windows", "scenario",
                         "vary", "samples", "prices", "uncertainty", "contingencies"},
                        path.string(), faults);
  top.whole_number("format_version", 1, plan_format_version);
  Plan plan;
  plan.text = text;
  for (auto& file : read_files(top, "cases", path.parent_path())) {
    plan.sources.push_back({std::move(file), {}, {}});
  }
  if (const auto history =
          top.section("history", {"fleet", "series", "date_order", "daylight_saving",
                                  "fill_gaps_hours", "time_zone", "step_minutes"})) {
    plan.sources.push_back(read_history(*history, path.parent_path()));
  }
  if (const auto windows = top.section("windows", {"hours", "starts", "first", "last", "step_hours",
                                                   "count", "chain", "look_ahead_hours"})) {
    plan.windows = read_windows(*windows);
  }
  if (const auto prices = top.section("prices", {"unserved", "surplus", "reserve_shortfall",
                                                 "product_shortfall", "overload"})) {
    plan.unserved_price = prices->number("unserved");
    plan.surplus_price = prices->number("surplus");
    plan.reserve_shortfall_price = prices->number("reserve_shortfall");
    plan.product_shortfall_price = prices->number("product_shortfall");
    plan.overload_price = prices->number("overload");
  }
  if (const auto choice = top.text("contingencies")) {
    if (*choice != "all" && *choice != "none") {
      top.fault("contingencies", fmt::format(R"(must be "all" or "none", not "{}")", *choice));
    }
    plan.contingencies = *choice;
  }
  read_plan_changes(top, plan);
  refuse_faults(faults);

  // Cases are recognised by their content, wherever they lie.
  std::erase_if(document.items, [](const TomlValue& item) {
    return item.key == "cases" || item.key == "history" || item.key == "format_version";
  });
  plan.meaning = document.items.empty() ? "" : canonical_text(document);
  return plan;
}

}  // namespace penstock::study
