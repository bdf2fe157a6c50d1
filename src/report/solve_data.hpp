#pragma once

// The parts of the data of a solve's page. Each adds its own members, or none if the case lacks
// what it is about.

#include "exports/outcome.hpp"
#include "report/page_data.hpp"
#include "report/pages.hpp"

namespace penstock::report {

void add_units(PageData& data, const exports::Outcome& outcome);
void add_markets(PageData& data, const exports::Outcome& outcome);
void add_areas(PageData& data, const exports::Outcome& outcome);
void add_grid(PageData& data, const exports::Outcome& outcome);
void add_rivers(PageData& data, const exports::Outcome& outcome);
void add_scenarios(PageData& data, const Case& problem, const Result& result);
void add_comparison(PageData& data, const io::hdf5::StoredResult& stored, const Comparison& other);

/// [unit][step]: the probability that a thermal unit is on.
HourlyTable chance_of_running(const Case& problem, const Schedule& schedule);

/// By step, the least, the 10%, 50% and 90% quantiles, and the most of the rows. Without
/// `weights`, the rows weigh the same.
void add_fan(PageData& data, const char* key, const HourlyTable& rows,
             std::span<const double> weights = {});

/// The first index, by rising value, at which the weights reach each of these rising shares.
std::vector<int> quantile_indices(std::span<const double> values, std::span<const double> weights,
                                  std::span<const double> shares);

std::vector<double> by_step(const Series& series, int steps);
/// 0, 1, ... for `PageData::list`.
std::vector<int> indices(std::size_t count);

}  // namespace penstock::report
