#pragma once

// The parts that draw up the accounts, in the order in which they are called.

#include <functional>

#include "audit/accounts.hpp"
#include "audit/flows/power_flow.hpp"
#include "audit/wiring.hpp"

namespace penstock::model {

/// One scenario and its schedule, which has the right shape.
struct Evidence {
  const Case& problem;
  const Wiring& wiring;
  const Schedule& schedule;
  int threads = 1;
};

/// Calls `work(batch, first, end)` on the threads, for consecutive batches of thermal units.
void for_thermal_batches(const Evidence& given, const std::function<void(int, int, int)>& work);
int thermal_batches(const Case& problem);

void account_for_resources(const Evidence& given, Accounts& books);
/// Appends the rows of the next storage unit.
void account_for_levels(const Evidence& given, std::size_t index, Accounts& books);
void account_for_system(const Evidence& given, Accounts& books);
void account_for_lines(const Evidence& given, const flows::PowerFlow& grid, Accounts& books);

}  // namespace penstock::model
