#include <algorithm>
#include <numeric>

#include "generator/parts.hpp"

namespace penstock::generator {

std::vector<std::size_t> merit_order(const std::vector<ThermalUnit>& fleet) {
  std::vector<std::size_t> order(fleet.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t unit) {
    return fleet[unit].production.back().cost / fleet[unit].production.back().mw;
  });
  return order;
}

Schedule cheap_schedule(const Generated& made) {
  const Case& problem = made.problem;
  const auto order = merit_order(problem.thermal);
  Schedule cheap = made.witness;
  for (int t = 0; t < problem.hours; ++t) {
    double wanted = column_sum(made.witness.thermal_mw, t);
    const auto take = [&](double available) {
      const double mw = std::min(wanted, available);
      wanted -= mw;
      return mw;
    };
    for (std::size_t farm = 0; farm < problem.renewables.size(); ++farm) {
      cheap.renewable_mw[farm][t] = take(problem.renewables[farm].maximum_mw[t]);
    }
    for (const std::size_t unit : order) {
      const bool is_available = made.witness.thermal_on[unit][t] != 0;
      cheap.thermal_mw[unit][t] = take(is_available ? problem.thermal[unit].maximum_mw[t] : 0);
      cheap.thermal_on[unit][t] = cheap.thermal_mw[unit][t] > 0 ? 1 : 0;
    }
  }
  return cheap;
}

}  // namespace penstock::generator
