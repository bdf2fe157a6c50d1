#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "model/buses.hpp"
#include "model/name_index.hpp"
#include "model/scenarios.hpp"
#include "model/validation/part_checks.hpp"
#include "model/validation/whole_checks.hpp"

namespace penstock::model {
namespace {

std::string place_of(const Variation& variation) {
  return variation.group.empty()
             ? in_quotes(variation.key)
             : fmt::format("{} of {} in {}", in_quotes(variation.key), in_quotes(variation.name),
                           in_quotes(variation.group));
}

void check_keys(const Scenario& scenario, Faults& faults) {
  std::set<std::tuple<std::string_view, std::string_view, std::string_view>> seen;
  for (const Variation& variation : scenario.variations) {
    if (!varying_field(variation.group, variation.key) ||
        (variation.group.empty() && !variation.name.empty())) {
      faults.add("{}: {} may not differ between scenarios", subject(scenario), place_of(variation));
    } else if (!seen.emplace(variation.group, variation.name, variation.key).second) {
      faults.add("{}: {} appears twice", subject(scenario), place_of(variation));
    }
  }
}

/// Only the parts that a scenario changes are copied and checked, so the work is that of reading.
template <typename Part>
void check_varied_parts(const Case& problem, const std::vector<Part>& parts, KnownSteps horizon,
                        Faults& faults) {
  const NameIndex index(parts);
  for (const Scenario& scenario : problem.scenarios) {
    std::map<int, Part> varied;
    for (const Variation& variation : scenario.variations) {
      if (variation.group != Schema<Part>::group) {
        continue;
      }
      if (const int place = index.find(variation.name); place >= 0) {
        vary(varied.try_emplace(place, parts[place]).first->second, variation.key,
             variation.values);
      } else {
        faults.add("{}: {} lists {}, but no {} has that name", subject(scenario), variation.group,
                   in_quotes(variation.name), Schema<Part>::label);
      }
    }
    for (const auto& [place, part] : varied) {
      FieldChecks checks(faults, horizon, Schema<Part>::label, part.name);
      checks.within(scenario);
      checks.check_fields(part);
      check_part(part, problem, checks);
    }
  }
}

void check_own_keys(const Scenario& scenario, KnownSteps horizon, Faults& faults) {
  FieldChecks checks(faults, horizon);
  checks.within(scenario);
  for (const Variation& variation : scenario.variations) {
    if (const auto field =
            variation.group.empty() ? varying_field("", variation.key) : std::nullopt) {
      checks.check(*field, variation.values);
    }
  }
}

void check_total_demand(const Case& problem, int s, KnownSteps horizon, Faults& faults) {
  const Scenario& scenario = problem.scenarios[s];
  const auto stated = std::ranges::find_if(scenario.variations, [](const Variation& variation) {
    return variation.group.empty() && variation.key == "demand";
  });
  if (stated != scenario.variations.end()) {
    FieldChecks checks(faults, horizon);
    checks.within(scenario);
    check_demand_is_sum(stated->values, total_demand(scenario_case(problem, s)), checks);
  }
}

}  // namespace

void check_scenarios(const Case& problem, KnownSteps horizon, Faults& faults) {
  if (problem.scenarios.empty()) {
    return;
  }
  for (const Scenario& scenario : problem.scenarios) {
    check_keys(scenario, faults);
    check_own_keys(scenario, horizon, faults);
  }
  for_each_group(problem,
                 [&](const auto& units) { check_varied_parts(problem, units, horizon, faults); });
  check_varied_parts(problem, problem.reserve_products, horizon, faults);
  check_varied_parts(problem, problem.buses, horizon, faults);
  for (int s = 0; s < scenario_count(problem) && !problem.buses.empty() && faults.empty(); ++s) {
    check_total_demand(problem, s, horizon, faults);
  }
}

}  // namespace penstock::model
