#pragma once

#include "io/rts_gmlc/day_ahead_series.hpp"
#include "penstock/case.hpp"

namespace penstock::io::rts_gmlc {

/// Adds the buses with their demand, the lines, each a contingency, and the DC links.
void add_network(const std::filesystem::path& folder, const CsvTable& generators,
                 DayAheadSeries& series, Case& problem);

}  // namespace penstock::io::rts_gmlc
