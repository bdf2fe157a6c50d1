#include "study/plan/change.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "model/buses.hpp"
#include "model/outages.hpp"
#include "model/scenarios.hpp"
#include "model/steps.hpp"
#include "study/horizon/hydro_share.hpp"
#include "study/plan/selection.hpp"
#include "study/plan/uncertainty.hpp"

namespace penstock::study {
namespace {

/// Every step that the outage's hours touch.
Period steps_out(const Case& problem, const Change& change, Window member) {
  Window out = member;
  if (const auto& hours = change.outage_hours) {
    const auto step_at = [&](int hour) {
      return std::min<double>(member.end, member.begin + hour * 60.0 / problem.step_minutes);
    };
    out = {static_cast<int>(std::floor(step_at(hours->first - 1))),
           static_cast<int>(std::ceil(step_at(hours->last)))};
  }
  return {std::max(out.begin, 0) + 1, std::min(out.end, problem.hours)};
}

double mean_over(const Series& series, int begin, int end) {
  double sum = 0;
  for (int step = begin; step < end && !series.is_constant(); ++step) {
    sum += series[step];
  }
  return series.is_constant() ? series[0] : sum / (end - begin);
}

/// Makes one change to one part of any kind.
class PartChanger {
 public:
  PartChanger(const Case& problem, const Change& change, Window member)
      : problem_(problem),
        change_(change),
        is_outage_(is_outage(change.quantity)),
        out_(steps_out(problem, change, member)) {}

  void operator()(ThermalUnit& unit) const {
    const double factor = change_.factor[0];
    if (is_outage_ && out_.first <= out_.last) {
      model::take_out(unit, out_, problem_);
      unit.sudden_outages = unit.sudden_outages || change_.is_sudden;
    } else if (change_.quantity == Quantity::ramp) {
      unit.ramp_up_mw = changed(unit.ramp_up_mw)[0];
      unit.ramp_down_mw = changed(unit.ramp_down_mw)[0];
    } else if (!change_.factor.is_constant()) {
      unit.cost_factor = changed(unit.cost_factor);
    } else if (!is_outage_) {
      for (CostPoint& point : unit.production) {
        point.cost *= factor;
      }
      for (StartupCost& start : unit.startup) {
        start.cost *= factor;
      }
    }
  }

  void operator()(HydroUnit& unit) const {
    if (is_outage_) {
      change_all({&unit.minimum_mw, &unit.maximum_mw});
    }
    // Budgets are used exactly, so water that the turbines cannot take has to be spilled.
    std::size_t index = 0;
    for (model::Budget budget : budgets_of(unit, problem_)) {
      budget.energy_mwh *= mean_over(change_.factor, budget.begin, budget.end);
      unit.energy_mwh[index++] = nearest_usable_energy(unit, budget, model::step_hours(problem_));
    }
  }

  void operator()(RenewableUnit& unit) const { change_all({&unit.minimum_mw, &unit.maximum_mw}); }

  void operator()(StorageUnit& unit) const {
    if (out_.first <= out_.last) {
      model::take_out(unit, out_);
    }
  }

  /// Its water can still be spilled past the turbines.
  void operator()(Reservoir& lake) const {
    if (is_outage_ && lake.maximum_mw == Series(unlimited)) {
      lake.maximum_mw = lake.turbine.back().mw;
    }
    change_all({is_outage_ ? &lake.maximum_mw : &lake.inflow});
  }

  void operator()(Exchange& tie) const {
    is_outage_ ? change_all({&tie.import_maximum_mw, &tie.export_maximum_mw})
               : change_all({&tie.import_price, &tie.export_price});
  }

  void operator()(Bus& bus) const { change_all({&bus.demand_mw}); }
  void operator()(ReserveProduct& product) const { change_all({&product.amount_mw}); }
  void operator()(Constraint& rule) const { change_all({&rule.minimum, &rule.maximum}); }
  void operator()(Line& line) const { change_all({&line.limit_mw, &line.emergency_limit_mw}); }

  void operator()(Link& link) const {
    change_all({&link.maximum_mw});
    if (link.reverse_maximum_mw) {
      change_all({&*link.reverse_maximum_mw});
    }
  }

