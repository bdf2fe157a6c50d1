#include "dual/site_jumps.hpp"

#include <cstdint>
#include <functional>
#include <utility>

namespace penstock::dual {
namespace {

using resources::SiteTable;

/// One channel of one of the metric's entries.
struct Term {
  int entry = 0;
  int channel = 0;
  const double* weights = nullptr;
};

std::vector<std::vector<Term>> terms_by_step(const couplings::Pool& pool,
                                             const BandedMetric& metric) {
  std::vector<std::vector<Term>> terms(pool.system().hours);
  for (int entry = 0; entry < std::ssize(metric.entries()); ++entry) {
    const BandedMetric::Entry& one = metric.entries()[entry];
    for (const auto& [channel, weights] : pool[one.row].form->parts) {
      terms[one.step].push_back({entry, channel, weights.data()});
    }
  }
  return terms;
}

/// By site, the steps in which it gives something else than before. Few do.
std::vector<std::vector<int>> changed_steps(const SiteTable& before, const SiteTable& now,
                                            int sites) {
  std::vector<std::vector<int>> steps(sites);
  std::vector<std::uint8_t> differs(sites);
  for (int step = 0; step < now.steps(); ++step) {
    for (int channel = 0; channel < now.channels(); ++channel) {
      const std::span<const double> old = before.at(channel, step);
      const std::span<const double> latest = now.at(channel, step);
      for (std::size_t site = 0; site < old.size(); ++site) {
        differs[site] |= old[site] != latest[site] ? 1 : 0;
      }
    }
    for (int site = 0; site < sites; ++site) {
      if (std::exchange(differs[site], 0) != 0) {
        steps[site].push_back(step);
      }
    }
  }
  return steps;
}

}  // namespace

std::vector<double> observe_sites(const couplings::Pool& pool, const SiteTable& before,
                                  const SiteTable& now, BandedMetric& metric, double& work) {
  const int served = pool.system().sites.served;
  const int sites = pool.system().sites.size();
  const std::vector<std::vector<Term>> terms = terms_by_step(pool, metric);
  const std::vector<std::vector<int>> changed = changed_steps(before, now, sites);
  std::vector<double> total(metric.entries().size());
  std::vector<double> jump(total.size());
  std::vector<double> change(now.channels());
  bool jumped = false;
  for (int site = 0; site < sites; ++site) {
    const int channels = site < served ? now.channels() : 1;
    for (const int step : changed[site]) {
      for (int channel = 0; channel < channels; ++channel) {
        change[channel] = now(channel, step, site) - before(channel, step, site);
      }
      for (const auto& [entry, channel, weights] : terms[step]) {
        jump[entry] += channel < channels ? weights[site] * change[channel] : 0;
      }
      work += 3 * (metric.first_of(step + 1) - metric.first_of(step));
      jumped = true;
    }
    // Buses without resources are many and small, and count as one.
    if (jumped && (site < served || site + 1 == sites)) {
      if (sites > 1) {
        metric.observe(jump, 1);
      }
      std::ranges::transform(total, jump, total.begin(), std::plus());
      std::ranges::fill(jump, 0);
      jumped = false;
    }
  }
  return total;
}

}  // namespace penstock::dual
