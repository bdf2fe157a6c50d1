#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/buses.hpp"
#include "model/name_index.hpp"
#include "model/rules.hpp"
#include "model/validation/whole_checks.hpp"

namespace penstock::model {
namespace {

/// For each bus, the first bus that lines or links join it to.
std::vector<int> first_joined_buses(const Case& problem, const NameIndex& buses) {
  std::vector<int> first(problem.buses.size());
  std::iota(first.begin(), first.end(), 0);
  const auto root = [&](int bus) {
    while (first[bus] != bus) {
      bus = first[bus] = first[first[bus]];
    }
    return bus;
  };
  const auto join = [&](const auto& branches) {
    for (const auto& branch : branches) {
      const int from = root(buses.find(branch.from));
      const int to = root(buses.find(branch.to));
      first[std::max(from, to)] = std::min(from, to);
    }
  };
  join(problem.lines);
  join(problem.links);
  for (int bus = 0; bus < std::ssize(first); ++bus) {
    first[bus] = root(bus);
  }
  return first;
}

void check_supply(const Case& problem, Faults& faults) {
  const NameIndex buses(problem.buses);
  const std::vector<int> first = first_joined_buses(problem, buses);
  std::vector<bool> is_settled(first.size(), false);
  for_each_group(problem, [&](const auto& units) {
    for (const auto& unit : units) {
      is_settled[first[buses.find(unit.bus)]] = true;
    }
  });
  for (std::size_t bus = 0; bus < first.size(); ++bus) {
    if (std::ranges::min(problem.buses[bus].demand_mw.values()) < 0) {
      is_settled[first[bus]] = true;
    }
  }
  for (std::size_t bus = 0; bus < first.size() && !faults.is_full(); ++bus) {
    const double peak = std::ranges::max(problem.buses[bus].demand_mw.values());
    if (peak > tolerance && !is_settled[first[bus]]) {
      is_settled[first[bus]] = true;
      faults.add(
          "{}: demand reaches {} MW, but its island of {} bus(es) has no supply, nor a link to "
          "any; "
          "join it to the rest, or give an unserved_price",
          subject(problem.buses[bus]), peak, std::ranges::count(first, first[bus]));
    }
  }
}

}  // namespace

void check_demand_is_sum(const Series& stated, const std::vector<double>& sum,
                         FieldChecks& checks) {
  constexpr double relative_rounding = 1e-9;
  for (int t = 0; t < std::ssize(sum); ++t) {
    if (std::abs(stated[t] - sum[t]) > tolerance + relative_rounding * std::abs(sum[t])) {
      checks.fault("demand is {} in {} {}, but that of the buses adds up to {}; leave it out",
                   stated[t], checks.horizon().step_noun(), t + 1, sum[t]);
      return;
    }
  }
}

void check_grid(const Case& problem, KnownSteps horizon, Faults& faults) {
  if (problem.buses.empty()) {
    return;
  }
  FieldChecks checks(faults, horizon);
  check_demand_is_sum(problem.demand_mw, total_demand(problem), checks);
  if (!problem.unserved_price) {
    check_supply(problem, faults);
  }
}

}  // namespace penstock::model
