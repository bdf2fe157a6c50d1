#include "dual/branching.hpp"

#include <cmath>

namespace penstock::dual {
namespace {

constexpr double wavering_hours_power = 0.6;
constexpr double trust_in_experience = 1;
/// Bounds the memory of a long search.
constexpr std::size_t most_open_hours = 10'000'000;

struct Split {
  double measure = 0;
  int hour = 0;
};

/// The middle of the stretch of hours over which the unit wavers most.
Split best_split(const Tally& tally, int unit, int hours) {
  const auto doubt = [&](int hour) {
    const double share = tally.share_on(unit, hour);
    return share * (1 - share);
  };
  Split best;
  for (int begin = 0; begin < hours; ++begin) {
    double most = doubt(begin);
    if (most == 0) {
      continue;
    }
    int end = begin + 1;
    for (; end < hours && std::abs(tally.share_on(unit, end) - tally.share_on(unit, begin)) < 0.1;
         ++end) {
      most = std::max(most, doubt(end));
    }
    const int middle = (begin + end) / 2;
    const double measure = doubt(middle) * std::pow(end - begin, wavering_hours_power);
    best = measure > best.measure ? Split{measure, middle} : best;
    begin = end - 1;
  }
  return best;
}

std::vector<std::pair<int, bool>> fixed_hours(const std::vector<Fixing>& fixings, int unit) {
  std::vector<std::pair<int, bool>> hours;
  for (const Fixing& fixing : fixings) {
    if (fixing.unit == unit) {
      hours.emplace_back(fixing.hour, fixing.on);
    }
  }
  std::ranges::sort(hours);
  return hours;
}

}  // namespace

Branching::Branching(const resources::System& system, Node root)
    : system_(system), experience_(system.models.size() + 1) {
  add(std::move(root));
}

void Branching::add(Node node) {
  open_.push_back(std::move(node));
  std::ranges::push_heap(open_, std::greater(), &Node::bound);
}

double Branching::bound() const {
  return open_.empty() ? closed_bound_ : std::min(closed_bound_, open_.front().bound);
}

std::optional<Branching::Node> Branching::take() {
  if (bound() == closed_bound_ || open_.size() * system_.hours > most_open_hours) {
    return std::nullopt;
  }
  std::ranges::pop_heap(open_, std::greater(), &Node::bound);
  Node node = std::move(open_.back());
  open_.pop_back();
  return node;
}

void Branching::give_back(Node node, double bound, const Tally& tally, double cutoff) {
  if (node.unit >= 0) {
    for (auto* record : {&experience_[system_.model_of[node.unit]], &experience_.back()}) {
      record->first += std::sqrt(std::max(0.0, std::min(bound, cutoff) - node.bound));
      record->second += std::sqrt(node.expected);
    }
  }
  node.bound = std::max(node.bound, bound);
  node.unit = -1;
  int hour = 0;
  double best_score = 0;
  const double usual = (experience_.back().first + 1e-9) / (experience_.back().second + 1e-9);
  for (int unit = 0; unit < system_.units() && node.bound < cutoff; ++unit) {
    const Split split = best_split(tally, unit, system_.hours);
    const double measure = split.measure * system_.unit(unit).largest_mw;
    const auto [gained, ended] = experience_[system_.model_of[unit]];
    const double prior = std::sqrt(measure) / trust_in_experience;
    if (const double score =
            measure > 0 ? std::sqrt(measure) * (gained + usual * prior) / (ended + prior) : 0;
        score > best_score) {
      best_score = score;
      node.unit = unit;
      node.expected = measure;
      hour = split.hour;
    }
  }
  if (node.unit < 0) {
    closed_bound_ = std::min(closed_bound_, node.bound);
    return;
  }
  // Among units that nothing tells apart, either this one is on or all of them are off.
  Node off = node;
  for (int twin = 0; twin < system_.units(); ++twin) {
    if (system_.model_of[twin] == system_.model_of[node.unit] &&
        fixed_hours(node.fixings, twin) == fixed_hours(node.fixings, node.unit)) {
      off.fixings.push_back({twin, hour, false});
    }
  }
  node.fixings.push_back({node.unit, hour, true});
  add(std::move(off));
  add(std::move(node));
}

}  // namespace penstock::dual
