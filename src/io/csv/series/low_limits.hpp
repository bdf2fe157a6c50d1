#pragma once

// What becomes of a unit in the steps where a series leaves it less than its minimum.

#include "io/csv/assembly.hpp"

namespace penstock::io {

/// A thermal or hydro unit is off there. `place` names the column that set the maximum.
void settle_low_limits(ThermalUnit& unit, const std::string& place, Assembly& assembly);
void settle_low_limits(HydroUnit& unit, const std::string& place, Assembly& assembly);
/// A renewable's minimum comes down to the maximum.
void settle_low_limits(RenewableUnit& unit, const std::string& place, Assembly& assembly);

/// Storage is idle where its availability is 0. Throws InputError for a share between 0 and 1.
void set_availability(StorageUnit& unit, const std::vector<double>& shares,
                      const std::string& place);

}  // namespace penstock::io
