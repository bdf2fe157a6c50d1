#include "io/rts_gmlc/import.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "io/rts_gmlc/day_ahead_series.hpp"
#include "io/rts_gmlc/network.hpp"
#include "io/rts_gmlc/products.hpp"
#include "io/rts_gmlc/thermal.hpp"
#include "io/text/words.hpp"
#include "model/validate.hpp"
#include "penstock/error.hpp"

namespace penstock::io::rts_gmlc {
namespace {

namespace fs = std::filesystem;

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
    const auto available = [&] {
      return series.required(series.of("Generator", name, "PMax MW"), name);
    };
    if (thermal_types.contains(type)) {
      problem.thermal.push_back(read_thermal_unit(table, row));
    } else if (type == "hydro" || type == "ror") {
      problem.hydro.push_back(budgeted_hydro(name, table.number(row, table.column("PMin MW")),
                                             table.number(row, table.column("PMax MW")),
                                             available()));
    } else if (renewable_types.contains(type)) {
      const auto least = series.of("Generator", name, "PMin MW");
      problem.renewables.push_back({name, least.empty() ? Series() : Series(least), available()});
      if (const auto fuel = table.find_column("Fuel")) {
        problem.renewables.back().fuel = table.text(row, *fuel);
      }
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
  const CsvTable generators = read_csv(find_in_any_case(source, "gen.csv"));
  const auto left_out = add_units(generators, series, problem);
  if (options.with_products) {
    add_products(source, generators, series, problem);
  }
  if (options.with_network) {
    add_network(source, generators, series, problem);
  }
  model::validate(problem, folder.string());
  options.note(fmt::format(
      "{}: left out are {}{}real-time series, outage rates{}{}", folder.string(),
      options.with_network ? "" : "the network, ",
      options.with_products ? "" : "reserve areas, regulation and flexibility reserves, ",
      left_out.empty() ? "" : ", and the units ", fmt::join(left_out, ", ")));
  return problem;
}

}  // namespace penstock::io::rts_gmlc
