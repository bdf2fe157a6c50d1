#include "io/hdf5/result/schedule_groups.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "io/hdf5/columns.hpp"
#include "io/hdf5/result/derived_arrays.hpp"
#include "model/format_version.hpp"
#include "model/power_tables.hpp"
#include "model/scenarios.hpp"
#include "model/storage.hpp"

namespace penstock::io::hdf5 {
namespace {

// Each `for_each_` below calls `visit(place, values)`, and serves for writing and for reading.

/// The tables that a schedule has for every part of their kind.
template <class AnySchedule, class Visit>
void for_each_decision(const Case& problem, AnySchedule& schedule, Visit visit) {
  model::for_each_power_table(
      problem, schedule, [&]<class Unit>(const std::vector<Unit>& /*units*/, auto& power) {
        visit({std::string(model::Schema<Unit>::short_group), "power", {"unit", "hour"}, "MW"},
              power);
      });
  visit({"reservoir", "release", {"unit", "hour"}, "water/h"}, schedule.reservoir_release);
  visit({"pump", "flow", {"unit", "hour"}, "water/h"}, schedule.pump_flow);
  visit({"link", "flow", {"link", "hour"}, "MW"}, schedule.link_mw);
}

template <class AnySchedule, class Visit>
void for_each_bus_slack(AnySchedule& schedule, Visit visit) {
  visit({"bus", "unserved", {"bus", "hour"}, "MW"}, schedule.bus_unserved_mw);
  visit({"bus", "surplus", {"bus", "hour"}, "MW"}, schedule.bus_surplus_mw);
}

/// `Priced` is a Result or a ScenarioResult.
template <class Priced, class Visit>
void for_each_price(const std::string& prefix, Priced& priced, Visit visit) {
  auto& shadow = priced.shadow_prices;
  const std::string price = prefix + "price";
  const std::string water_value = prefix + "water_value";
  visit({"", prefix + "energy_price", {"hour"}, "$/MWh"}, priced.marginal_prices.energy);
  visit({"", prefix + "reserve_price", {"hour"}, "$/MWh"}, priced.marginal_prices.reserve);
  visit({"hydro", water_value, {"unit", "budget"}, "$/MWh"}, priced.hydro_water_values);
  visit({"reservoir", water_value, {"unit", "hour"}, "$/water"}, priced.reservoir_water_values);
  visit({"product", price, {"product", "hour"}, "$/MWh"}, shadow.products);
  visit({"constraint", price, {"constraint", "block"}, "$"}, shadow.constraints);
  visit({"bus", price, {"bus", "hour"}, "$/MWh"}, shadow.buses);
  visit({"bus", prefix + "island_price", {"island", "hour"}, "$/MWh"}, shadow.islands);
}

template <class AnyPrices, class Visit>
void for_each_multiplier(const std::string& prefix, AnyPrices& multipliers, Visit visit) {
  visit({"", prefix + "energy_multiplier", {"hour"}, "$/MWh"}, multipliers.energy);
  visit({"", prefix + "reserve_multiplier", {"hour"}, "$/MWh"}, multipliers.reserve);
}

ArrayPlace commitment_place() { return {"thermal", "on", {"unit", "hour"}}; }
ArrayPlace fill_place() { return {"storage", "fill", {"unit", "hour"}, "1"}; }
ArrayPlace holding_place() { return {"holding", "power", {"holding", "hour"}, "MW"}; }

/// Prices are the scenarios' weighted means; each one's own have this before their names.
constexpr const char* scenario_prefix = "scenario_";

struct CostPart {
  const char* name;
  double model::Accounts::*total;
  int first_version;
};
constexpr std::array<CostPart, 11> cost_parts = {{
    {"fuel_cost", &model::Accounts::total_fuel_cost, 1},
    {"startup_cost", &model::Accounts::total_startup_cost, 1},
    {"trade_cost", &model::Accounts::total_trade_cost, 1},
    {"shortfall_cost", &model::Accounts::total_shortfall_cost, 1},
    {"shutdown_cost", &model::Accounts::total_shutdown_cost, 2},
    {"renewable_cost", &model::Accounts::total_renewable_cost, 2},
    {"breach_cost", &model::Accounts::total_breach_cost, 2},
    {"overload_cost", &model::Accounts::total_overload_cost, 2},
    {"storage_cost", &model::Accounts::total_storage_cost, 2},
    {"link_cost", &model::Accounts::total_link_cost, 2},
    {"future_cost", &model::Accounts::future_cost, 2},
}};

auto putting_into(StackWriter& arrays) {
  return [&arrays](const ArrayPlace& place, const auto& values) { arrays.put(place, values); };
}

auto taking_from(StackReader& arrays) {
  return [&arrays](const ArrayPlace& place, auto& values) { arrays.take(place, values); };
}

bool is_all_zero(const std::vector<double>& row) {
  return std::ranges::all_of(row, [](double value) { return value == 0; });
}

class GroupsWriter {
 public:
  GroupsWriter(const Group& root, const Case& problem, const Result& result)
      : root_(root),
        case_(problem),
        result_(result),
        version_(model::format_version(problem)),
        layout_(ResultLayout::create(root, problem, result)),
        layers_(layout_.groups(), problem.scenarios.size()) {}

