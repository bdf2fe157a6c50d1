#pragma once

#include <span>

#include "io/csv/series/horizon.hpp"

namespace penstock::io {

/// What a case had before any table was read, and is to be taken as it stands.
struct OwnParts {
  std::size_t hydro = 0;       ///< so many units have all their budgets
  std::size_t renewables = 0;  ///< so many are meant to be as they are
  std::size_t reservoirs = 0;  ///< so many have their inflows
  bool has_buses = false;
};

/// Sets the case's series from the tables, which are lined up, and adds their scenarios.
void apply_series(std::span<const SeriesTable> tables, const OwnParts& own, Assembly& assembly);

}  // namespace penstock::io
