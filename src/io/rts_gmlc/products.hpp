#pragma once

#include "io/rts_gmlc/day_ahead_series.hpp"
#include "penstock/case.hpp"

namespace penstock::io::rts_gmlc {

/// Puts the products of reserves.csv, with their offers, in the place of the one summed reserve.
void add_products(const std::filesystem::path& folder, const CsvTable& generators,
                  DayAheadSeries& series, Case& problem);

}  // namespace penstock::io::rts_gmlc
