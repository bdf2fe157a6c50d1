#pragma once

// What each resource costs over the horizon, and what it would be paid at a set of prices.

#include <algorithm>
#include <optional>
#include <vector>

#include "exports/unit_views.hpp"

namespace penstock::exports {

/// A day of the calendar, as far as the case covers it; without a `start`, 24 hours from step 1.
struct Day {
  int begin = 0;  ///< the steps that begin in it, counted from 0
  int end = 0;
};

std::vector<Day> days_of(const Case& problem);

struct DayPayment {
  double cost = 0;
  double revenue = 0;

  double uplift() const { return std::max(0.0, cost - revenue); }
};

struct Payment {
  double revenue = 0;       ///< for its output and for all the reserve that it holds
  double for_products = 0;  ///< the part of that
  double uplift = 0;        ///< the make-whole payment: what revenue lacks to cover cost
  /// The most that it could earn at these prices under its own rules, less what it does earn.
  /// Thermal units only.
  std::optional<double> lost_opportunity;
  std::vector<DayPayment> days;  ///< as `days_of` gives them

  /// The make-whole payments when no day's profit offsets another's loss.
  double daily_uplift() const;
};

struct Settlement {
  UnitView unit;
  double energy_mwh = 0;
  std::optional<double> curtailed_mwh;  ///< renewables only
  std::optional<double> hours_on;       ///< these two for thermal units only
  std::optional<double> starts;
  double startup_cost = 0;
  double shutdown_cost = 0;
  double cost = 0;  ///< start-ups and shut-downs included
  /// Each is absent if the result lacks those prices. Energy is paid at the price of its bus.
  std::optional<Payment> at_marginal_prices;
  std::optional<Payment> at_multipliers;
};

/// In the order of `unit_views`, and like them it refers to the outcome.
std::vector<Settlement> settle(const Outcome& outcome);

/// Adds to what `settle` gave. It solves each thermal unit's own problem, so it takes far longer.
void add_lost_opportunities(const Outcome& outcome, std::vector<Settlement>& settlements);

}  // namespace penstock::exports