 private:
  void change_all(std::initializer_list<Series*> all) const {
    for (Series* series : all) {
      *series = changed(*series);
    }
  }

  Series changed(const Series& series) const {
    if (!is_outage_) {
      return scaled(series, change_.factor);
    }
    std::vector<double> values(problem_.hours);
    for (int step = 0; step < problem_.hours; ++step) {
      values[step] = step + 1 >= out_.first && step < out_.last ? 0 : series[step];
    }
    return values;
  }

  const Case& problem_;
  const Change& change_;
  bool is_outage_;
  Period out_;
};

/// Leaves the scenarios as they are.
void change_own_values(Case& problem, const Change& change, Window member) {
  if (change.quantity == Quantity::line_outage) {
    const std::vector<std::string> names = selected_units(problem, change);
    std::erase_if(problem.lines,
                  [&](const Line& line) { return std::ranges::count(names, line.name) > 0; });
    return;
  }
  for_each_selected(problem, change, PartChanger(problem, change, member));
  if (change.quantity == Quantity::demand) {
    problem.demand_mw = problem.buses.empty() ? scaled(problem.demand_mw, change.factor).values()
                                              : model::total_demand(problem);
  } else if (change.quantity == Quantity::reserve) {
    problem.reserve_mw = scaled(problem.reserve_mw, change.factor);
  }
}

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

std::string_view noun_of(Quantity quantity) {
  switch (quantity) {
    case Quantity::demand:
      return "bus";
    case Quantity::product:
      return "reserve product";
    case Quantity::constraint_limit:
      return "constraint";
    case Quantity::line_limit:
    case Quantity::line_outage:
      return "line";
    default:
      return "unit";
  }
}

/// The names that the change could have chosen.
std::vector<std::string> candidate_names(const Case& problem, Change change) {
  change.selection.units.clear();
  if (change.quantity == Quantity::outage) {
    model::for_each_named_group(problem, [&](const auto& group) {
      for (const auto& part : group) {
        change.selection.units.push_back(part.name);
      }
    });
  }
  return selected_units(problem, change);
}

}  // namespace

Series scaled(const Series& series, const Series& factor) {
  std::vector<double> values(std::max(series.values().size(), factor.values().size()));
  for (int step = 0; step < std::ssize(values); ++step) {
    values[step] = std::isinf(series[step]) ? series[step] : series[step] * factor[step];
  }
  return series.is_constant() && factor.is_constant() ? Series(values.front())
                                                      : Series(std::move(values));
}

std::vector<std::string> selected_units(const Case& problem, const Change& change) {
  std::vector<std::string> names;
  for_each_selected(problem, change, [&](const auto& part) { names.push_back(part.name); });
  return names;
}

std::vector<std::string> change_faults(const Case& problem, const Change& change) {
  if ((change.quantity == Quantity::demand || change.quantity == Quantity::reserve) &&
      change.selection.is_everything()) {
    return {};
  }
  const std::string lacks =
      fmt::format("{}: {} has no {}", change.place, problem.name, noun_of(change.quantity));
  const auto quantity = name_of(change.quantity);
  const std::vector<std::string> found = selected_units(problem, change);
  std::vector<std::string> faults;
  for (const std::string& name : change.selection.units) {
    if (std::ranges::count(found, name) == 0) {
      const bool is_line = change.quantity == Quantity::outage &&
                           std::ranges::count(problem.lines, name, &Line::name) > 0;
      faults.push_back(fmt::format("{} \"{}\" that {} applies to{}", lacks, name, quantity,
                                   is_line
                                       ? "; line_outage takes a line out"
                                       : io::suggestion(name, candidate_names(problem, change))));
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

void apply_change(Case& problem, const Change& change, Window member) {
  std::vector<Scenario> scenarios = std::exchange(problem.scenarios, {});
  const Case before = scenarios.empty() ? Case() : problem;
  change_own_values(problem, change, member);
  for (Scenario& scenario : scenarios) {
    Case plain = before;
    model::apply_scenario(scenario, plain);
    change_own_values(plain, change, member);
    scenario.variations = variations_between(problem, plain);
  }
  problem.scenarios = std::move(scenarios);
}

}  // namespace penstock::study
