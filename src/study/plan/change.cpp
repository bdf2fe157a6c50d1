#include "study/plan/change.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "io/text/words.hpp"
#include "model/budgets.hpp"
#include "model/rules.hpp"
#include "study/horizon/hydro_share.hpp"

namespace penstock::study {
namespace {

bool selects(const Selection& selection, const std::string& name) {
  return selection.units.empty() || std::ranges::count(selection.units, name) > 0;
}

bool has_label(const std::string& wanted, const std::string& label) {
  return wanted.empty() || io::lower_case(wanted) == io::lower_case(label);
}

/// Calls `visit` with each unit that the change acts on.
template <class AnyCase, class Visit>
void for_each_selected(AnyCase& problem, const Change& change, const Visit& visit) {
  const Selection& selection = change.selection;
  const auto visit_all = [&](auto& units) {
    for (auto& unit : units) {
      if (selection.kind.empty() && selection.fuel.empty() && selects(selection, unit.name)) {
        visit(unit);
      }
    }
  };
  const Quantity quantity = change.quantity;
  if (quantity == Quantity::fuel_price || quantity == Quantity::ramp ||
      quantity == Quantity::outage) {
    for (auto& unit : problem.thermal) {
      if (has_label(selection.kind, unit.kind) && has_label(selection.fuel, unit.fuel) &&
          selects(selection, unit.name)) {
        visit(unit);
      }
    }
  }
  const bool named_outage = quantity == Quantity::outage && !selection.units.empty();
  if (quantity == Quantity::water || named_outage) {
    visit_all(problem.hydro);
  }
  if (quantity == Quantity::water || quantity == Quantity::inflow) {
    visit_all(problem.reservoirs);
  }
  if (quantity == Quantity::renewables || named_outage) {
    visit_all(problem.renewables);
  }
  if (quantity == Quantity::exchange_price || named_outage) {
    visit_all(problem.exchanges);
  }
}

std::vector<Period> without(const std::vector<Period>& periods, Period gap) {
  std::vector<Period> rest;
  for (const Period period : periods) {
    if (period.first < gap.first) {
      rest.push_back({period.first, std::min(period.last, gap.first - 1)});
    }
    if (period.last > gap.last) {
      rest.push_back({std::max(period.first, gap.last + 1), period.last});
    }
  }
  return rest;
}

/// Makes one change to one unit of any kind.
class UnitChanger {
 public:
  UnitChanger(const Change& change, int hours)
      : change_(change), hours_(hours), out_(change.outage_hours.value_or(Period{1, hours})) {
    out_.last = std::min(out_.last, hours);
  }

  void operator()(ThermalUnit& unit) const {
    if (is_outage()) {
      take_out(unit);
    } else if (change_.quantity == Quantity::ramp) {
      for (double* limit : {&unit.ramp_up_mw, &unit.ramp_down_mw}) {
        *limit = *limit == unlimited ? unlimited : *limit * change_.factor;
      }
    } else {
      for (CostPoint& point : unit.production) {
        point.cost *= change_.factor;
      }
      for (StartupCost& start : unit.startup) {
        start.cost *= change_.factor;
      }
    }
  }

  void operator()(HydroUnit& unit) const {
    if (is_outage()) {
      unit.minimum_mw = changed(unit.minimum_mw);
      unit.maximum_mw = changed(unit.maximum_mw);
    }
    // Budgets are used exactly, so water that the turbines cannot take has to be spilled.
    std::size_t index = 0;
    for (model::Budget budget : model::energy_budgets(unit, hours_)) {
      budget.energy_mwh *= change_.factor;
      unit.energy_mwh[index++] = nearest_usable_energy(unit, budget);
    }
  }

  void operator()(RenewableUnit& unit) const {
    unit.minimum_mw = changed(unit.minimum_mw);
    unit.maximum_mw = changed(unit.maximum_mw);
  }

  void operator()(Reservoir& lake) const { lake.inflow = changed(lake.inflow); }

  void operator()(Exchange& tie) const {
    for (Series* series : is_outage() ? std::array{&tie.import_maximum_mw, &tie.export_maximum_mw}
                                      : std::array{&tie.import_price, &tie.export_price}) {
      *series = changed(*series);
    }
  }