  void write() {
    if (case_.scenarios.empty()) {
      put_layer(case_, result_.schedule ? &*result_.schedule : nullptr, result_.shadow_prices);
    }
    for (std::size_t s = 0; s < case_.scenarios.size(); ++s) {
      put_scenario(s);
    }
    layers_.write();
    StackWriter means(layout_.groups(), 0);
    put_prices(means, "", result_);
    for_each_multiplier("", result_.multipliers, putting_into(means));
    means.write();
    write_totals();
    write_binding_limits(root_, case_, result_);
  }

 private:
  template <class Priced>
  void put_prices(StackWriter& arrays, const std::string& prefix, const Priced& priced) const {
    for_each_price(prefix, priced, [&](const ArrayPlace& place, const auto& values) {
      if (layout_.groups().contains(place.group)) {
        arrays.put(place, values);
      }
    });
    if (layout_.groups().contains("bus")) {
      put_price_parts(arrays, prefix, layout_, priced.shadow_prices);
    }
  }

  void put_scenario(std::size_t s) {
    layers_.begin_layer(s);
    const ScenarioResult unpriced;
    const ScenarioResult& own = s < result_.scenarios.size() ? result_.scenarios[s] : unpriced;
    put_layer(model::scenario_case(case_, static_cast<int>(s)),
              result_.schedule ? &result_.schedule->scenarios.at(s) : nullptr, own.shadow_prices);
    put_prices(layers_, scenario_prefix, own);
    if (s < result_.scenario_multipliers.size()) {
      for_each_multiplier(scenario_prefix, result_.scenario_multipliers[s], putting_into(layers_));
    }
  }

  void put_layer(const Case& plain, const Schedule* schedule, const ShadowPrices& prices) {
    put_requirements(layers_, plain);
    if (schedule == nullptr) {
      return;
    }
    put_schedule(*schedule);
    const model::Accounts books = model::accounts(plain, *schedule);
    put_accounts(layers_, plain, *schedule, books);
    for (const auto& [name, total, first_version] : cost_parts) {
      if (first_version <= version_) {
        totals_[name].push_back(books.*total);
      }
    }
    if (version_ > 1) {
      totals_["operating_cost"].push_back(books.operating_cost());
    }
    if (!plain.buses.empty() && !prices.buses.empty()) {
      totals_["congestion_rent"].push_back(
          put_congestion_rent(layers_, plain, *schedule, books, prices));
    }
  }

  void put_schedule(const Schedule& schedule) {
    const std::vector<double> zeros(case_.hours);
    layers_.put_flags(commitment_place(), schedule.thermal_on);
    for_each_decision(case_, schedule, putting_into(layers_));
    model::for_each_slack(schedule, [&](const char* name, const std::vector<double>& mw) {
      layers_.put({"", name, {"hour"}, "MW"}, mw);
    });
    for_each_bus_slack(schedule, [&](const ArrayPlace& place, HourlyTable rows) {
      std::ranges::replace(rows, std::vector<double>(), zeros);
      layers_.put(place, rows);
    });
    if (HourlyTable fills = schedule.storage_fill; !fills.empty()) {
      std::ranges::replace(fills, std::vector<double>(), std::vector(case_.hours, std::nan("")));
      layers_.put(fill_place(), fills);
    }
    const auto& holdings = layout_.holdings();
    HourlyTable rows(holdings.size(), zeros);
    for (const auto& [kind, resource, product, mw] : schedule.reserves) {
      rows[std::ranges::lower_bound(holdings, Holding{kind, resource, product}) -
           holdings.begin()] = mw;
    }
    layers_.put(holding_place(), rows);
  }

