#pragma once

// The columns of all tables of series, each with what it sets, in the case's units and steps.

#include <span>

#include "io/csv/series/horizon.hpp"
#include "io/csv/series/series_targets.hpp"

namespace penstock::io {

struct SeriesColumn {
  std::string place;     ///< the file and the heading, to begin a message with
  std::string scenario;  ///< empty for the case itself
  HeadingMeaning meaning;
  bool is_share = false;
  std::vector<double> values;
};

/// Weights of scenarios go to the assembly. Throws InputError with every fault found.
std::vector<SeriesColumn> series_columns(std::span<const SeriesTable> tables,
                                         const SeriesTargets& targets, Assembly& assembly);

/// By this share a number may miss a limit and still count as at it: single precision has 7 digits.
inline constexpr double limit_noise = 1e-6;

}  // namespace penstock::io
