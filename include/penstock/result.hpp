#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "penstock/schedule.hpp"

namespace penstock {

enum class Status {
  gap_reached,  ///< a schedule, proven within the gap asked for
  work_limit,   ///< a schedule; the allotted work ran out before that gap was proven
  time_limit,   ///< a schedule; the time limit came first
  interrupted,  ///< a schedule; the caller asked to stop
  infeasible,   ///< proven to have no schedule
  none_found,   ///< no schedule was found, though one may exist
};

/// $/MWh by hour.
struct Prices {
  std::vector<double> energy;
  std::vector<double> reserve;
  bool operator==(const Prices&) const = default;
};

/// One round of subproblems.
struct Iteration {
  Prices multipliers;
  double dual_value = 0;
  double step = 0;                  ///< Euclidean distance from the previous multipliers
  double demand_violation_mw = 0;   ///< Euclidean norm over the hours
  double reserve_violation_mw = 0;  ///< the same, of shortfalls only
  std::optional<double> best_cost;
  double seconds = 0;  ///< since the solve began
};

/// Where root's wall time went. The four phases add up to about the total.
struct Timing {
  double total_seconds = 0;
  double subproblem_seconds = 0;
  double communication_seconds = 0;  ///< waiting for other ranks included
  double multiplier_seconds = 0;
  double recovery_seconds = 0;
  double serial_seconds = 0;  ///< the part of the total that more ranks or threads do not shorten
  double load_imbalance = 1;  ///< the slowest rank's subproblem time over the mean
  std::int64_t bytes_per_iteration = 0;  ///< sent and received by root in a round of subproblems
  int ranks = 1;
  int threads = 1;
};

/// A limit of a line that has a price in one step.
struct BindingLimit {
  int line = 0;
  int outage = -1;  ///< the line that is lost; -1 for the intact grid
  int step = 0;
  double flow_mw = 0;  ///< in that state, from the line's `from` to its `to`
  double price = 0;    ///< $/MWh saved by one more MW of limit
  bool operator==(const BindingLimit&) const = default;
};

/// The duals of the final dispatch, with its commitment fixed, beyond energy and spinning reserve.
struct ShadowPrices {
  HourlyTable products;  ///< [product][step], $/MWh
  /// [constraint][step or block]: $ for each unit that both limits rise, per hour without a period.
  /// Positive where the minimum binds, negative where the maximum does.
  HourlyTable constraints;
  HourlyTable buses;  ///< [bus][step], $/MWh
  /// [island][step], $/MWh: the mean of its buses' prices, weighed by their positive demand.
  /// Islands are in the order of their first buses. The rest of a bus's price is congestion.
  HourlyTable islands;
  std::vector<BindingLimit> limits;  ///< by step, line and outage
  bool operator==(const ShadowPrices&) const = default;
};

/// The cost and prices within one scenario, were it to come true.
struct ScenarioResult {
  double cost = 0;
  Prices marginal_prices;
  ShadowPrices shadow_prices;
  HourlyTable hydro_water_values;
  HourlyTable reservoir_water_values;
};

/// What one part of the default method did. Its names may change between releases.
struct WorkerReport {
  std::string name;
  int steps = 0;
  double work = 0;  ///< counted, in about nanoseconds: the same on every machine
  double seconds = 0;
  double bound_gain = 0;  ///< $ by which it raised a bound that there was already
  double cost_gain = 0;   ///< the same for lowering the cost
};

struct Result {
  Status status = Status::none_found;
  std::string message;  ///< why there is no schedule, or why the search ended
  /// Present only after passing the audit; `cost` is present with it.
  std::optional<Schedule> schedule;
  std::optional<double> cost;
  std::optional<double> lower_bound;   ///< proven: never above the optimum
  Prices multipliers;                  ///< at the best dual value: approximate convex-hull prices
  Prices marginal_prices;              ///< of the final dispatch, with its commitment fixed
  HourlyTable hydro_water_values;      ///< [unit][budget], $/MWh
  HourlyTable reservoir_water_values;  ///< [reservoir][hour], $ for one more unit of water
  std::vector<Iteration> history;
  Timing timing;
  ShadowPrices shadow_prices{};
  double future_cost = 0;  ///< the part of `cost` that values the water left
  /// With scenarios, the prices above are weighted means of these, and list no limits.
  std::vector<ScenarioResult> scenarios{};
  /// By scenario, even without a schedule. `multipliers` is their weighted mean.
  std::vector<Prices> scenario_multipliers{};
  /// Schedules of the solver's own that failed the audit, and were dropped. Each is a fault in
  /// Penstock, though the result still holds.
  int rejected_schedules = 0;
  std::vector<WorkerReport> workers{};  ///< in the order of their first steps; not stored in files

  /// (cost - lower_bound) / |cost - future_cost|
  std::optional<double> gap() const {
    if (!cost || !lower_bound) {
      return std::nullopt;
    }
    const double difference = std::max(0.0, *cost - *lower_bound);
    return difference == 0 ? 0.0 : difference / std::abs(*cost - future_cost);
  }
};

}  // namespace penstock
