#include "audit/variations.hpp"

#include <algorithm>
#include <stdexcept>

namespace penstock::model {
namespace {

/// Finds the series that variations name.
class VariedParts {
 public:
  explicit VariedParts(Case& problem) : case_(problem) {}

  void apply(const Variation& change) {
    if (change.group.empty() && change.key == "demand") {
      for (int t = 0; t < case_.hours; ++t) {
        case_.demand_mw[t] = change.values[t];
      }
    } else if (change.group == "hydro_generators" && change.key == "energy") {
      named(case_.hydro, change).energy_mwh = change.values.values();
    } else if (Series* series = series_of(change)) {
      *series = change.values;
    } else {
      throw std::logic_error("the audit does not know how a scenario varies " + change.key);
    }
  }

 private:
  /// Variations mostly come in the order of the case, so the search goes on from the last one.
  template <typename Part>
  Part& named(std::vector<Part>& parts, const Variation& change) {
    for (std::size_t tried = 0; tried < parts.size(); ++tried, ++last_) {
      if (parts[last_ %= parts.size()].name == change.name) {
        return parts[last_];
      }
    }
    throw std::logic_error("a scenario varies the unknown " + change.name);
  }

  Series* series_of(const Variation& change) {
    const auto pick = [&](std::initializer_list<std::pair<std::string_view, Series*>> by_key) {
      const auto* found = std::ranges::find_if(
          by_key, [&](const auto& entry) { return entry.first == change.key; });
      return found == by_key.end() ? nullptr : found->second;
    };
    if (change.group == "buses") {
      return pick({{"demand", &named(case_.buses, change).demand_mw}});
    }
    if (change.group == "reserve_products") {
      return pick({{"amount", &named(case_.reserve_products, change).amount_mw}});
    }
    if (change.group == "thermal_generators") {
      return pick({{"cost_factor", &named(case_.thermal, change).cost_factor}});
    }
    if (change.group == "reservoirs") {
      return pick({{"inflow", &named(case_.reservoirs, change).inflow}});
    }
    if (change.group == "renewable_generators") {
      auto& unit = named(case_.renewables, change);
      return pick({{"power_output_minimum", &unit.minimum_mw},
                   {"power_output_maximum", &unit.maximum_mw},
                   {"price", &unit.price}});
    }
    if (change.group == "exchanges") {
      auto& tie = named(case_.exchanges, change);
      return pick({{"import_maximum", &tie.import_maximum_mw},
                   {"import_price", &tie.import_price},
                   {"export_maximum", &tie.export_maximum_mw},
                   {"export_price", &tie.export_price}});
    }
    return change.group.empty() ? pick({{"reserves", &case_.reserve_mw}}) : nullptr;
  }

  Case& case_;
  std::size_t last_ = 0;
};

}  // namespace

Case with_variations(Case base, const Scenario& scenario) {
  VariedParts parts(base);
  for (const Variation& change : scenario.variations) {
    parts.apply(change);
  }
  if (!base.buses.empty()) {
    base.demand_mw.assign(base.hours, 0.0);
  }
  for (const Bus& bus : base.buses) {
    for (int t = 0; t < base.hours; ++t) {
      base.demand_mw[t] += bus.demand_mw[t];
    }
  }
  return base;
}

}  // namespace penstock::model
