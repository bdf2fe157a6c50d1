#include "methods/paper/mean_hydro.hpp"

#include <cmath>

#include "model/budgets.hpp"

namespace penstock::paper {
namespace {

constexpr double weight_of_latest = 0.04;

}  // namespace

void respect_minimum(const HydroUnit& unit, const model::Budget& budget, std::vector<double>& mw) {
  std::vector<double> rounded = mw;
  double owed_mwh = 0;
  for (int hour = budget.begin; hour < budget.end; ++hour) {
    const double low = unit.minimum_mw[hour];
    if (mw[hour] > 0 && mw[hour] < low) {
      rounded[hour] = mw[hour] + owed_mwh < low / 2 ? 0 : low;
      owed_mwh += mw[hour] - rounded[hour];
    }
  }
  const auto room_in = [&](int hour) {
    const double limit = (owed_mwh > 0 ? unit.maximum_mw : unit.minimum_mw)[hour];
    return rounded[hour] > 0 ? limit - rounded[hour] : 0;
  };
  double room_mwh = 0;
  for (int hour = budget.begin; hour < budget.end; ++hour) {
    room_mwh += room_in(hour);
  }
  if (std::abs(owed_mwh) > std::abs(room_mwh)) {
    return;
  }
  for (int hour = budget.begin; hour < budget.end; ++hour) {
    mw[hour] = rounded[hour] + (owed_mwh == 0 ? 0 : room_in(hour) * owed_mwh / room_mwh);
  }
}

void MeanHydro::add(const HourlyTable& mw) {
  if (mean_mw_.empty()) {
    mean_mw_ = mw;
  }
  for (std::size_t group = 0; group < mw.size(); ++group) {
    for (int hour = 0; hour < system_.hours; ++hour) {
      mean_mw_[group][hour] += weight_of_latest * (mw[group][hour] - mean_mw_[group][hour]);
    }
  }
}

HourlyTable MeanHydro::schedule() const {
  HourlyTable mw = mean_mw_;
  for (std::size_t group = 0; group < mw.size(); ++group) {
    const HydroUnit& unit = groups_[group].merged;
    for (const model::Budget& budget : model::energy_budgets(unit, system_.hours)) {
      respect_minimum(unit, budget, mw[group]);
    }
  }
  return mw;
}

}  // namespace penstock::paper
