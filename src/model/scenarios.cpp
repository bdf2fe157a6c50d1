#include "model/scenarios.hpp"

#include <algorithm>

#include "model/buses.hpp"
#include "model/name_index.hpp"
#include "penstock/error.hpp"

namespace penstock::model {
namespace {

double total_weight(const Case& problem) {
  double total = 0;
  for (const Scenario& scenario : problem.scenarios) {
    total += scenario.weight;
  }
  return total;
}

/// Returns how many variations it applied.
template <typename Part>
std::size_t vary_group(const Scenario& scenario, std::vector<Part>& parts) {
  std::optional<NameIndex> index;
  std::size_t applied = 0;
  for (const Variation& variation : scenario.variations) {
    if (variation.group == Schema<Part>::group) {
      const int place = (index ? *index : index.emplace(parts)).find(variation.name);
      applied += place >= 0 && vary(parts[place], variation.key, variation.values) ? 1 : 0;
    }
  }
  return applied;
}

}  // namespace

int scenario_count(const Case& problem) {
  return std::max(1, static_cast<int>(problem.scenarios.size()));
}

std::vector<double> probabilities(const Case& problem) {
  const double total = total_weight(problem);
  std::vector<double> shares(scenario_count(problem), 1.0);
  for (std::size_t s = 0; s < problem.scenarios.size(); ++s) {
    shares[s] = problem.scenarios[s].weight / total;
  }
  return shares;
}

double probability(const Case& problem, int scenario) {
  return problem.scenarios.empty() ? 1.0
                                   : problem.scenarios.at(scenario).weight / total_weight(problem);
}

Case scenario_case(const Case& problem, int scenario) {
  Case plain = without_scenarios(problem);
  if (!problem.scenarios.empty()) {
    apply_scenario(problem.scenarios.at(scenario), plain);
  }
  return plain;
}

Case without_scenarios(const Case& problem) {
  Case plain;
  Schema<Case>::fields([&](const Field&, auto member) { plain.*member = problem.*member; });
  for_each_named_group(plain, [&]<typename Part>(std::vector<Part>& copy) {
    for_each_named_group(problem, [&]<typename Other>(const std::vector<Other>& parts) {
      if constexpr (std::is_same_v<Part, Other> && !std::is_same_v<Part, Scenario>) {
        copy = parts;
      }
    });
  });
  return plain;
}

void apply_scenario(const Scenario& scenario, Case& plain) {
  std::size_t applied = 0;
  bool moves_a_bus = false;
  for (const Variation& variation : scenario.variations) {
    applied += variation.group.empty() && vary(plain, variation.key, variation.values) ? 1 : 0;
    moves_a_bus = moves_a_bus || variation.group == Schema<Bus>::group;
  }
  for_each_named_group(plain, [&](auto& parts) { applied += vary_group(scenario, parts); });
  if (applied != scenario.variations.size()) {
    throw InputError(subject(scenario) + " replaces a part that the case lacks, or may not vary");
  }
  if (moves_a_bus) {
    plain.demand_mw = total_demand(plain);
  }
}

std::optional<Field> varying_field(std::string_view group, std::string_view key) {
  std::optional<Field> found;
  const auto look = [&](const Field& field, auto /*member*/) {
    if (field.varies && field.key == key) {
      found = field;
    }
  };
  if (group.empty()) {
    Schema<Case>::fields(look);
  }
  static const Case kinds;
  for_each_named_group(kinds, [&]<typename Part>(const std::vector<Part>& /*parts*/) {
    if (group == Schema<Part>::group) {
      Schema<Part>::fields(look);
    }
  });
  return found;
}

}  // namespace penstock::model
