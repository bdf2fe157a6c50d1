#include "io/csv/series/apply_series.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "io/csv/series/low_limits.hpp"
#include "io/csv/series/settings.hpp"
#include "model/buses.hpp"
#include "model/limits.hpp"
#include "model/steps.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

std::vector<double> block_sums(const std::vector<double>& by_step, double hours, double first_hours,
                               const Case& problem) {
  const auto steps = [&](double length) {
    return std::clamp(std::round(length / model::step_hours(problem)), 1.0,
                      static_cast<double>(by_step.size()));
  };
  double left = steps(first_hours > 0 ? first_hours : hours);
  std::vector<double> sums{0.0};
  for (const double amount : by_step) {
    if (left == 0) {
      sums.push_back(0);
      left = steps(hours);
    }
    sums.back() += amount;
    --left;
  }
  return sums;
}

/// One budget with a period holds for every period, and in proportion for a short one.
void repeat_budget(HydroUnit& unit, const Case& problem) {
  const double period = unit.period_hours + unit.period_fraction;
  if (period > 0 && unit.energy_mwh.size() == 1) {
    const double budget = unit.energy_mwh.front();
    const double whole = std::max(1.0, std::round(period / model::step_hours(problem)));
    unit.energy_mwh = block_sums(std::vector<double>(problem.hours, 1.0), period,
                                 unit.first_period_hours + unit.first_period_fraction, problem);
    for (double& steps : unit.energy_mwh) {
      steps = steps == whole ? budget : budget * steps / whole;
    }
  }
}

/// A forgotten column, or shares under a heading that means MW, would otherwise pass unnoticed.
void note_odd_renewable(const RenewableUnit& before, const Series& now, Assembly& assembly) {
  constexpr double sizeable_mw = 5;
  const double peak = now.values().empty() ? 0 : std::ranges::max(now.values());
  if (now.is_constant()) {
    assembly.note(fmt::format("{} has no series, so it can give {} MW in every step",
                              model::subject(before), peak));
  } else if (before.maximum_mw.is_constant() && before.maximum_mw[0] >= sizeable_mw && peak > 0 &&
             peak <= 1) {
    assembly.note(
        fmt::format("{} never exceeds {} MW of its {} MW; if its series holds shares, head it {}",
                    model::subject(before), peak, before.maximum_mw[0],
                    model::in_quotes(before.name + ".availability")));
  }
}

/// So would a forgotten column of inflows, or a misspelt name in one of a constraint's rows.
void note_idle_parts(const OwnParts& own, Assembly& assembly) {
  const auto is_always = [](const Series& series, double value) {
    return series.is_constant() && series[0] == value;
  };
  std::vector<std::string_view> dry;
  for (const Reservoir& lake : std::span(assembly.problem.reservoirs).subspan(own.reservoirs)) {
    if (is_always(lake.inflow, 0)) {
      dry.push_back(lake.name);
    }
  }
  if (!dry.empty()) {
    assembly.note(fmt::format("{} reservoir(s) have no inflow of their own, such as {}", dry.size(),
                              model::in_quotes(dry.front())));
  }
  for (const Constraint& constraint : assembly.problem.constraints) {
    if (is_always(constraint.minimum, -unlimited) && is_always(constraint.maximum, unlimited)) {
      assembly.note(model::subject(constraint) +
                    " has no minimum or maximum, so it limits nothing");
    }
  }
}

class SeriesApplier {
 public:
  SeriesApplier(std::span<const SeriesTable> tables, Assembly& assembly)
      : assembly_(assembly),
        problem_(assembly.problem),
        targets_(assembly),
        columns_(series_columns(tables, targets_, assembly)) {}

  void apply(const OwnParts& own) {
    add_implied_columns(own);
    gather_settings();
    add_means_to_base();
    for (const auto& [target, setting] : base_) {
      if (!setting.is_share_of_demand) {
        set_in_case(target, setting);
      }
    }
    if (!problem_.buses.empty() &&
        (problem_.demand_mw.empty() || sets_demand() || !own.has_buses)) {
      problem_.demand_mw = model::total_demand(problem_);
    }
    for (const auto& [target, setting] : base_) {
      if (setting.is_share_of_demand && std::ssize(problem_.demand_mw) == problem_.hours) {
        set_in_case(target, times(setting, problem_.demand_mw));
      }
    }
    settle_limits();
    add_scenarios();
  }

