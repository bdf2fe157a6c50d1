#pragma once

// What a result holds for its readers' sake. It follows from the rest, and is never read back.

#include "audit/accounts.hpp"
#include "io/hdf5/result/result_layout.hpp"

namespace penstock::io::hdf5 {

// `plain` is the case, or one of its scenarios.

void put_requirements(StackWriter& arrays, const Case& plain);
void put_accounts(StackWriter& arrays, const Case& plain, const Schedule& schedule,
                  const model::Accounts& books);

/// Each bus's price as that of its island and the rest. `prefix` begins the arrays' names.
void put_price_parts(StackWriter& arrays, const std::string& prefix, const ResultLayout& layout,
                     const ShadowPrices& prices);

/// What each line and link earns by the prices at its ends. Returns the sum.
double put_congestion_rent(StackWriter& arrays, const Case& plain, const Schedule& schedule,
                           const model::Accounts& books, const ShadowPrices& prices);

}  // namespace penstock::io::hdf5
