#pragma once

// What each resource costs over the horizon, and what it would be paid at a set of prices.

#include <optional>
#include <vector>

#include "exports/unit_views.hpp"

namespace penstock::exports {

struct Payment {
  double revenue = 0;  ///< for its output and for all the reserve that it holds
  double uplift = 0;   ///< the make-whole payment: what revenue lacks to cover cost
  /// The most that it could earn at these prices under its own rules, less what it does earn.
  /// Thermal units only.
  std::optional<double> lost_opportunity;
};

struct Settlement {
  UnitView unit;
  double energy_mwh = 0;
  std::optional<double> hours_on;  ///< these two for thermal units only
  std::optional<double> starts;
  double startup_cost = 0;
  double cost = 0;  ///< start-ups included
  /// Each is absent if the result lacks those prices.
  std::optional<Payment> at_marginal_prices;
  std::optional<Payment> at_multipliers;
};

/// In the order of `unit_views`, and like them it refers to its arguments.
std::vector<Settlement> settle(const Case& problem, const Result& result,
                               const model::Accounts& accounts);

}  // namespace penstock::exports
