#include "exports/congestion.hpp"

#include <cmath>

namespace penstock::exports {

namespace {

/// `arriving` is the share of `mw` that reaches `to`.
std::optional<double> rent_of_transfer(const Outcome& outcome, int from, int to, int step,
                                       double mw, double arriving) {
  const HourlyTable& prices = outcome.priced.shadow_prices.buses;
  if (prices.empty()) {
    return std::nullopt;
  }
  return mw * (arriving * prices[to][step] - prices[from][step]) * outcome.step_hours();
}

}  // namespace

std::optional<double> rent_between(const Outcome& outcome, int from, int to, int step, double mw) {
  return rent_of_transfer(outcome, from, to, step, mw, 1);
}

std::optional<double> rent_of_link(const Outcome& outcome, std::size_t link, int step) {
  const auto [from, to] = outcome.wiring.links[link];
  return rent_of_transfer(outcome, from, to, step, outcome.schedule->link_mw[link][step],
                          outcome.problem.links[link].efficiency[step]);
}

double rent_of(const Outcome& outcome, const BindingLimit& limit) {
  return std::abs(limit.flow_mw) * limit.price * outcome.step_hours();
}

std::optional<double> total_rent(const Outcome& outcome) {
  const HourlyTable& prices = outcome.priced.shadow_prices.buses;
  if (prices.empty() || outcome.schedule == nullptr) {
    return std::nullopt;
  }
  double rent = 0;
  for (int t = 0; t < outcome.problem.hours; ++t) {
    for (std::size_t bus = 0; bus < prices.size(); ++bus) {
      rent -= outcome.accounts.injection_mw[bus][t] * prices[bus][t] * outcome.step_hours();
    }
    for (std::size_t i = 0; i < outcome.wiring.links.size(); ++i) {
      rent += rent_of_link(outcome, i, t).value_or(0);
    }
  }
  return rent;
}

double limit_mw(const Case& problem, const BindingLimit& limit) {
  const Line& line = problem.lines[limit.line];
  return (limit.outage < 0 ? line.limit_mw : line.emergency_limit_mw)[limit.step];
}

}  // namespace penstock::exports
