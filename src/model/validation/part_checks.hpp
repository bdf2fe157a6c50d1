#pragma once

// The rules that tie the fields of one part to each other.

#include "model/validation/field_checks.hpp"

namespace penstock::model {

void check_part(const ThermalUnit& unit, const Case& problem, FieldChecks& checks);
void check_part(const HydroUnit& unit, const Case& problem, FieldChecks& checks);
void check_part(const RenewableUnit& unit, const Case& problem, FieldChecks& checks);
void check_part(const StorageUnit& unit, const Case& problem, FieldChecks& checks);
void check_part(const Exchange& tie, const Case& problem, FieldChecks& checks);
void check_part(const Reservoir& lake, const Case& problem, FieldChecks& checks);
void check_part(const Pump& pump, const Case& problem, FieldChecks& checks);
void check_part(const Line& line, const Case& problem, FieldChecks& checks);
void check_part(const Link& link, const Case& problem, FieldChecks& checks);
void check_part(const Constraint& constraint, const Case& problem, FieldChecks& checks);

/// The other parts have no such rules.
template <typename Part>
void check_part(const Part& /*part*/, const Case& /*problem*/, FieldChecks& /*checks*/) {}

}  // namespace penstock::model
