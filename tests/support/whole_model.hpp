#pragma once

// The stored case that has every key of format version 2, and a result for it.

#include "io/case_file.hpp"
#include "penstock/result.hpp"
#include "support/files.hpp"

namespace penstock::test {

inline Case whole_model_case() { return io::read_case(source_path("tests/io/case-v2.json")); }

/// Every table is filled, with numbers that differ from each other; they keep no rule.
inline Result whole_model_result(const Case& problem) {
  double next = 0;
  const auto row = [&](std::size_t length = 4) {
    std::vector<double> values(length);
    for (double& value : values) {
      value = next += 0.125;
    }
    return values;
  };
  const auto table = [&](std::size_t rows) {
    HourlyTable values;
    while (values.size() < rows) {
      values.push_back(row());
    }
    return values;
  };
  const auto schedule = [&](int product) {
    const auto unserved = row();
    return Schedule{.thermal_on = {{1, 1, 1, 1}, {0, 1, 0, 0}},
                    .thermal_mw = table(2),
                    .hydro_mw = table(1),
                    .renewable_mw = table(1),
                    .storage_mw = table(1),
                    .exchange_mw = table(1),
                    .reservoir_mw = table(2),
                    .reservoir_release = table(2),
                    .unserved_mw = unserved,
                    .surplus_mw = {},
                    .reserve_shortfall_mw = {},
                    .reserves = {{ResourceKind::thermal, 0, product, row()},
                                 {ResourceKind::storage, 0, 0, row()}},
                    .link_mw = table(1),
                    .bus_unserved_mw = {{}, unserved, {}, {}},
                    .pump_flow = table(1),
                    .storage_fill = {{0.25, 0.5, 1, 0.75}}};
  };
  const auto set_prices = [&](auto& priced, std::vector<BindingLimit> limits) {
    priced.marginal_prices = {row(), row()};
    priced.hydro_water_values = {row(2)};
    priced.reservoir_water_values = table(2);
    priced.shadow_prices = {
        table(2), {row(1), row(2), row()}, table(4), table(2), std::move(limits)};
  };
  const std::vector<BindingLimit> limits = {{1, -1, 0, -30, 7}, {0, 2, 3, 60, 2.5}};
  Result result;
  result.status = Status::work_limit;
  result.cost = 5000;
  result.lower_bound = 4000;
  result.multipliers = {row(), row()};
  result.schedule = problem.scenarios.empty() ? schedule(1) : Schedule();
  set_prices(result, problem.scenarios.empty() ? limits : std::vector<BindingLimit>());
  for (int s = 0; s < std::ssize(problem.scenarios); ++s) {
    result.schedule->scenarios.push_back(schedule(s));
    result.scenario_multipliers.push_back({row(), row()});
    set_prices(result.scenarios.emplace_back(), {limits.at(s)});
    result.scenarios.back().cost = row(1)[0];
  }
  return result;
}

}  // namespace penstock::test
