#pragma once

// The values that the columns of one scenario, or of the case itself, give to fields.

#include <map>
#include <span>

#include "io/csv/series/series_columns.hpp"

namespace penstock::io {

struct Setting {
  std::vector<double> values;  ///< by step
  std::string place;
  bool is_share_of_demand = false;
};

/// By target.
using Settings = std::map<std::size_t, Setting>;

/// `base` is what the case itself sets, for a scenario; else it is empty. The case has none of it
/// yet. Throws InputError with every fault found.
Settings settings_of(std::span<const SeriesColumn* const> columns, const Settings& base,
                     const SeriesTargets& targets, Assembly& assembly);

}  // namespace penstock::io
