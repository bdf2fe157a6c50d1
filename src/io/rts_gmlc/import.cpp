#include "io/rts_gmlc/import.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "io/csv/hourly_series.hpp"
#include "io/rts_gmlc/thermal.hpp"
#include "io/text/words.hpp"
#include "model/validate.hpp"
#include "penstock/error.hpp"

namespace penstock::io::rts_gmlc {
namespace {

namespace fs = std::filesystem;

/// The pointer file says HYDRO/ for the folder Hydro/, so letter case cannot count.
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

fs::path source_folder(const fs::path& folder) {
  for (const char* place : {"gen.csv", "SourceData/gen.csv", "RTS_Data/SourceData/gen.csv"}) {
    std::error_code error;
    if (const fs::path file = find_in_any_case(folder, place); fs::exists(file, error)) {
      return file.parent_path();
    }
  }
  throw InputError(
      fmt::format("{}: is a folder, but not that of RTS-GMLC, which holds SourceData/gen.csv",
                  folder.string()));
}

/// The day-ahead series that timeseries_pointers.csv leads to. They are in MW as they stand.
class DayAheadSeries {
 public:
  explicit DayAheadSeries(fs::path folder)
      : folder_(std::move(folder)),
        pointers_(read_csv(find_in_any_case(folder_, "timeseries_pointers.csv"))) {}

  /// The sum over the objects of a category whose names pass `wanted`; empty if there are none.
  std::vector<double> sum(std::string_view category, std::string_view parameter,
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

  std::vector<double> of_unit(const std::string& name, std::string_view parameter) {
    return sum("Generator", parameter, [&](std::string_view object) { return object == name; });
  }

  /// Refuses an empty series.
  std::vector<double> required(std::vector<double> series, const std::string& what) const {
    if (series.empty()) {
      throw InputError(fmt::format("{}: no DAY_AHEAD series for {}", pointers_.source(), what));
    }
    return series;
  }

  /// Of all the series read so far.
  std::string start() const {
    const auto& first = files_.begin()->second.start;
    return first ? model::format_clock_hour(*first) : "";
  }

 private:
  std::string_view cell(std::size_t row, std::string_view heading) const {
    return pointers_.text(row, pointers_.column(heading));
  }

  const HourlySeries& file(std::string name) {
    std::ranges::replace(name, '\\', '/');
    if (!files_.contains(name)) {
      HourlySeries series = read_hourly_series(find_in_any_case(folder_, name));
      const HourlySeries& other = files_.empty() ? series : files_.begin()->second;
      if (series.hours != other.hours || series.start != other.start) {
        throw InputError(fmt::format("{}: its {} hours are not the {} hours of {}", series.source,
                                     series.hours, other.hours, other.source));
      }
      files_.emplace(name, std::move(series));
    }
    return files_.at(name);
  }

  const std::vector<double>& column(std::size_t row) {
    const HourlySeries& series = file(std::string(cell(row, "Data File")));
    const auto found = std::ranges::find(series.names, cell(row, "Object"));
    if (found == series.names.end()) {
      throw InputError(fmt::format("{}: {} has no column \"{}\"", pointers_.place(row),
                                   series.source, cell(row, "Object")));
    }
    return series.columns[found - series.names.begin()];
  }

  fs::path folder_;
  CsvTable pointers_;
  std::map<std::string, HourlySeries> files_;
};

/// The published output of each day becomes its budget, as far as the unit's rating allows.
HydroUnit budgeted_hydro(const std::string& name, double minimum_mw, double maximum_mw,
                         const std::vector<double>& output_mw) {
  constexpr std::ptrdiff_t day = 24;
  HydroUnit unit{name, minimum_mw, maximum_mw, {}, day, 0};
  for (auto first = output_mw.begin(); first != output_mw.end();) {
    const auto hours = std::min(day, output_mw.end() - first);
    unit.energy_mwh.push_back(std::min(std::accumulate(first, first + hours, 0.0),
                                       maximum_mw * static_cast<double>(hours)));
    first += hours;
  }
  return unit;
}

/// Returns the names of the units that are left out.
std::vector<std::string> add_units(const CsvTable& table, DayAheadSeries& series, Case& problem) {
  const std::set<std::string> thermal_types{"ct", "cc", "steam", "nuclear"};
  const std::set<std::string> renewable_types{"wind", "pv", "rtpv"};
  const std::set<std::string> other_types{"csp", "storage", "sync_cond"};
  std::vector<std::string> left_out;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string name(table.text(row, table.column("GEN UID")));
    const std::string type = lower_case(table.text(row, table.column("Unit Type")));
    const auto available = [&] { return series.required(series.of_unit(name, "PMax MW"), name); };
    if (thermal_types.contains(type)) {
      problem.thermal.push_back(read_thermal_unit(table, row));
    } else if (type == "hydro" || type == "ror") {
      problem.hydro.push_back(budgeted_hydro(name, table.number(row, table.column("PMin MW")),
                                             table.number(row, table.column("PMax MW")),
                                             available()));
    } else if (renewable_types.contains(type)) {
      const auto least = series.of_unit(name, "PMin MW");
      problem.renewables.push_back({name, least.empty() ? Series() : Series(least), available()});
    } else if (other_types.contains(type)) {
      left_out.push_back(name);
    } else {
      throw InputError(fmt::format("{}: unknown unit type \"{}\"",
                                   table.place(row, table.column("Unit Type")), type));
    }
  }
  return left_out;
}

}  // namespace

Case read_folder(const fs::path& folder, const ReadOptions& options) {
  const fs::path source = source_folder(folder);
  DayAheadSeries series(source);
  Case problem;
  problem.name = "rts-gmlc";
  problem.demand_mw = series.required(
      series.sum("Area", "MW Load", [](std::string_view) { return true; }), "the load");
  problem.reserve_mw = series.required(
      series.sum("Reserve", "Requirement",
                 [](std::string_view product) { return product.starts_with("Spin_Up"); }),
      "spinning reserve");
  problem.hours = static_cast<int>(problem.demand_mw.size());
  problem.start = series.start();
  const auto left_out = add_units(read_csv(find_in_any_case(source, "gen.csv")), series, problem);
  model::validate(problem, folder.string());
  if (options.on_note) {
    options.on_note(fmt::format(
        "{}: left out are the network, reserve areas, regulation and flexibility reserves, "
        "real-time series, outage rates{}{}",
        folder.string(), left_out.empty() ? "" : ", and the units ", fmt::join(left_out, ", ")));
  }
  return problem;
}

}  // namespace penstock::io::rts_gmlc
