#include <algorithm>
#include <numeric>

#include "exports/overview.hpp"
#include "exports/settlement.hpp"
#include "model/scenarios.hpp"
#include "report/solve_data.hpp"

namespace penstock::report {
namespace {

/// How a thermal unit fares at each scenario's marginal prices.
struct Fortune {
  double mean_profit = 0;
  double least_profit = unlimited;
  double most_profit = -unlimited;
  double chance_of_loss = 0;
};

struct Spread {
  explicit Spread(const Case& problem) : fortunes(problem.thermal.size()) {}

  void add(const exports::Outcome& outcome) {
    std::vector<double>& load = net_load.emplace_back(outcome.problem.demand_mw);
    for (const RenewableUnit& unit : outcome.problem.renewables) {
      for (int t = 0; t < outcome.problem.hours; ++t) {
        load[t] -= unit.maximum_mw[t];
      }
    }
    prices.push_back(outcome.priced.marginal_prices.energy);
    costs.push_back(outcome.accounts.total_cost());
    const std::vector<double> mw = exports::Shortfalls(outcome).unserved_mw;
    unserved_mwh.push_back(std::accumulate(mw.begin(), mw.end(), 0.0) * outcome.step_hours());
    const std::vector<exports::Settlement> units = exports::settle(outcome);
    for (std::size_t i = 0; i < fortunes.size() && units[i].at_marginal_prices; ++i) {
      constexpr double cent = 0.01;
      const double profit = units[i].at_marginal_prices->revenue - units[i].cost;
      Fortune& fortune = fortunes[i];
      fortune.mean_profit += outcome.probability * profit;
      fortune.least_profit = std::min(fortune.least_profit, profit);
      fortune.most_profit = std::max(fortune.most_profit, profit);
      fortune.chance_of_loss += profit < -cent ? outcome.probability : 0;
    }
  }

  HourlyTable net_load;
  HourlyTable prices;
  std::vector<double> costs;
  std::vector<double> unserved_mwh;
  std::vector<Fortune> fortunes;
};

}  // namespace

void add_scenarios(PageData& data, const Case& problem, const Result& result) {
  if (problem.scenarios.empty()) {
    return;
  }
  Spread spread(problem);
  exports::for_each_outcome(problem, result, exports::Lines::if_overloaded,
                            [&](const exports::Outcome& outcome) { spread.add(outcome); });
  const std::vector<double> probabilities = model::probabilities(problem);
  const HourlyTable chance = chance_of_running(problem, result.schedule.value());
  data.object("uncertainty", [&] {
    add_fan(data, "netLoad", spread.net_load, probabilities);
    add_fan(data, "price", spread.prices, probabilities);
    data.list("scenarios", indices(probabilities.size()), [&](int s) {
      data.text("name", problem.scenarios[s].name).number("probability", probabilities[s]);
      data.number("cost", spread.costs[s]).number("unserved", spread.unserved_mwh[s]);
    });
    data.list("units", indices(problem.thermal.size()), [&](int i) {
      const Fortune& fortune = spread.fortunes[i];
      data.text("name", problem.thermal[i].name).hourly("chance", chance[i]);
      data.number("fastStart", problem.thermal[i].fast_start ? 1 : 0);
      data.number("meanProfit", fortune.mean_profit).number("chanceOfLoss", fortune.chance_of_loss);
      data.number("leastProfit", fortune.least_profit).number("mostProfit", fortune.most_profit);
    });
  });
}

}  // namespace penstock::report
