#pragma once

// Congestion rent: what power is worth where it arrives, less where it leaves. All are in $.

#include <optional>

#include "exports/outcome.hpp"

namespace penstock::exports {

/// Of `mw` between two buses in one step; absent without their prices.
std::optional<double> rent_between(const Outcome& outcome, int from, int to, int step, double mw);

/// Before the link's own price.
std::optional<double> rent_of_link(const Outcome& outcome, std::size_t link, int step);

/// Those of all binding limits add up to those of all lines.
double rent_of(const Outcome& outcome, const BindingLimit& limit);

/// Of all lines and links over the horizon: what demand pays less what resources earn.
std::optional<double> total_rent(const Outcome& outcome);

/// The limit that holds in that state and step.
double limit_mw(const Case& problem, const BindingLimit& limit);

}  // namespace penstock::exports
