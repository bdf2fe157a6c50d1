#pragma once

// The totals of a result that the summary, `check` and the report share.

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "exports/outcome.hpp"

namespace penstock::exports {

struct CostPart {
  std::string_view label;
  std::string_view column;
  double model::Accounts::*total;
};

/// They add up to the operating cost.
inline constexpr std::array<CostPart, 10> cost_parts{{
    {"fuel", "fuel_cost", &model::Accounts::total_fuel_cost},
    {"start-ups", "startup_cost", &model::Accounts::total_startup_cost},
    {"shut-downs", "shutdown_cost", &model::Accounts::total_shutdown_cost},
    {"renewables", "renewable_cost", &model::Accounts::total_renewable_cost},
    {"trade", "trade_cost", &model::Accounts::total_trade_cost},
    {"shortfalls", "shortfall_cost", &model::Accounts::total_shortfall_cost},
    {"breaches", "breach_cost", &model::Accounts::total_breach_cost},
    {"overloads", "overload_cost", &model::Accounts::total_overload_cost},
    {"storage", "storage_cost", &model::Accounts::total_storage_cost},
    {"links", "link_cost", &model::Accounts::total_link_cost},
}};

/// By step. Each is empty unless the case puts a price on it.
struct Shortfalls {
  explicit Shortfalls(const Outcome& outcome);

  std::vector<double> unserved_mw;
  std::vector<double> surplus_mw;
  std::vector<double> reserve_mw;
};

/// One kind of shortfall, over the scenarios. Empty if the case puts no price on it.
struct Risk {
  std::vector<double> mean_mw;
  std::vector<double> most_mw;
  std::vector<double> chance_by_step;
  double chance = 0;  ///< that any step has some

  void add(std::span<const double> mw, double probability);
};

/// With scenarios, each number is a weighted mean unless it says otherwise.
struct Overview {
  struct Product {
    Risk shortfall;
    std::optional<double> mean_price;
  };
  struct Rule {
    double use = 0;     ///< summed over its blocks; without a period, the mean of its steps
    double breach = 0;  ///< in the same way
    std::optional<double> peak_price;  ///< the largest in size, in any scenario
  };

  /// The result must have a schedule.
  Overview(const Case& problem, const Result& result);

  std::array<double, cost_parts.size()> costs{};
  double operating_cost = 0;
  double future_cost = 0;
  std::vector<double> scenario_costs;
  Risk unserved;
  Risk surplus;
  Risk reserve;
  std::vector<Product> products;
  std::vector<Rule> constraints;
  std::optional<double> congestion_rent;
  int congested_lines = 0;                               ///< in any scenario
  std::optional<model::flows::Overload> worst_overload;  ///< likewise

 private:
  void add_markets(const Outcome& outcome);
};

/// The proven gap, unless the cost is so near zero that a share of it says nothing.
std::optional<double> telling_gap(const Result& result);

/// For a solve that stopped far from its bound, what that means and what to try. Else empty.
std::vector<std::string> advice(const Result& result, const Overview& overview);

}  // namespace penstock::exports
