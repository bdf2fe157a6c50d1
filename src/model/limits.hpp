#pragma once

// The largest inputs that are accepted; docs/formats.md lists them.

#include <cstddef>

namespace penstock::model::limits {

inline constexpr int hours = 200'000;          ///< steps, whatever their length
inline constexpr std::size_t units = 200'000;  ///< of all kinds together
inline constexpr std::size_t unit_hours = 200'000'000;
inline constexpr double shortest_step_minutes = 1;
inline constexpr double longest_step_minutes = 7 * 24 * 60;
inline constexpr std::size_t buses = 100'000;
inline constexpr std::size_t branches = 200'000;        ///< lines and links together
inline constexpr std::size_t grid_steps = 200'000'000;  ///< buses and branches, times the steps
/// Lines with an emergency limit, times the outages: each pair is looked at in every step.
inline constexpr std::size_t outage_pairs = 2'500'000'000;
inline constexpr std::size_t reserve_products = 1'000;
inline constexpr std::size_t constraints = 100'000;
/// The offers, terms and head planes of all parts together, times the steps.
inline constexpr std::size_t entry_steps = 200'000'000;
inline constexpr std::size_t future_cuts = 100'000;
inline constexpr std::size_t scenarios = 10'000;
inline constexpr std::size_t scenario_unit_steps = 200'000'000;
inline constexpr std::size_t curve_points = 1'000;  ///< and head planes of one reservoir
inline constexpr std::size_t name_bytes = 1'000;
inline constexpr int duration_hours = 1'000'000'000;  ///< lags, minimum times, hours on or off
inline constexpr double magnitude = 1e15;             ///< of any number
inline constexpr std::size_t file_bytes = std::size_t{256} << 20U;  ///< packed or unpacked
inline constexpr int nesting = 32;
inline constexpr std::size_t table_rows = 1'000'000;
inline constexpr std::size_t values = 30'000'000;  ///< in one JSON file, or cells in one table

}  // namespace penstock::model::limits
