#pragma once

// The tuned constants of the recovery. Each was chosen by a search for the lowest cost at a fixed
// amount of work, over all families of the benchmark. docs/method.md defines the words.

#include <array>

namespace penstock::primal::tuning {

// The market's grid of prices: 15 bands either side of the centre, each wider than the last.

/// The first band begins this share of a typical price from the centre...
inline constexpr double narrowest_band = 0.003;
/// ...and each ends this many doublings after its beginning, so the last one at 7 typical prices.
inline constexpr double band_octaves = 0.75;

// Side books.

/// An hour has books for at most so many rows, those with the least slack.
inline constexpr int most_rays = 16;
/// The steps along a ray, in typical prices at the site that it moves most.
inline constexpr std::array<double, 12> ray_steps = {-1e6, -1.5, -0.25, -0.04, 0.02, 0.08,
                                                     0.3,  1.2,  5,     20,    100,  1e4};
/// Output counts as near its margin within about this share of a typical price...
inline constexpr double near_margin = 0.1;
/// ...and the sites with most of it, this many, choose how the energy price moves along a ray.
inline constexpr int elastic_sites = 24;
/// A site whose price moves by less than this share of a ray's step is left out of its book.
inline constexpr double least_felt_shift = 0.01;
/// Every row is given this much slack, which is more than single precision loses.
inline constexpr double side_slack_mw = 0.01;

}  // namespace penstock::primal::tuning