 private:
  bool is_outage() const { return change_.quantity == Quantity::outage; }

  Series changed(const Series& series) const {
    if (!is_outage()) {
      return scaled(series, change_.factor);
    }
    std::vector<double> values(hours_);
    for (int hour = 0; hour < hours_; ++hour) {
      values[hour] = hour + 1 >= out_.first && hour < out_.last ? 0 : series[hour];
    }
    return values;
  }

  /// An outage overrules what would keep the unit on: must-run and the state before the horizon.
  void take_out(ThermalUnit& unit) const {
    if (out_.first > out_.last) {
      return;
    }
    const int down_hours = model::whole_hours(unit.minimum_down_hours);
    if (unit.must_run) {
      unit.must_run = false;
      unit.must_run_periods = {{1, hours_}};
    }
    const int last_off = std::max(out_.last, out_.first + down_hours - 1);
    unit.must_run_periods = without(unit.must_run_periods, {out_.first, last_off});
    unit.must_not_run_periods = without(unit.must_not_run_periods, out_);
    unit.must_not_run_periods.push_back(out_);
    std::ranges::sort(unit.must_not_run_periods, {}, &Period::first);
    if (unit.initially_on && out_.first == 1) {
      unit.initially_on = false;
      unit.initial_hours_on = 0;
      unit.initial_hours_off = 1;
      unit.initial_mw = 0;
    } else if (unit.initially_on) {
      const int needed = model::whole_hours(unit.minimum_up_hours) - (out_.first - 1);
      unit.initial_hours_on = std::max(unit.initial_hours_on, needed);
    }
  }

  const Change& change_;
  int hours_;
  Period out_;
};

std::string known_labels(const Case& problem, std::string ThermalUnit::*label) {
  std::set<std::string> labels;
  for (const ThermalUnit& unit : problem.thermal) {
    labels.insert(unit.*label);
  }
  std::string list;
  for (const std::string& known : labels) {
    list += known.empty() ? "" : fmt::format("{}\"{}\"", list.empty() ? "" : ", ", known);
  }
  return list.empty() ? "none" : list;
}

}  // namespace

Series scaled(const Series& series, double factor) {
  std::vector<double> values = series.values();
  for (double& value : values) {
    value *= factor;
  }
  return series.is_constant() ? Series(values.front()) : Series(std::move(values));
}

std::vector<std::string> selected_units(const Case& problem, const Change& change) {
  std::vector<std::string> names;
  for_each_selected(problem, change, [&](const auto& unit) { names.push_back(unit.name); });
  return names;
}

std::vector<std::string> change_faults(const Case& problem, const Change& change) {
  if (change.quantity == Quantity::demand || change.quantity == Quantity::reserve) {
    return {};
  }
  const std::string lacks = fmt::format("{}: {} has no unit", change.place, problem.name);
  const auto quantity = quantity_names.at(static_cast<std::size_t>(change.quantity));
  const std::vector<std::string> found = selected_units(problem, change);
  std::vector<std::string> faults;
  for (const std::string& name : change.selection.units) {
    if (std::ranges::count(found, name) == 0) {
      Change any = change;
      any.selection.units.clear();
      faults.push_back(fmt::format("{} \"{}\" that {} applies to{}", lacks, name, quantity,
                                   io::suggestion(name, selected_units(problem, any))));
    }
  }
  if (faults.empty() && found.empty()) {
    faults.push_back(change.selection.is_everything()
                         ? fmt::format("{} that {} applies to", lacks, quantity)
                         : fmt::format("{} of that kind and fuel; its kinds are {}, its fuels {}",
                                       lacks, known_labels(problem, &ThermalUnit::kind),
                                       known_labels(problem, &ThermalUnit::fuel)));
  }
  return faults;
}

void apply_change(Case& problem, const Change& change) {
  if (change.quantity == Quantity::demand) {
    problem.demand_mw = scaled(problem.demand_mw, change.factor).values();
  } else if (change.quantity == Quantity::reserve) {
    problem.reserve_mw = scaled(problem.reserve_mw, change.factor);
  } else {
    for_each_selected(problem, change, UnitChanger(change, problem.hours));
  }
}

}  // namespace penstock::study
