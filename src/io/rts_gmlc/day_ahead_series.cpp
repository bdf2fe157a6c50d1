#include "io/rts_gmlc/day_ahead_series.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text/text.hpp"
#include "io/text/words.hpp"
#include "penstock/error.hpp"

namespace penstock::io::rts_gmlc {
namespace {

namespace fs = std::filesystem;

/// Most files have a row for each hour. Some reserves have one for each day, with its hours across.
HourlySeries read_series_file(const fs::path& path, std::string_view object) {
  const std::string text = read_text(path);
  if (!folded(text.substr(0, text.find('\n'))).starts_with("yearmonthday123456789101112")) {
    return hourly_series(text, path.string());
  }
  const CsvTable days(text, path.string());
  std::string hours = "Year,Month,Day,Period,MW\n";
  for (std::size_t row = 0; row < days.rows(); ++row) {
    const auto cell = [&](const std::string& heading) {
      return days.number(row, days.column(heading));
    };
    const auto date = fmt::format("{},{},{}", cell("Year"), cell("Month"), cell("Day"));
    for (int hour = 1; hour <= 24; ++hour) {
      hours += fmt::format("{},{},{:.6f}\n", date, hour, cell(std::to_string(hour)));
    }
  }
  HourlySeries series = hourly_series(hours, path.string() + ", taken an hour a line");
  series.names = {std::string(object)};
  return series;
}

}  // namespace

fs::path find_in_any_case(fs::path folder, const fs::path& relative) {
  for (const fs::path& part : relative) {
    fs::path next = folder / part;
    std::error_code error;
    if (!fs::exists(next, error)) {
      for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
        if (lower_case(entry.path().filename().string()) == lower_case(part.string())) {
          next = entry.path();
        }
      }
    }
    folder = next;
  }
  return folder;
}

DayAheadSeries::DayAheadSeries(fs::path folder)
    : folder_(std::move(folder)),
      pointers_(read_csv(find_in_any_case(folder_, "timeseries_pointers.csv"))) {}

std::vector<double> DayAheadSeries::sum(std::string_view category, std::string_view parameter,
                                        const std::function<bool(std::string_view)>& wanted) {
  std::vector<double> total;
  for (std::size_t row = 0; row < pointers_.rows(); ++row) {
    if (cell(row, "Simulation") == "DAY_AHEAD" && cell(row, "Category") == category &&
        cell(row, "Parameter") == parameter && wanted(cell(row, "Object"))) {
      const std::vector<double>& values = column(row);
      total.resize(values.size());
      std::ranges::transform(total, values, total.begin(), std::plus());
    }
  }
  return total;
}

std::vector<double> DayAheadSeries::of(std::string_view category, std::string_view name,
                                       std::string_view parameter) {
  return sum(category, parameter, [&](std::string_view object) { return object == name; });
}

std::vector<double> DayAheadSeries::required(std::vector<double> series,
                                             const std::string& what) const {
  if (series.empty()) {
    throw InputError(fmt::format("{}: no DAY_AHEAD series for {}", pointers_.source(), what));
  }
  return series;
}

std::string DayAheadSeries::start() const {
  const auto& first = files_.begin()->second.first_minute;
  return first ? model::format_clock_minute(*first) : "";
}

std::string_view DayAheadSeries::cell(std::size_t row, std::string_view heading) const {
  return pointers_.text(row, pointers_.column(heading));
}

const HourlySeries& DayAheadSeries::file(std::string name, std::string_view object) {
  std::ranges::replace(name, '\\', '/');
  if (!files_.contains(name)) {
    HourlySeries series = read_series_file(find_in_any_case(folder_, name), object);
    const HourlySeries& other = files_.empty() ? series : files_.begin()->second;
    if (series.hours != other.hours || series.first_minute != other.first_minute) {
      throw InputError(fmt::format("{}: its {} hours are not the {} hours of {}", series.source,
                                   series.hours, other.hours, other.source));
    }
    files_.emplace(name, std::move(series));
  }
  return files_.at(name);
}

const std::vector<double>& DayAheadSeries::column(std::size_t row) {
  const HourlySeries& series = file(std::string(cell(row, "Data File")), cell(row, "Object"));
  const auto found = std::ranges::find(series.names, cell(row, "Object"));
  if (found == series.names.end()) {
    throw InputError(fmt::format("{}: {} has no column \"{}\"", pointers_.place(row), series.source,
                                 cell(row, "Object")));
  }
  return series.columns[found - series.names.begin()];
}

}  // namespace penstock::io::rts_gmlc
