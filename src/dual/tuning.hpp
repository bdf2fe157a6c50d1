#pragma once

// The tuned constants of the ascent. Each was chosen by a search for the best bound after a fixed
// number of rounds, over all families of the benchmark; half or twice the value does little harm
// unless said otherwise. docs/method.md has the step that they are part of.

namespace penstock::dual::tuning {

// The temperature.

/// The share by which it falls in a round without progress. It sets the number of rounds.
inline constexpr double cooling = 0.094;
/// It is kept at this many times the recent rise of the bound, per round and hour...
inline constexpr double heat_from_progress = 11;
/// ...as measured over this many rounds, but grows by at most this factor in one.
inline constexpr int rounds_compared = 5;
inline constexpr double fastest_heating = 1.4;

// The metric.

/// What a round leaves of the weight of earlier jumps: about six rounds count.
inline constexpr double memory = 0.84;
/// Jumps are related over at most this many steps, about the length of a unit's run...
inline constexpr int band_steps = 16;
/// ...or over as many as hold this many rows, since the time to solve grows with its square.
inline constexpr int band_entries = 160;
/// So few jumps give a singular estimate; a heavier diagonal keeps the step off its null space.
inline constexpr double diagonal_loading = 1.04;
/// The first round has no jump, and takes this share of the subgradient for one.
inline constexpr double first_jump = 0.6;
/// A span's level of prices moves this much further than its own metric says, since the band's
/// step has no part along it.
inline constexpr double level_boost = 1.5;
/// The band copes with hydro budgets of up to this many steps; longer ones get a level.
inline constexpr int longest_banded_budget = 48;

// Damping, which bounds the step where nothing has jumped yet.

/// A row is taken to jump by at least this share of its size.
inline constexpr double least_jump = 0.003;
/// A row's squared jump is taken to be at least this share of its squared subgradient.
inline constexpr double jump_from_slope = 0.005;
/// With no jumps at all, a step would be the price level over this.
inline constexpr double steps_per_price_level = 4;
/// No multiplier moves by more than this share of its price level in a round.
inline constexpr double longest_step = 0.09;

// Lines, products and constraints: the other rows. Their multipliers creep along narrow valleys.

/// A step is lengthened by this share of the running mean of earlier ones, in which the latest has
/// the second weight. Above about 0.8 the ascent rings.
inline constexpr double momentum = 0.5;
inline constexpr double drift_recency = 0.1;
/// In the place of `diagonal_loading`, to keep momentum stable.
inline constexpr double loading_with_others = 1.08;
/// Each such row with a price adds to the noise in the bound, and so counts as this many hours when
/// progress is measured. Without that, a large grid's ascent takes noise for progress and stays
/// hot.
inline constexpr double hours_per_other_row = 0.1;
/// Such a row's price level gains this many times its own multiplier.
inline constexpr double own_level = 2;

// Rows that are found on the way.

/// Broken rows are sought in a running mean, in which the latest round has this weight.
inline constexpr double search_recency = 0.2;
/// The first search comes after so many rounds, and the next after the interval, which grows up to
/// the longest while none is found.
inline constexpr int first_search = 4;
inline constexpr int search_interval = 3;
inline constexpr int longest_search_interval = 16;
/// A search adds at most so many rows to a step, as UnitCommitment.jl does.
inline constexpr int most_new_rows = 5;
/// A row sleeps after so many rounds with neither a price nor a breach.
inline constexpr int idle_rounds = 12;

/// The weight of the latest multipliers in their running mean.
inline constexpr double mean_recency = 0.15;

}  // namespace penstock::dual::tuning
