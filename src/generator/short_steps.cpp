#include <algorithm>

#include "generator/parts.hpp"

namespace penstock::generator {
namespace {

std::vector<double> held(const std::vector<double>& hourly, int per_hour) {
  std::vector<double> values;
  for (const double value : hourly) {
    values.insert(values.end(), per_hour, value);
  }
  return values;
}

void hold(Series& series, int per_hour) {
  if (!series.is_constant()) {
    series = held(series.values(), per_hour);
  }
}

}  // namespace

std::vector<double> interpolated(const std::vector<double>& hourly, int per_hour) {
  std::vector<double> values;
  for (std::size_t hour = 0; hour < hourly.size(); ++hour) {
    const double rise = hour + 1 < hourly.size() ? hourly[hour + 1] - hourly[hour] : 0;
    for (int step = 0; step < per_hour; ++step) {
      values.push_back(hourly[hour] + rise * step / per_hour);
    }
  }
  return values;
}

void split_hours(int per_hour, Generated& made) {
  Case& problem = made.problem;
  problem.step_minutes = 60.0 / per_hour;
  problem.hours *= per_hour;
  for (ThermalUnit& unit : problem.thermal) {
    hold(unit.maximum_mw, per_hour);
    for (Period& outage : unit.must_not_run_periods) {
      outage = {(outage.first - 1) * per_hour + 1, outage.last * per_hour};
    }
  }
  for (RenewableUnit& farm : problem.renewables) {
    std::vector<double> available = interpolated(farm.maximum_mw.values(), per_hour);
    std::ranges::transform(available, available.begin(), tenths);
    farm.maximum_mw = std::move(available);
  }
  for (Exchange& tie : problem.exchanges) {
    hold(tie.import_price, per_hour);
    hold(tie.export_price, per_hour);
  }
  for (Reservoir& lake : problem.reservoirs) {
    hold(lake.inflow, per_hour);
  }
  Schedule& witness = made.witness;
  for (HourlyTable* table :
       {&witness.hydro_mw, &witness.renewable_mw, &witness.storage_mw, &witness.exchange_mw,
        &witness.reservoir_mw, &witness.reservoir_release}) {
    for (auto& row : *table) {
      row = held(row, per_hour);
    }
  }
}

}  // namespace penstock::generator
