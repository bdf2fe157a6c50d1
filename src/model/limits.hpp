#pragma once

// The largest inputs that are accepted; docs/formats.md lists them.

#include <cstddef>

namespace penstock::model::limits {

inline constexpr int hours = 200'000;
inline constexpr std::size_t units = 200'000;  ///< of all kinds together
inline constexpr std::size_t unit_hours = 200'000'000;
inline constexpr std::size_t curve_points = 1'000;
inline constexpr std::size_t name_bytes = 1'000;
inline constexpr int duration_hours = 1'000'000'000;  ///< lags, minimum times, hours on or off
inline constexpr double magnitude = 1e15;             ///< of any number
inline constexpr std::size_t file_bytes = std::size_t{256} << 20U;  ///< packed or unpacked
inline constexpr int nesting = 32;
inline constexpr std::size_t table_rows = 1'000'000;
inline constexpr std::size_t values = 30'000'000;  ///< in one JSON file, or cells in one table

}  // namespace penstock::model::limits
