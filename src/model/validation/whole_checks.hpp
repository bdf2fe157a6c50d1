#pragma once

// The rules that tie the parts of a case to each other.

#include "model/validation/field_checks.hpp"

namespace penstock::model {

/// False if the case is too large to look at further.
bool check_size(const Case& problem, int steps, Faults& faults);

/// Every name of a bus, product, resource or reservoir is that of one in the case.
void check_references(const Case& problem, Faults& faults);

/// Every river has an end.
void check_rivers(const std::vector<Reservoir>& lakes, Faults& faults);

// These two need a case that is sound in all else.

/// The case's demand is that of its buses, and each island with demand has some supply.
void check_grid(const Case& problem, KnownSteps horizon, Faults& faults);

/// Every scenario changes only what may differ, into a case that keeps the rules.
void check_scenarios(const Case& problem, KnownSteps horizon, Faults& faults);

/// Reports the first step in which `stated` is not the sum of the buses' demand.
void check_demand_is_sum(const Series& stated, const std::vector<double>& sum, FieldChecks& checks);

}  // namespace penstock::model