  void write_totals() {
    const std::vector<double> shares = model::probabilities(case_);
    for (const auto& [name, values] : totals_) {
      if (values.size() != shares.size()) {
        continue;  // a rent, where only some scenarios have prices
      }
      root_.set_number(name, std::inner_product(shares.begin(), shares.end(), values.begin(), 0.0));
      if (!case_.scenarios.empty()) {
        root_.write(scenario_prefix + name, values, {"scenario"}, "$");
      }
    }
    if (case_.step_minutes != 60) {
      root_.set_number("step_minutes", case_.step_minutes);
    }
    if (!case_.scenarios.empty()) {
      root_.write("probability", shares, {"scenario"}, "1");
    }
    if (!result_.scenarios.empty()) {
      ColumnWriter(root_, result_.scenarios, "scenario")
          .field("scenario_cost", &ScenarioResult::cost, "$");
    }
  }

  const Group& root_;
  const Case& case_;
  const Result& result_;
  int version_;
  ResultLayout layout_;
  StackWriter layers_;
  std::map<std::string, std::vector<double>> totals_;  // by scenario
};

void take_schedule(StackReader& arrays, const ResultLayout& layout, const Case& problem,
                   Schedule& schedule) {
  for (const auto& row : arrays.require(commitment_place())) {
    if (std::ranges::any_of(row, [](double flag) { return flag != 0 && flag != 1; })) {
      layout.groups().at("thermal")->refuse("on", "must hold 0 or 1");
    }
    schedule.thermal_on.emplace_back(row.begin(), row.end());
  }
  for_each_decision(problem, schedule, [&](const ArrayPlace& place, HourlyTable& rows) {
    rows = arrays.require(place);
  });
  if (std::ranges::any_of(problem.storage, model::states_level)) {
    schedule.storage_fill = model::stated_rows(problem, arrays.require(fill_place()));
  }
  model::for_each_slack(schedule, [&](const char* name, std::vector<double>& mw) {
    arrays.take({"", name, {"hour"}}, mw);
  });
  for_each_bus_slack(schedule, [&](const ArrayPlace& place, HourlyTable& rows) {
    arrays.take(place, rows);
    std::ranges::replace_if(rows, is_all_zero, std::vector<double>());
  });
  HourlyTable held = arrays.require(holding_place());
  for (std::size_t row = 0; row < held.size(); ++row) {
    if (const auto [kind, resource, product] = layout.holdings()[row]; !is_all_zero(held[row])) {
      schedule.reserves.push_back({kind, resource, product, std::move(held[row])});
    }
  }
}

template <class Priced>
void take_prices(StackReader& arrays, const std::string& prefix, const Case& problem,
                 Priced& priced) {
  for_each_price(prefix, priced, taking_from(arrays));
  for (std::size_t unit = 0; unit < priced.hydro_water_values.size(); ++unit) {
    priced.hydro_water_values[unit].resize(problem.hydro[unit].energy_mwh.size(), std::nan(""));
  }
  for (auto& row : priced.shadow_prices.constraints) {
    row = without_padding(std::move(row));
  }
}

}  // namespace

void write_schedule_groups(const Group& group, const Case& problem, const Result& result) {
  GroupsWriter(group, problem, result).write();
}

void read_schedule_groups(const Group& group, const Case& problem, Result& result) {
  const auto layout = ResultLayout::open(group, problem, result.schedule.has_value());
  StackReader means(layout.groups(), 0);
  take_prices(means, "", problem, result);
  for_each_multiplier("", result.multipliers, taking_from(means));
  const std::size_t scenarios = problem.scenarios.size();
  if (scenarios == 0 && result.schedule) {
    take_schedule(means, layout, problem, *result.schedule);
  }
  if (scenarios > 0 && group.has("scenario_cost")) {
    result.scenarios.resize(scenarios);
    ColumnReader(group, result.scenarios, "scenario").field("scenario_cost", &ScenarioResult::cost);
  }
  StackReader layers(layout.groups(), scenarios);
  for (std::size_t s = 0; s < scenarios; ++s) {
    layers.begin_layer(s);
    if (result.schedule) {
      take_schedule(layers, layout, problem, result.schedule->scenarios.emplace_back());
    }
    if (!result.scenarios.empty()) {
      take_prices(layers, scenario_prefix, problem, result.scenarios[s]);
    }
    if (group.has("scenario_energy_multiplier")) {
      for_each_multiplier(scenario_prefix, result.scenario_multipliers.emplace_back(),
                          taking_from(layers));
    }
  }
  read_binding_limits(group, problem, result);
}

}  // namespace penstock::io::hdf5
