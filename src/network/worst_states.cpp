#include "network/worst_states.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "parallel/vectorise.hpp"

namespace penstock::network {
namespace {

PENSTOCK_WIDEST_VECTORS
void find_peaks(std::span<const int> outages, Flows& flows) {
  double* by_step = flows.lost_peak_mw.data();
  const int steps = flows.steps;
  for (const int outage : outages) {
    const double* flow = flows.of(outage);
    double peak = 0;
#pragma omp simd reduction(max : peak)
    for (int t = 0; t < steps; ++t) {
      const double size = std::abs(flow[t]);
      peak = size > peak ? size : peak;
      by_step[t] = size > by_step[t] ? size : by_step[t];
    }
    flows.peak_mw[outage] = peak;
    flows.largest_lost_mw = std::max(flows.largest_lost_mw, peak);
  }
}

/// Raises `excess` where an outage is worse. Returns the least room that is left.
PENSTOCK_WIDEST_VECTORS
double raise_excess(std::span<const OutageFactor> factors, bool are_largest_first,
                    const Flows& flows, const double* flow, const double* limit, double least_room,
                    double* excess, const OutageFactor** cause) {
  const int steps = flows.steps;
  for (const auto& factor : factors) {
    const double share = factor.share;
    if (std::abs(share) * flows.peak_mw[factor.outage] <= least_room) {
      if (are_largest_first && std::abs(share) * flows.largest_lost_mw <= least_room) {
        break;
      }
      continue;
    }
    const double* lost = flows.of(factor.outage);
    std::int64_t worse_steps = 0;  // seldom any, so look before writing
#pragma omp simd reduction(+ : worse_steps)
    for (int t = 0; t < steps; ++t) {
      worse_steps += std::abs(flow[t] + share * lost[t]) - limit[t] > excess[t] ? 1 : 0;
    }
    if (worse_steps == 0) {
      continue;
    }
    least_room = unlimited;
#pragma omp simd reduction(min : least_room)
    for (int t = 0; t < steps; ++t) {
      const double after = std::abs(flow[t] + share * lost[t]) - limit[t];
      const bool is_worse = after > excess[t];
      const double larger = is_worse ? after : excess[t];
      cause[t] = is_worse ? &factor : cause[t];
      excess[t] = larger;
      const double room = limit[t] + larger - std::abs(flow[t]);
      least_room = room < least_room ? room : least_room;
    }
  }
  return least_room;
}

}  // namespace

Flows::Flows(const Grid& grid, std::vector<double> intact_mw, int step_count)
    : steps(step_count), mw(std::move(intact_mw)), peak_mw(grid.lines()), lost_peak_mw(steps) {
  find_peaks(grid.outages(), *this);
}

double WorstStates::room_mw(const double* flow, int t) const {
  return emergency_limit_mw_[t] + excess_mw_[t] - std::abs(flow[t]);
}

void WorstStates::start_intact(const WatchedLine& watched, const Flows& flows,
                               double threshold_mw) {
  const double* flow = flows.of(watched.line);
  emergency_limit_mw_.resize(flows.steps);
  excess_mw_.resize(flows.steps);
  cause_.assign(flows.steps, nullptr);
  double least_room = unlimited;
  for (int t = 0; t < flows.steps; ++t) {
    emergency_limit_mw_[t] = watched.emergency_limit_mw[t];
    excess_mw_[t] = std::max(threshold_mw, std::abs(flow[t]) - watched.limit_mw[t]);
    least_room = std::min(least_room, room_mw(flow, t));
  }
  least_room_mw_ = least_room;
}

void WorstStates::try_outages(int line, std::span<const OutageFactor> factors,
                              bool are_largest_first, const Flows& flows) {
  least_room_mw_ =
      raise_excess(factors, are_largest_first, flows, flows.of(line), emergency_limit_mw_.data(),
                   least_room_mw_, excess_mw_.data(), cause_.data());
}

bool WorstStates::might_be_worse(int line, double most_share, const Flows& flows) const {
  for (int t = 0; t < flows.steps && most_share * flows.largest_lost_mw > least_room_mw_; ++t) {
    if (most_share * flows.lost_peak_mw[t] > room_mw(flows.of(line), t)) {
      return true;
    }
  }
  return false;
}

void WorstStates::report(const WatchedLine& watched, const Flows& flows, double threshold_mw,
                         std::vector<Overload>& found) const {
  const double* flow = flows.of(watched.line);
  for (int t = 0; t < flows.steps; ++t) {
    if (cause_[t] != nullptr) {
      const auto [share, outage] = *cause_[t];
      found.push_back(
          {watched.line, outage, t, flow[t] + share * flows.of(outage)[t], emergency_limit_mw_[t]});
    } else if (excess_mw_[t] > threshold_mw) {
      found.push_back({watched.line, intact, t, flow[t], watched.limit_mw[t]});
    }
  }
}

}  // namespace penstock::network
