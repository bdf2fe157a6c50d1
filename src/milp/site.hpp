#pragma once

// What the builders of one scenario's columns and rows share.

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "milp/model.hpp"
#include "penstock/case.hpp"
#include "penstock/schedule.hpp"

namespace penstock::milp {

/// The hard rules that an elastic model may break, in order to show why there is no schedule.
enum class Rule : std::uint8_t {
  constraint_minimum,
  constraint_maximum,
  line_limit,
  product,
  volume_minimum,
  volume_maximum,
  final_volume,
  release_ramp,
  head,
  reserve,
  demand_short,
  demand_exceeded,
};

struct Place {
  Rule rule = Rule::demand_short;
  int index = 0;  ///< of the constraint, line, product, reservoir or bus
  int step = 0;   ///< or the block, of a constraint with a period
  int outage = -1;
};

struct Breach {
  Place place;
  int scenario = 0;
  Expression amount;
};

/// The rules that may be broken, and the columns that break them.
struct Elasticity {
  std::vector<Rule> rules;
  std::optional<double> price;
  std::vector<Breach> breaches;
};

struct Site {
  /// By how much the rule is broken at that place: 0 unless it is elastic.
  Expression breach(Place place) const {
    if (std::ranges::find(elasticity.rules, place.rule) == elasticity.rules.end()) {
      return {};
    }
    const Label label{"breach", place.step, static_cast<int>(elasticity.breaches.size())};
    elasticity.breaches.push_back({place, scenario, model.continuous(label, 0, unlimited, 0)});
    model.add_cost(elasticity.price.value_or(0), elasticity.breaches.back().amount);
    return elasticity.breaches.back().amount;
  }

  /// A column at a price, which starts at what `excess` does or at 0.
  Expression paid_excess(Label label, double price, const Expression& excess) const {
    Expression column = model.continuous(label, 0, unlimited, model.start_of(excess));
    model.add_cost(price, column);
    return column;
  }

  Model& model;
  Elasticity& elasticity;
  const Case& problem;  ///< plain, and in steps
  int scenario;
};

/// The position of the member with this name, which must be there.
template <class Named>
int index_by_name(const std::vector<Named>& members, std::string_view name) {
  return static_cast<int>(std::ranges::find(members, name, &Named::name) - members.begin());
}

/// An entry of a starting schedule's table, whose missing rows stand for zeros.
inline double entry_or_zero(const HourlyTable& table, std::size_t row, int step) {
  return row < table.size() && !table[row].empty() ? table[row][step] : 0;
}

}  // namespace penstock::milp
