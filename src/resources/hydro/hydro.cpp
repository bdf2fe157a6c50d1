#include "resources/hydro/hydro.hpp"

#include <algorithm>

namespace penstock::resources {
namespace {

constexpr double spent_mwh = 1e-7;  // what is left of a budget below this is rounding

}  // namespace

double allocate_budget(const HydroUnit& unit, const model::Budget& budget,
                       std::span<const double> worth, std::span<double> mw) {
  const double low = unit.minimum_mw[budget.begin];
  const double high = unit.maximum_mw[budget.begin];
  bool steady = true;
  std::vector<std::pair<double, int>> order;
  order.reserve(budget.end - budget.begin);
  for (int hour = budget.begin; hour < budget.end; ++hour) {
    steady = steady && unit.minimum_mw[hour] == low && unit.maximum_mw[hour] == high;
    order.emplace_back(-worth[hour], hour);
    mw[hour] = 0;
  }
  std::ranges::sort(order);
  double left = budget.energy_mwh;
  std::size_t used = 0;
  for (; used < order.size() && left > spent_mwh; ++used) {
    const int hour = order[used].second;
    mw[hour] = std::min(left, unit.maximum_mw[hour]);
    left -= mw[hour];
  }
  if (used == 0) {
    return -order.front().first;
  }
  // A remainder below the minimum is made up from the least valuable hours in use.
  double& last = mw[order[used - 1].second];
  for (std::size_t k = used - 1; steady && k-- > 0 && last < low;) {
    const double taken = std::min(low - last, high - low);
    mw[order[k].second] -= taken;
    last += taken;
  }
  return -order[used - 1].first;
}

double solve_hydro(const HydroUnit& unit, const Prices& prices, std::span<double> mw,
                   std::span<double> reserve_mw) {
  const int hours = static_cast<int>(mw.size());
  thread_local std::vector<double> worth;  // storage only
  worth.resize(hours);
  std::ranges::transform(prices.energy, prices.reserve, worth.begin(), std::minus());
  for (const model::Budget& budget : model::energy_budgets(unit, hours)) {
    allocate_budget(unit, budget, worth, mw);
  }
  double value = 0;
  for (int hour = 0; hour < hours; ++hour) {
    reserve_mw[hour] = unit.maximum_mw[hour] - mw[hour];
    value -= prices.energy[hour] * mw[hour] + prices.reserve[hour] * reserve_mw[hour];
  }
  return value;
}

}  // namespace penstock::resources
