#include "primal/interior/mix.hpp"

#include <algorithm>
#include <cmath>

namespace penstock::primal {
namespace {

/// A commitment with less weight than this is only there because the method stays interior.
constexpr double least_rounded_weight = 0.02;
/// A large unit with far less can still be what meets the reserve.
constexpr double least_doubt = 2e-3;
constexpr double nearly_as_doubtful = 0.9;

/// By hour: how many of the mix's units are on.
std::vector<double> counts_on(const Mix& mix) {
  std::vector<double> counts(mix.shares.front().on.size());
  for (const Share& share : mix.shares) {
    for (std::size_t hour = 0; hour < counts.size(); ++hour) {
      counts[hour] += share.weight * share.on[hour];
    }
  }
  return counts;
}

double distance_from_whole(double count) {
  const double distance = std::abs(count - std::round(count));
  return distance < least_doubt ? 0 : distance;
}

/// The hour in which most hangs on whether a mix's units are on, and how much.
struct Doubt {
  double size = 0;
  int hour = 0;
  double count = 0;
};

/// The middle one of the most doubtful hours splits a run in halves, where its first would only
/// shift it.
Doubt doubt_of(const System& system, const Mix& mix) {
  const std::vector<double> counts = counts_on(mix);
  const double most = distance_from_whole(std::ranges::max(counts, {}, distance_from_whole));
  std::vector<int> hours;
  for (int hour = 0; hour < system.hours; ++hour) {
    if (distance_from_whole(counts[hour]) >= nearly_as_doubtful * most) {
      hours.push_back(hour);
    }
  }
  const int hour = hours[hours.size() / 2];
  return {distance_from_whole(counts[hour]) * std::sqrt(static_cast<double>(hours.size())) *
              system.unit(mix.units.front()).largest_mw,
          hour, counts[hour]};
}

}  // namespace

void Mix::add(const Share& share) {
  const auto same = std::ranges::find(shares, share.on, &Share::on);
  if (same == shares.end()) {
    shares.push_back(share);
    return;
  }
  same->weight += share.weight;
  for (std::size_t hour = 0; hour < share.mw.size(); ++hour) {
    same->mw[hour] += share.weight / same->weight * (share.mw[hour] - same->mw[hour]);
  }
}

void Mix::sort() { std::ranges::stable_sort(shares, std::greater(), &Share::weight); }

SiteTable output_of(const System& system, const std::vector<Mix>& mixes) {
  SiteTable output(1, system.hours, system.sites.served, system.sites.size());
  for (const Mix& mix : mixes) {
    for (const Share& share : mix.shares) {
      for (int hour = 0; hour < system.hours; ++hour) {
        output(Channels::output, hour, system.site_of_unit(mix.units.front())) +=
            share.weight * share.mw[hour];
      }
    }
  }
  return output;
}

// Water moves energy between hours almost freely, so the sum that is owed counts besides each
// hour's.
Commitment round_mixes(const System& system, const std::vector<Mix>& mixes) {
  std::vector<Mix> largest_first = mixes;
  std::ranges::stable_sort(largest_first, std::greater(), [&](const Mix& mix) {
    return system.unit(mix.units.front()).largest_mw;
  });
  Commitment commitment(system.units());
  std::vector<double> owed_mw(system.hours);
  const auto miss_with = [&](const Share& share) {
    double sum = 0;
    double squares = 0;
    for (int hour = 0; hour < system.hours; ++hour) {
      sum += owed_mw[hour] - share.mw[hour];
      squares += (owed_mw[hour] - share.mw[hour]) * (owed_mw[hour] - share.mw[hour]);
    }
    return squares + sum * sum / system.hours;
  };
  for (const auto& [units, shares] : largest_first) {
    std::vector<double> left;
    for (const Share& share : shares) {
      left.push_back(share.weight);
    }
    for (const int unit : units) {
      std::size_t best = std::ranges::max_element(left) - left.begin();
      for (const Share& share : shares) {
        for (int hour = 0; hour < system.hours; ++hour) {
          owed_mw[hour] += share.weight / static_cast<double>(units.size()) * share.mw[hour];
        }
      }
      for (std::size_t k = 0; k < shares.size(); ++k) {
        if (left[k] > least_rounded_weight && miss_with(shares[k]) < miss_with(shares[best])) {
          best = k;
        }
      }
      left[best] -= 1;
      commitment[unit] = shares[best].on;
      std::ranges::transform(owed_mw, shares[best].mw, owed_mw.begin(), std::minus());
    }
  }
  return commitment;
}

// Of units that are alike, either more than k are on, and then the first k + 1 may as well be, or
// at most k, and then all but the first k may as well be off.
std::vector<Decisions> split(const System& system, const Decisions& decisions,
                             const std::vector<Mix>& mixes) {
  Doubt largest;
  const Mix* chosen = nullptr;
  for (const Mix& mix : mixes) {
    if (const Doubt doubt = doubt_of(system, mix); doubt.size > largest.size) {
      largest = doubt;
      chosen = &mix;
    }
  }
  if (chosen == nullptr || largest.count >= static_cast<double>(chosen->units.size())) {
    return {};
  }
  const auto with = [&](std::span<const int> units, resources::Duty duty) {
    Decisions more = decisions;
    for (const int unit : units) {
      if (more[unit].empty()) {
        more[unit] = system.unit(unit).duties;
      }
      more[unit][largest.hour] = duty;
    }
    return more;
  };
  if (const auto& own = decisions[chosen->units.front()];
      (own.empty() ? system.unit(chosen->units.front()).duties : own)[largest.hour] !=
      resources::Duty::free) {
    return {};  // the weights do not add up, so the LP was not solved
  }
  const auto few = static_cast<std::size_t>(largest.count);
  const std::span units(chosen->units);
  return {with(units.first(few + 1), resources::Duty::on),
          with(units.subspan(few), resources::Duty::off)};
}

}  // namespace penstock::primal
