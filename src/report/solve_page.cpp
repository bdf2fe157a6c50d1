#include <algorithm>
#include <array>
#include <cmath>

#include "exports/overview.hpp"
#include "model/names.hpp"
#include "model/scenarios.hpp"
#include "report/pages.hpp"
#include "report/solve_data.hpp"
#include "study/horizon/rolling.hpp"

namespace penstock::report {
namespace {

void add_prices(PageData& data, const char* key, const Prices& prices) {
  data.object(key, [&] { data.hourly("energy", prices.energy).hourly("reserve", prices.reserve); });
}

void add_overview(PageData& data, const Result& result, const exports::Overview& overview) {
  data.list("costs", indices(overview.costs.size()), [&](int k) {
    data.text("label", exports::cost_parts[k].label).number("cost", overview.costs[k]);
  });
  data.number("operatingCost", overview.operating_cost).number("futureCost", overview.future_cost);
  data.number("rent", overview.congestion_rent);
  data.list("advice", exports::advice(result, overview),
            [&](const std::string& line) { data.text("text", line); });
  const std::array risks = {std::pair{"Unserved energy", &overview.unserved},
                            std::pair{"Surplus", &overview.surplus},
                            std::pair{"Reserve shortfall", &overview.reserve}};
  data.list("risks", risks, [&](const auto& risk) {
    data.text("name", risk.first).number("chance", risk.second->chance);
    data.hourly("byStep", risk.second->chance_by_step).hourly("mean", risk.second->mean_mw);
  });
}

void add_outcome(PageData& data, const exports::Outcome& outcome) {
  const Case& problem = outcome.problem;
  data.text("scenario", outcome.scenario).hourly("demand", problem.demand_mw);
  data.hourly("requiredReserve", by_step(problem.reserve_mw, problem.hours));
  add_prices(data, "marginal", outcome.priced.marginal_prices);
  add_prices(data, "multipliers", outcome.multipliers);
  if (outcome.schedule != nullptr) {
    add_units(data, outcome);
    add_markets(data, outcome);
    add_areas(data, outcome);
    add_grid(data, outcome);
    add_rivers(data, outcome);
  }
}

/// The hours of least, middle and greatest demand.
std::vector<int> telling_hours(const Case& problem) {
  std::vector<int> hours = indices(problem.hours);
  std::stable_sort(hours.begin(), hours.end(),
                   [&](int a, int b) { return problem.demand_mw[a] < problem.demand_mw[b]; });
  return {hours.front(), hours[hours.size() / 2], hours.back()};
}

void add_history(PageData& data, const io::hdf5::StoredResult& stored) {
  const std::vector<Iteration>& history = stored.result.history;
  std::size_t k = 0;
  data.list("history", history, [&](const Iteration& round) {
    data.number("iteration", stored.iterations[k++]).number("dual", round.dual_value);
    data.number("cost", round.best_cost).number("step", round.step);
  });
  data.list("traces", telling_hours(stored.problem), [&](int hour) {
    std::vector<double> values;
    for (const Iteration& round : history) {
      values.push_back(round.multipliers.energy.empty() ? NAN : round.multipliers.energy[hour]);
    }
    data.number("hour", hour + 1).hourly("values", values);
  });
}

}  // namespace

std::string solve_page(const io::hdf5::StoredResult& stored, const std::string& title,
                       const Comparison* against, std::optional<double> hm3_in_water_unit) {
  const Case& problem = stored.problem;
  const Result& result = stored.result;
  PageData data(title);
  data.number("stepMinutes", problem.step_minutes)
      .text("start", problem.start)
      .text("version", stored.program_version);
  data.text("method", model::name_of(stored.options.method));
  data.text("status", study::is_stitched(result) ? "stitched" : model::name_of(result.status));
  data.text("message", result.message);
  data.number("cost", result.cost)
      .number("bound", result.lower_bound)
      .number("gap", exports::telling_gap(result));
  data.number("seconds", result.timing.total_seconds);
  data.number("ranks", result.timing.ranks).number("threads", result.timing.threads);
  data.number("hm3InWaterUnit", hm3_in_water_unit);
  int shown = 0;  // the scenario of the median cost
  if (result.schedule) {
    const exports::Overview overview(problem, result);
    add_overview(data, result, overview);
    add_scenarios(data, problem, result);
    shown =
        quantile_indices(overview.scenario_costs, model::probabilities(problem), std::array{0.5})
            .front();
  }
  exports::for_each_outcome(
      problem, result, exports::Lines::included,
      [&](const exports::Outcome& outcome) { add_outcome(data, outcome); }, shown);
  if (against != nullptr) {
    add_comparison(data, stored, *against);
  }
  add_history(data, stored);
  return data.finish({"steps.js", "heatmap.js", "commitment.js", "supply.js", "prices.js",
                      "markets.js", "layout.js", "network.js", "grid.js", "rivers.js",
                      "scenarios.js", "solve.js"});
}

}  // namespace penstock::report
