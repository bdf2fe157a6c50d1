#pragma once

// A study's plan, as docs/studies.md describes it.

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/csv/hourly_series.hpp"
#include "study/plan/change.hpp"
#include "study/plan/uncertainty.hpp"

namespace penstock::study {

inline constexpr int plan_format_version = 3;
inline constexpr std::size_t most_members = 100'000;

/// A case file, or a fleet table with its series.
struct Source {
  std::filesystem::path path;
  std::vector<std::filesystem::path> series;  ///< empty for a case file
  io::SeriesOptions series_options;
  std::string name{};  ///< empty: after its file
};

/// A date, with or without its hour, or an hour counted from 1.
struct Moment {
  std::int64_t hour = 0;  ///< a model::ClockHour if it is dated
  bool is_dated = false;
  bool is_whole_day = false;
};

struct WindowPlan {
  std::vector<int> lengths;  ///< hours
  std::vector<Moment> starts;
  std::optional<Moment> first;
  std::optional<Moment> last;  ///< inclusive
  std::optional<int> step_hours;
  std::optional<int> count;
  bool chained = false;
  int look_ahead_hours = 0;
  std::string place;
};

/// A parameter of the study: a list of values, or a distribution to draw them from.
struct Parameter {
  enum class Form { factors, outages, each_outage, uniform, normal, outage_chance };

  std::string name;
  Change change;  ///< all but the value
  Form form = Form::factors;
  /// The factors; the ends of a uniform range; mean and deviation; or the chance of an outage.
  std::vector<double> numbers;
  std::vector<std::vector<std::string>> outages;

  bool is_sampled() const { return form >= Form::uniform; }
};

/// A [[scenario]] of the plan. Unlike a scenario of a case, it makes members of its own.
struct NamedChanges {
  std::string name;
  std::vector<Change> changes;
};

struct Plan {
  std::string text;
  std::string meaning;  ///< the text without its comments, layout and files
  std::vector<Source> sources;
  std::optional<WindowPlan> windows;
  std::vector<NamedChanges> scenarios;
  std::vector<Parameter> variations;
  std::optional<Uncertainty> uncertainty;
  bool one_at_a_time = false;
  int samples = 0;
  std::uint64_t seed = 1;
  std::optional<double> unserved_price;
  std::optional<double> surplus_price;
  std::optional<double> reserve_shortfall_price;
  std::optional<double> product_shortfall_price;
  std::optional<double> overload_price;
  std::string contingencies;  ///< "all", "none", or empty for each case's own
};

/// From UTF-8 text. Files are sought beside `path`. Throws InputError with every fault found.
Plan parse_plan(const std::string& text, const std::filesystem::path& path);

}  // namespace penstock::study