  bool sets_demand() const {
    return std::ranges::any_of(
        base_, [&](const auto& entry) { return targets_[entry.first].field.key == "demand"; });
  }

 private:
  bool is_set(const HeadingMeaning& meaning) const {
    return std::ranges::any_of(columns_, [&](const SeriesColumn& column) {
      return column.scenario.empty() &&
             std::ranges::count(meaning.targets, column.meaning.targets.front()) > 0;
    });
  }

  /// Products that are shares of demand, and the demand of a case that has only now got its buses.
  void add_implied_columns(const OwnParts& own) {
    for (const auto& [product, share] : assembly_.demand_shares) {
      if (const auto* amount = targets_.find(product + ".amount"); !is_set(*amount)) {
        columns_.push_back({"the amount of " + model::in_quotes(product), "", *amount, true,
                            std::vector(problem_.hours, share)});
      }
    }
    if (!own.has_buses && !problem_.buses.empty() &&
        std::ssize(problem_.demand_mw) == problem_.hours) {
      if (const auto* demand = targets_.find("demand"); !is_set(*demand)) {
        columns_.push_back({"the case's demand", "", *demand, false, problem_.demand_mw});
      }
    }
  }

  void gather_settings() {
    ByName<std::vector<const SeriesColumn*>> of_scenario;
    std::vector<std::string> order;
    for (const SeriesColumn& column : columns_) {
      if (!column.scenario.empty() && !of_scenario.contains(column.scenario)) {
        order.push_back(column.scenario);
      }
      of_scenario[column.scenario].push_back(&column);
    }
    base_ = settings_of(of_scenario[""], {}, targets_, assembly_);
    for (const auto& name : order) {
      scenarios_.emplace_back(name, settings_of(of_scenario[name], base_, targets_, assembly_));
    }
  }

  double weight_of(const std::string& scenario) const {
    const auto found = assembly_.weights.find(scenario);
    if (found == assembly_.weights.end() && !assembly_.weights.empty()) {
      throw InputError(
          fmt::format("scenario {} has no weight, though others have", model::in_quotes(scenario)));
    }
    return found == assembly_.weights.end() ? 1 : found->second;
  }

  /// A series that every scenario gives, and the case has none of, is their mean there.
  void add_means_to_base() {
    if (scenarios_.empty()) {
      return;
    }
    for (const auto& [target, first] : scenarios_.front().second) {
      const Series own = value_of(problem_, targets_[target]);
      if (base_.contains(target) || (!own.is_constant() && !own.values().empty())) {
        continue;
      }
      Setting mean{std::vector<double>(problem_.hours), first.place, first.is_share_of_demand};
      double total = 0;
      std::size_t count = 0;
      for (const auto& [name, settings] : scenarios_) {
        const auto found = settings.find(target);
        if (found != settings.end() &&
            found->second.is_share_of_demand == mean.is_share_of_demand) {
          total += weight_of(name);
          ++count;
          for (int t = 0; t < problem_.hours; ++t) {
            mean.values[t] =
                std::lerp(mean.values[t], found->second.values[t], weight_of(name) / total);
          }
        }
      }
      if (count == scenarios_.size()) {
        base_.emplace(target, std::move(mean));
      }
    }
  }

  static Setting times(Setting shares, const std::vector<double>& demand) {
    for (std::size_t t = 0; t < shares.values.size(); ++t) {
      shares.values[t] *= std::max(0.0, demand[t]);
    }
    return shares;
  }

  std::vector<double> field_values(const SeriesTarget& target,
                                   const std::vector<double>& by_step) const {
    return target.block_hours > 0
               ? block_sums(by_step, target.block_hours, target.first_block_hours, problem_)
               : by_step;
  }

  void set_in_case(std::size_t index, const Setting& setting) {
    const SeriesTarget& target = targets_[index];
    assembly_.remember(target.subject(), target.field.key, setting.place);
    if (target.field.key == "availability") {
      set_availability(problem_.storage[target.index], setting.values, setting.place);
    } else {
      set_value(problem_, target, field_values(target, setting.values));
    }
  }

  void settle_limits() {
    for (const auto& [index, setting] : base_) {
      const SeriesTarget& target = targets_[index];
      const auto settle = [&, &place = setting.place]<typename Unit>(std::vector<Unit>& units) {
        if (target.group == model::Schema<Unit>::group &&
            target.field.key == "power_output_maximum") {
          settle_low_limits(units[target.index], place, assembly_);
        }
      };
      settle(problem_.thermal);
      settle(problem_.hydro);
      settle(problem_.renewables);
    }
  }

