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

  /// (cost - lower_bound) / |cost|
  std::optional<double> gap() const {
    if (!cost || !lower_bound) {
      return std::nullopt;
    }
    const double difference = std::max(0.0, *cost - *lower_bound);
    return difference == 0 ? 0.0 : difference / std::abs(*cost);
  }
};

}  // namespace penstock
