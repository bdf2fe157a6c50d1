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

// Descent.

/// A change must gain this share of an hour's cost; smaller ones only chase the market's errors.
inline constexpr double least_gain_share = 1e-4;
/// A change that the dispatch refutes is charged this many times the gain expected of it. Above 1,
/// so that it is not proposed again.
inline constexpr double refutation_penalty = 1.25;
/// Units answer one another at most so many times before the dispatch is asked.
inline constexpr int most_passes = 4;

// Construction. Margins and stiffness are in typical prices.

/// The first margin, about the error of the best multipliers.
inline constexpr double opening_margin = 0.02;
/// Each stage's margin over the last. Past the wide margin few units still answer, so it hurries.
inline constexpr double stage_growth = 3.5;
inline constexpr double wide_margin = 3;
inline constexpr double wide_stage_growth = 10;
/// A trace of imbalance can cost less than the start that would end it, even at the full margin.
inline constexpr double widest_in_full_margins = 1000;
/// Visits to the dispatch in one stage.
inline constexpr int stage_attempts = 2;
/// The market asks this much above water's value for more of it, since it sees no budgets.
inline constexpr double stage_water_stiffness = 0.15;

// Search: what is worth trying, in the gap of one hour.

/// A unit is pushed only if the least that a change of it loses is below this.
inline constexpr double worthwhile_regret = 70;
/// The cost may rise by this, times two uniform draws.
inline constexpr double largest_rise = 15;
/// The dispatch is asked even if the market expects this much more than is allowed.
inline constexpr double market_error = 1;

// Search: pushes.

/// How often the pushed unit is one that already starts or stops in the window.
inline constexpr double switching_unit_share = 0.55;
/// From so many candidates on, the largest of several draws is pushed.
inline constexpr int least_crowd = 16;
/// The chance of one more unit, that it goes the same way as the first, and the draws to find it.
inline constexpr double further_push_share = 0.55;
inline constexpr double same_way_share = 0.35;
inline constexpr int partner_draws = 8;
/// Of a push on part of a run. Short ones are drawn more often.
inline constexpr double longest_push_hours = 14;

// Search: the answers to a push. Margins and stiffness are in typical prices.

/// How often imbalance is first made cheap, within at most so many hours of the push.
inline constexpr double softened_share = 0.6;
inline constexpr double widest_softening_hours = 10;
/// Its margin starts at the softest, doubled fewer than so many times, and grows to the hardest.
inline constexpr double softest_margin = 0.1;
inline constexpr int margin_doublings = 5;
inline constexpr double margin_growth = 4;
inline constexpr double hardest_margin = 8;
/// So many candidates, drawn afresh for each push, may answer. It bounds the work of one push.
inline constexpr int most_answering_units = 36;
/// Each window draws its stiffness of water below this, so that no one error of the market lasts.
inline constexpr double most_water_stiffness = 0.15;
/// Visits to the dispatch after a change is kept.
inline constexpr int descent_attempts = 3;

// Search: the work of one visit to a window, in about nanoseconds.

inline constexpr double work_per_window = 3e6;
inline constexpr double work_per_window_and_unit = 2e4;
/// A window with few candidates is left after so many pushes for each.
inline constexpr int most_kicks_per_unit = 100;

// Search with common units.
/// Of its work, what the units that scenarios commit by themselves get.
inline constexpr double own_unit_share = 0.4;
/// A horizon of up to so many hours is one window.
inline constexpr int longest_common_window = 64;

}  // namespace penstock::primal::tuning
