#include "study/horizon/window.hpp"

#include <algorithm>
#include <cmath>

#include "model/calendar.hpp"
#include "model/scenarios.hpp"
#include "study/horizon/constraint_share.hpp"
#include "study/horizon/cut.hpp"
#include "study/horizon/hydro_share.hpp"
#include "study/horizon/stores.hpp"

namespace penstock::study {
namespace {

std::vector<Period> cut_value(const std::vector<Period>& periods, Window window) {
  std::vector<Period> inside;
  for (const Period period : periods) {
    const int first = std::max(period.first - window.begin, 1);
    const int last = std::min(period.last, window.end) - window.begin;
    if (first <= last) {
      inside.push_back({first, last});
    }
  }
  return inside;
}

std::optional<Series> cut_value(const std::optional<Series>& series, Window window) {
  return series ? std::optional(slice(*series, window)) : std::nullopt;
}

template <class Value>
Value cut_value(const Value& values, Window window) {
  return slice(values, window);
}

/// Every field that runs over the steps, as the schemas declare them.
template <class Part>
void cut_series(Part& part, Window window) {
  model::Schema<Part>::fields([&]<class Member>(const model::Field& field, Member member) {
    using Value = model::ValueOf<Member>;
    if constexpr (std::is_same_v<Value, Series> || std::is_same_v<Value, std::optional<Series>> ||
                  std::is_same_v<Value, std::vector<double>> ||
                  std::is_same_v<Value, std::vector<Period>>) {
      if (!field.has_own_length) {
        model::set(part, member, cut_value(model::get(part, member), window));
      }
    }
  });
}

/// Hydro budgets do not run over the steps, and are left for `cut_hydro_budgets`.
Scenario cut_scenario(const Scenario& whole, Window window) {
  Scenario part{whole.name, whole.weight, {}};
  for (const auto& [group, name, key, values] : whole.variations) {
    const bool by_step = !model::varying_field(group, key).value().has_own_length;
    part.variations.push_back({group, name, key, by_step ? slice(values, window) : values});
  }
  return part;
}

/// It can do all that the hydro unit or reservoir can, and has water for full output throughout.
template <class Unit>
Reservoir bottomless(const Unit& unit, std::string name, double most_mw, double hours) {
  const double top = std::max(1.0, most_mw);
  Reservoir lake;
  lake.name = std::move(name);
  lake.bus = unit.bus;
  lake.turbine = {{0, 0}, {top, top}};
  lake.maximum_mw = unit.maximum_mw;
  lake.maximum_volume = lake.initial_volume = top * hours;
  lake.final_volume = 0;
  lake.reserve_offers = unit.reserve_offers;
  lake.provides_reserve = unit.provides_reserve;
  return lake;
}

/// The steps of each hydro budget, and of each block of a constraint that has no price.
std::vector<Window> hard_blocks(const Case& whole) {
  std::vector<Window> blocks;
  for (const HydroUnit& unit : whole.hydro) {
    for (const model::Budget& budget : budgets_of(unit, whole)) {
      blocks.push_back({budget.begin, budget.end});
    }
  }
  for (const Constraint& constraint : whole.constraints) {
    if (!constraint.price) {
      std::ranges::copy(blocks_of(constraint, whole), std::back_inserter(blocks));
    }
  }
  return blocks;
}

bool cuts(Window window, Window block) {
  return (block.begin < window.begin && window.begin < block.end) ||
         (block.begin < window.end && window.end < block.end);
}

}  // namespace

std::string later_start(const std::string& start, double minutes) {
  const auto first = model::parse_clock_minute(start);
  return first ? model::format_clock_minute(*first + std::llround(minutes)) : std::string();
}

Case cut_window(const Case& whole, Window window, Edges edges) {
  if (window.steps() == whole.hours) {
    return whole;
  }
  Case part = model::without_scenarios(whole);
  part.start = later_start(whole.start, window.begin * whole.step_minutes);
  part.hours = window.steps();
  cut_series(part, window);
  model::for_each_named_group(part, [&](auto& group) {
    for (auto& member : group) {
      cut_series(member, window);
    }
  });
  for (const Scenario& scenario : whole.scenarios) {
    part.scenarios.push_back(cut_scenario(scenario, window));
  }
  const Cut cut{whole, window, edges};
  cut_thermal_states(cut, part);
  cut_hydro_budgets(cut, part);
  cut_stores(cut, part);
  cut_constraints(cut, part);
  if (cut.ends_early() && (!cut.has_guide() || !part.scenarios.empty())) {
    lower_unreachable_targets(part);
  }
  return part;
}

Case first_steps(const Case& whole, const Schedule& schedule, int steps) {
  const Case guided = cut_window(whole, {0, steps}, {nullptr, &schedule});
  Case head = cut_window(whole, {0, steps});
  head.hydro = guided.hydro;
  for (std::size_t index = 0; index < head.storage.size(); ++index) {
    auto& level = head.storage[index].final_mwh;
    level = std::min(level, guided.storage[index].final_mwh);
  }
  for (std::size_t index = 0; index < head.reservoirs.size(); ++index) {
    auto& volume = head.reservoirs[index].final_volume;
    volume = std::min(volume, guided.reservoirs[index].final_volume);
  }
  for (std::size_t index = 0; index < head.constraints.size(); ++index) {
    if (!head.constraints[index].price) {
      head.constraints[index] = guided.constraints[index];
    }
  }
  return head;
}

Window with_whole_blocks(const Case& whole, Window window) {
  const std::vector<Window> blocks = hard_blocks(whole);
  for (Window before; before != window;) {
    before = window;
    for (const Window block : blocks) {
      if (cuts(window, block)) {
        window = {std::min(window.begin, block.begin), std::max(window.end, block.end)};
      }
    }
  }
  return window;
}

bool has_own_targets(const Case& whole, Window window) {
  const bool has_stores = !whole.storage.empty() || !whole.reservoirs.empty();
  return (has_stores && cuts(window, {0, whole.hours})) ||
         with_whole_blocks(whole, window) != window;
}

Case without_targets(Case window) {
  const double hours = window.hours * model::step_hours(window);
  window.constraints.clear();
  window.future_cost.clear();
  for (Scenario& scenario : window.scenarios) {
    std::erase_if(scenario.variations, [](const Variation& variation) {
      return variation.key == "energy" || variation.key == "inflow";
    });
  }
  for (StorageUnit& unit : window.storage) {
    unit.initial_mwh = unit.maximum_mwh + unit.maximum_mw * hours;
    unit.maximum_mwh = unit.initial_mwh + unit.pump_maximum_mw * hours;
    unit.final_mwh = unit.minimum_mwh;
    unit.cyclic = false;
    unit.standing_loss = 0;
    unit.step_weight = 1.0;
  }
  for (Reservoir& lake : window.reservoirs) {
    lake = bottomless(lake, lake.name, lake.turbine.back().mw, hours);
  }
  for (const HydroUnit& unit : std::exchange(window.hydro, {})) {
    window.reservoirs.push_back(bottomless(unit, unit.name + " (without a budget)",
                                           std::ranges::max(unit.maximum_mw.values()), hours));
  }
  return window;
}

}  // namespace penstock::study
