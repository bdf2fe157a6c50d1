#pragma once

// The pieces of a synthetic case. Each `add_` also gives its units their rows of the witness.

#include <vector>

#include "generator/generate.hpp"
#include "generator/random.hpp"

namespace penstock::generator {

/// Demand by hour as a share of the year's peak, from a Monday in January.
std::vector<double> load_shape(int hours, Random random);

/// Units that are all off in hour 0.
std::vector<ThermalUnit> thermal_fleet(const Recipe& recipe, Random random);

void add_hydro(const Recipe& recipe, Random random, Generated& made);
void add_wind(const Recipe& recipe, Random random, Generated& made);
void add_rivers(const Recipe& recipe, Random random, Generated& made);
void add_storage(const Recipe& recipe, Random random, Generated& made);
void add_ties(const Recipe& recipe, const std::vector<double>& load, Random random,
              Generated& made);

double column_sum(const HourlyTable& table, int step);

/// Turns every hour into `per_hour` steps, before the thermal units have their rows of the witness.
void split_hours(int per_hour, Generated& made);
std::vector<double> interpolated(const std::vector<double>& hourly, int per_hour);

/// The most that a scenario's inflows differ from the case's, as a share.
inline constexpr double inflow_spread = 0.15;

void add_heads(const Recipe& recipe, Random random, Generated& made);
void add_pumps(const Recipe& recipe, Random random, Generated& made);
void add_future_cost(const Recipe& recipe, Random random, Generated& made);
/// The releases at which every lake passes on at once whatever reaches it.
HourlyTable passing_releases(const Case& problem);

// The rest need the whole witness.

/// The units by their cost for a MWh at full output.
std::vector<std::size_t> merit_order(const std::vector<ThermalUnit>& fleet);

/// The witness with wind and thermal units loaded in merit order, whatever rule that breaks. A
/// limit that the witness keeps and this schedule breaks is feasible, and likely to bind.
Schedule cheap_schedule(const Generated& made);

void add_products(const Recipe& recipe, Generated& made);
void add_constraints(const Recipe& recipe, const Schedule& cheap, Generated& made);
void add_grid(const Recipe& recipe, const Schedule& cheap, Random random, Generated& made);
void add_scenarios(const Recipe& recipe, Random random, Generated& made);

}  // namespace penstock::generator
