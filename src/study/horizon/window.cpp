#include "study/horizon/window.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>

#include "model/budgets.hpp"
#include "model/calendar.hpp"
#include "model/rules.hpp"
#include "study/horizon/hydro_share.hpp"

namespace penstock::study {
namespace {

void cut_series(std::initializer_list<Series*> all, Window window) {
  for (Series* series : all) {
    if (!series->is_constant()) {
      *series = slice(series->values(), window);
    }
  }
}

std::vector<Period> cut_periods(const std::vector<Period>& periods, Window window) {
  std::vector<Period> inside;
  for (const Period period : periods) {
    const int first = std::max(period.first - window.begin, 1);
    const int last = std::min(period.last, window.end) - window.begin;
    if (first <= last) {
      inside.push_back({first, last});
    }
  }
  return inside;
}

/// The long case's initial state was not written for this window's hours, so it gives way to them.
void fit_initial_state(ThermalUnit& unit) {
  const auto first_of = [](const std::vector<Period>& periods) {
    return periods.empty() ? 0 : std::ranges::min(periods, {}, &Period::first).first;
  };
  const int first_off = first_of(unit.must_not_run_periods);
  const int first_on = unit.must_run ? 1 : first_of(unit.must_run_periods);
  const int up_hours = model::whole_hours(unit.minimum_up_hours);
  const int down_hours = model::whole_hours(unit.minimum_down_hours);
  if (unit.initially_on && first_off == 1) {
    unit.initially_on = false;
    unit.initial_hours_on = 0;
    unit.initial_hours_off = down_hours;
    unit.initial_mw = 0;
  } else if (unit.initially_on) {
    unit.initial_mw = std::clamp(unit.initial_mw, unit.minimum_mw[0], unit.maximum_mw[0]);
    if (first_off > 0) {
      unit.initial_hours_on = std::max(unit.initial_hours_on, up_hours - first_off + 1);
    }
  } else if (first_on > 0) {
    unit.initial_hours_off = std::max(unit.initial_hours_off, down_hours - first_on + 1);
  }
}

void cut_thermal(ThermalUnit& unit, Window window) {
  cut_series({&unit.minimum_mw, &unit.maximum_mw}, window);
  unit.must_run_periods = cut_periods(unit.must_run_periods, window);
  unit.must_not_run_periods = cut_periods(unit.must_not_run_periods, window);
  if (window.begin > 0) {
    fit_initial_state(unit);
  }
}

void cut_hydro(HydroUnit& unit, int hours, Window window) {
  std::vector<double> energies;
  int first_hours = 0;
  for (model::Budget budget : model::energy_budgets(unit, hours)) {
    if (budget.end <= window.begin || budget.begin >= window.end) {
      continue;
    }
    budget.energy_mwh -= energy_before(unit, budget, window.begin);
    budget.begin = std::max(budget.begin, window.begin);
    energies.push_back(std::max(0.0, energy_before(unit, budget, window.end)));
    first_hours = first_hours > 0 ? first_hours : budget.end - budget.begin;
  }
  if (energies.size() == 1 && unit.period_hours != window.hours()) {
    unit.period_hours = 0;
  }
  const bool regular = energies.size() == 1 || first_hours == unit.period_hours;
  unit.first_period_hours = regular ? 0 : first_hours;
  unit.energy_mwh = std::move(energies);
  cut_series({&unit.minimum_mw, &unit.maximum_mw}, window);
}

void cut_stock(double& initial, std::optional<double>& least_final, int hours, Window window) {
  const double first = initial;
  const double last = least_final.value_or(first);
  initial = std::lerp(first, last, static_cast<double>(window.begin) / hours);
  least_final = std::lerp(first, last, static_cast<double>(window.end) / hours);
}

}  // namespace

std::string later_start(const std::string& start, int hours) {
  const auto first = model::parse_clock_hour(start);
  return first ? model::format_clock_hour(*first + hours) : std::string();
}

Case cut_window(const Case& whole, Window window) {
  Case part = whole;
  if (window.hours() == whole.hours) {
    return part;
  }
  part.start = later_start(whole.start, window.begin);
  part.hours = window.hours();
  part.demand_mw = slice(whole.demand_mw, window);
  cut_series({&part.reserve_mw}, window);
  for (auto* price : {&part.unserved_price, &part.surplus_price, &part.reserve_shortfall_price}) {
    if (*price) {
      cut_series({&**price}, window);
    }
  }
  for (ThermalUnit& unit : part.thermal) {
    cut_thermal(unit, window);
  }
  for (HydroUnit& unit : part.hydro) {
    cut_hydro(unit, whole.hours, window);
  }
  for (RenewableUnit& unit : part.renewables) {
    cut_series({&unit.minimum_mw, &unit.maximum_mw}, window);
  }
  for (StorageUnit& unit : part.storage) {
    cut_stock(unit.initial_mwh, unit.final_mwh, whole.hours, window);
  }
  for (Exchange& tie : part.exchanges) {
    cut_series(
        {&tie.import_maximum_mw, &tie.import_price, &tie.export_maximum_mw, &tie.export_price},
        window);
  }
  for (Reservoir& lake : part.reservoirs) {
    cut_series({&lake.inflow}, window);
    cut_stock(lake.initial_volume, lake.final_volume, whole.hours, window);
  }
  return part;
}

}  // namespace penstock::study
