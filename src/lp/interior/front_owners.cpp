// Which rank factorises which fronts. A front is a stretch of river over a stretch of time, so a
// large river is split like any other subtree.

#include <algorithm>
#include <limits>

#include "lp/interior/fronts.hpp"

namespace penstock::lp {
namespace {

constexpr double work_of_sent_entry = 6;  // in nanoseconds, like a front's
constexpr int most_splits_a_rank = 32;

/// Subtrees, by their top fronts, with a rank for each.
struct Dealing {
  std::vector<int> tops;
  std::vector<int> ranks;
  double time = 0;
};

/// The largest first, each to the rank that has least.
Dealing deal_subtrees(const std::vector<Front>& fronts, const std::vector<double>& below,
                      std::vector<int> tops, int ranks) {
  std::ranges::stable_sort(tops, std::greater(), [&](int top) { return below[top]; });
  Dealing dealing;
  std::vector<double> loads(ranks);
  for (const int top : tops) {
    const double handed = fronts[top].size() - fronts[top].pivots;
    const double sending = work_of_sent_entry * handed * (handed + 1) / 2;
    if (below[top] <= sending) {
      dealing.time += below[top];  // quicker to repeat than to send
      continue;
    }
    const auto least = std::ranges::min_element(loads);
    *least += below[top];
    dealing.time += sending;
    dealing.tops.push_back(top);
    dealing.ranks.push_back(static_cast<int>(least - loads.begin()));
  }
  dealing.time += std::ranges::max(loads);
  return dealing;
}

}  // namespace

std::vector<int> deal_fronts(const std::vector<Front>& fronts, int ranks) {
  std::vector<int> owners(fronts.size(), every_rank);
  if (ranks == 1) {
    return owners;
  }
  std::vector<double> below(fronts.size());
  for (std::size_t index = 0; index < fronts.size(); ++index) {
    below[index] += fronts[index].work();
    if (fronts[index].parent >= 0) {
      below[fronts[index].parent] += below[index];
    }
  }
  Dealing best{{}, {}, std::numeric_limits<double>::infinity()};
  std::vector<int> tops = fronts.back().children;
  double repeated = 0;
  for (int splits = 0; splits < most_splits_a_rank * ranks && !tops.empty(); ++splits) {
    Dealing dealing = deal_subtrees(fronts, below, tops, ranks);
    dealing.time += repeated;
    if (dealing.time < best.time) {
      best = std::move(dealing);
    }
    const auto largest = std::ranges::max_element(tops, {}, [&](int top) { return below[top]; });
    const Front& front = fronts[*largest];
    tops.erase(largest);
    tops.insert(tops.end(), front.children.begin(), front.children.end());
    repeated += front.work();
  }
  for (std::size_t k = 0; k < best.tops.size(); ++k) {
    owners[best.tops[k]] = best.ranks[k];
  }
  for (std::size_t index = fronts.size() - 1; index-- > 0;) {
    if (owners[index] == every_rank) {
      owners[index] = owners[fronts[index].parent];
    }
  }
  return owners;
}

}  // namespace penstock::lp
