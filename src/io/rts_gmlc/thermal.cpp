#include "io/rts_gmlc/thermal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string_view>

#include "io/text/words.hpp"
#include "model/limits.hpp"

namespace penstock::io::rts_gmlc {
namespace {

constexpr double placeholder = 9999;

class GeneratorRow {
 public:
  GeneratorRow(const CsvTable& table, std::size_t row) : table_(table), row_(row) {}

  double operator[](std::string_view heading) const {
    return table_.number(row_, table_.column(heading));
  }
  bool has(std::string_view heading) const {
    const auto column = table_.find_column(heading);
    return column && !table_.is_blank(row_, *column);
  }
  std::string text(std::string_view heading) const {
    return std::string(table_.text(row_, table_.column(heading)));
  }

 private:
  const CsvTable& table_;
  std::size_t row_;
};

/// Heat rates are in BTU/kWh: the average up to the first point, then each segment's increment.
std::vector<CostPoint> production_curve(const GeneratorRow& row) {
  const double average_rate = row["HR_avg_0"];
  std::vector<CostPoint> curve;
  CostPoint last;
  for (int point = 0; row.has(fmt::format("Output_pct_{}", point)); ++point) {
    double mw = row[fmt::format("Output_pct_{}", point)] * row["PMax MW"];
    mw = std::round(mw * 1e4) / 1e4;  // the shares are rounded, and would miss the minimum
    const double increment = point == 0 ? 0 : row[fmt::format("HR_incr_{}", point)];
    // The nuclear unit gives no increments, which does not make its last megawatts free.
    const double rate = increment == 0 ? average_rate : increment;
    const double price = rate / 1000 * row["Fuel Price $/MMBTU"] + row["VOM"];
    last = {mw, last.cost + (mw - last.mw) * price};
    curve.push_back(last);
  }
  return curve;
}

/// A class that has ended before the unit may start again gives way to the next.
std::vector<StartupCost> startup_classes(const GeneratorRow& row) {
  std::vector<StartupCost> classes;
  for (const std::string_view name : {"Hot", "Warm", "Cold"}) {
    const double hours = row[fmt::format("Start Time {} Hr", name)];
    const double heat = row[fmt::format("Start Heat {} MBTU", name)];
    if (name != "Cold" && (hours == placeholder || heat == placeholder || heat == 0)) {
      continue;
    }
    const double wait = std::max({1.0, row["Min Down Time Hr"], hours == placeholder ? 0 : hours});
    const int lag = static_cast<int>(std::min<double>(std::ceil(wait), model::limits::hours));
    std::erase_if(classes, [&](const StartupCost& warmer) { return warmer.lag >= lag; });
    classes.push_back({lag, heat * row["Fuel Price $/MMBTU"] + row["Non Fuel Start Cost $"]});
  }
  return classes;
}

}  // namespace

ThermalUnit read_thermal_unit(const CsvTable& generators, std::size_t index) {
  const GeneratorRow row(generators, index);
  const std::string type = lower_case(row.text("Unit Type"));
  ThermalUnit unit;
  unit.name = row.text("GEN UID");
  unit.kind = type == "nuclear" ? "nuclear" : type == "ct" ? "turbine" : "steam";
  unit.fuel = row.text("Fuel");
  unit.minimum_mw = row["PMin MW"];
  unit.maximum_mw = row["PMax MW"];
  unit.production = production_curve(row);
  unit.startup = startup_classes(row);
  unit.minimum_up_hours = std::max(1.0, std::ceil(row["Min Up Time Hr"]));
  unit.minimum_down_hours = std::max(1.0, std::ceil(row["Min Down Time Hr"]));
  unit.ramp_up_mw = unit.ramp_down_mw = 60 * row["Ramp Rate MW/Min"];

  // The data have no such limits and no must-run; both follow pglib-uc's conversion.
  unit.startup_limit_mw = unit.shutdown_limit_mw = row["PMin MW"];
  unit.must_run = type == "nuclear";

  // Nor have they an initial state. This one leaves every unit free to start or stop at once.
  constexpr int week = 168;
  constexpr double slow_unit_up_hours = 8;
  unit.initially_on = unit.must_run || unit.minimum_up_hours >= slow_unit_up_hours;
  (unit.initially_on ? unit.initial_hours_on : unit.initial_hours_off) = week;
  unit.initial_mw = unit.initially_on ? row["PMin MW"] : 0;
  return unit;
}

}  // namespace penstock::io::rts_gmlc
