#pragma once

#include "couplings/pool.hpp"
#include "dual/banded_metric.hpp"

namespace penstock::dual {

/// The dual function is a sum over sites, and so is its curvature. Where there are several, this
/// shows the metric each one's jump from `before` to `now` by itself, which gives it an estimate of
/// full rank in a few rounds. Returns the jump of all together, by entry, and adds to `work`.
std::vector<double> observe_sites(const couplings::Pool& pool, const resources::SiteTable& before,
                                  const resources::SiteTable& now, BandedMetric& metric,
                                  double& work);

}  // namespace penstock::dual
