#include "primal/dispatch/holding.hpp"

#include <algorithm>
#include <tuple>

namespace penstock::primal {
namespace {

/// The lightest burdens are left free, and of equal ones the largest capacities. Calls
/// `visit(index, capacity_mw)` for each of the others.
void for_each_held(const resources::System& system, int room, const auto& visit) {
  std::vector<std::tuple<int, double, int>> order;
  for (int index = 0; index < std::ssize(system.resources); ++index) {
    double mw = 0;
    for (const resources::Reach& reach : system.resources[index]->reach()) {
      mw += std::ranges::max(reach.high_mw.values());
    }
    order.emplace_back(system.resources[index]->burden(), -mw, index);
  }
  std::ranges::sort(order);
  for (const auto& [burden, minus_mw, index] : order) {
    if (burden <= room) {
      room -= burden;
    } else {
      visit(index, -minus_mw);
    }
  }
}

}  // namespace

Held hold(const resources::System& system, const Prices& prices, std::vector<resources::Plan> means,
          int room) {
  Held held(system.resources.size());
  std::vector<double> owed_mw(system.hours);
  for_each_held(system, room, [&](int index, double) {
    if (index < std::ssize(means) && !means[index].empty()) {
      held[index] = system.resources[index]->rounded(std::move(means[index]), prices, owed_mw);
    }
  });
  return held;
}

double held_mw(const resources::System& system) {
  double sum = 0;
  for_each_held(system, free_burden, [&](int, double mw) { sum += mw; });
  return sum;
}

}  // namespace penstock::primal
