#pragma once

#include <cstdint>

/// What the simplex method counts for its steps: about their nanoseconds.
namespace penstock::lp::work_of {

inline constexpr std::int64_t glance = 4;
inline constexpr std::int64_t copy = 10;
inline constexpr std::int64_t priced_column = 12;
inline constexpr std::int64_t solved_entry = 15;
inline constexpr std::int64_t new_range = 30;
inline constexpr std::int64_t factorised_entry = 30;
inline constexpr std::int64_t breakpoint = 40;
inline constexpr std::int64_t factorised_row = 100;
inline constexpr std::int64_t pivot = 200;

}  // namespace penstock::lp::work_of
