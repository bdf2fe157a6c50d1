#pragma once

// A case with scenarios, seen one scenario at a time. A case without any counts as one scenario.

#include <optional>
#include <string_view>
#include <vector>

#include "model/fields.hpp"

namespace penstock::model {

int scenario_count(const Case& problem);

/// The weights, scaled to add up to 1.
std::vector<double> probabilities(const Case& problem);
double probability(const Case& problem, int scenario);

/// The case as it is in one scenario: a plain case, without scenarios. `problem` must be valid.
Case scenario_case(const Case& problem, int scenario);

/// A copy of all but the scenarios, which it takes no time over.
Case without_scenarios(const Case& problem);

/// Puts a scenario's values in the place of the case's own. Throws InputError for a variation
/// that names nothing that may differ.
void apply_scenario(const Scenario& scenario, Case& plain);

/// The field under these keys of a JSON case, if scenarios may replace it.
std::optional<Field> varying_field(std::string_view group, std::string_view key);

/// Sets the field `key` of one part, or of the case. False if it is none that may differ.
template <typename Part>
bool vary(Part& part, std::string_view key, const Series& values) {
  bool found = false;
  Schema<Part>::fields([&]<typename Member>(const Field& field, Member member) {
    if (field.varies && field.key == key) {
      found = true;
      if constexpr (std::is_same_v<ValueOf<Member>, Series>) {
        set(part, member, values);
      } else if constexpr (std::is_same_v<ValueOf<Member>, std::vector<double>>) {
        const bool fills = values.is_constant() && !field.has_own_length;
        set(part, member,
            fills ? std::vector(get(part, member).size(), values[0]) : values.values());
      }
    }
  });
  return found;
}

}  // namespace penstock::model