  /// Nothing if it is the case's own.
  std::optional<std::vector<double>> scenario_demand(const Settings& settings) const {
    std::optional<std::vector<double>> demand;
    for (const auto& [index, setting] : settings) {
      const SeriesTarget& target = targets_[index];
      if (target.field.key != "demand" || std::ssize(problem_.demand_mw) != problem_.hours) {
        continue;
      }
      demand = demand.value_or(problem_.demand_mw);
      const Series own = value_of(problem_, target);
      for (int t = 0;
           t < problem_.hours && (own.is_constant() || std::ssize(own.values()) == problem_.hours);
           ++t) {
        (*demand)[t] =
            target.group.empty() ? setting.values[t] : (*demand)[t] + setting.values[t] - own[t];
      }
    }
    return demand;
  }

  void add_variations(Settings& settings, Scenario& scenario) {
    const auto demand = scenario_demand(settings);
    for (const auto& [index, setting] : base_) {
      if (demand && setting.is_share_of_demand) {
        settings.emplace(index, setting);
      }
    }
    for (auto& [index, setting] : settings) {
      const SeriesTarget& target = targets_[index];
      assembly_.remember(model::subject(scenario), "",
                         setting.place.substr(0, setting.place.rfind(": column")));
      if (setting.is_share_of_demand && std::ssize(problem_.demand_mw) == problem_.hours) {
        setting = times(std::move(setting), demand.value_or(problem_.demand_mw));
      }
      Series values = field_values(target, setting.values);
      if (values != value_of(problem_, target)) {
        scenario.variations.push_back({std::string(target.group), target.name,
                                       std::string(target.field.key), std::move(values)});
      }
    }
  }

  void add_scenarios() {
    ByName<std::size_t> known;
    for (const Scenario& scenario : problem_.scenarios) {
      known.emplace(scenario.name, known.size());
    }
    for (auto& [name, settings] : scenarios_) {
      const auto [place, is_new] = known.emplace(name, problem_.scenarios.size());
      if (is_new) {
        problem_.scenarios.push_back({name, weight_of(name), {}});
      }
      add_variations(settings, problem_.scenarios[place->second]);
    }
    std::vector<std::string> faults;
    for (const auto& [name, weight] : assembly_.weights) {
      if (const auto place = known.find(name); place != known.end()) {
        problem_.scenarios[place->second].weight = weight;
      } else {
        faults.push_back(
            fmt::format("scenario {}: weight is given, but no series is", model::in_quotes(name)));
      }
    }
    assembly_.refuse(faults, "");
  }

  Assembly& assembly_;
  Case& problem_;
  SeriesTargets targets_;
  std::vector<SeriesColumn> columns_;
  Settings base_;
  std::vector<std::pair<std::string, Settings>> scenarios_;
};

}  // namespace

void apply_series(std::span<const SeriesTable> tables, const OwnParts& own, Assembly& assembly) {
  Case& problem = assembly.problem;
  if (problem.hours < 1 || problem.hours > model::limits::hours ||
      problem.buses.size() * problem.hours > model::limits::grid_steps) {
    return;  // validation says so
  }
  for (std::size_t k = own.hydro; k < problem.hydro.size(); ++k) {
    repeat_budget(problem.hydro[k], problem);
  }
  const auto nameplates = problem.renewables;
  const bool has_demand =
      !problem.demand_mw.empty() || std::ranges::any_of(problem.buses, [](const Bus& bus) {
        return bus.demand_mw != Series(0.0);
      });
  SeriesApplier applier(tables, assembly);
  applier.apply(own);
  if (!applier.sets_demand() && !tables.empty()) {
    std::vector<std::string_view> sources;
    std::ranges::transform(
        tables, std::back_inserter(sources),
        [](const auto& table) -> std::string_view { return table.values.source; });
    if (!has_demand) {
      throw InputError(
          fmt::format("{}: no column is headed \"demand\" or \"load\"", fmt::join(sources, ", ")));
    }
    if (!own.has_buses && !problem.buses.empty()) {
      assembly.note("no series gives demand, so each bus has that of its row in every step");
    }
  }
  for (std::size_t k = own.renewables; k < nameplates.size(); ++k) {
    note_odd_renewable(nameplates[k], problem.renewables[k].maximum_mw, assembly);
  }
  note_idle_parts(own, assembly);
}

}  // namespace penstock::io
