#include "dual/branching.hpp"

#include <cmath>
#include <numeric>

namespace penstock::dual {
namespace {

/// A stretch of wavering counts as its hours to this power.
constexpr double wavering_hours_power = 0.6;
/// Shares of being on that differ by less belong to one stretch.
constexpr double same_share = 0.1;
/// Units are of one size down to this share of the largest of them.
constexpr double same_size = 0.85;
/// A count's wavering weighs this many times a unit's, until experience says otherwise.
constexpr double count_preference = 3;
/// Bounds the memory of a long search.
constexpr std::size_t most_open_hours = 10'000'000;

struct Split {
  double measure = 0;
  int hour = 0;
};

/// The middle of the stretch of hours over which a number of units that are on wavers most.
Split best_split(std::span<const double> units_on) {
  const int hours = static_cast<int>(units_on.size());
  const auto doubt = [&](int hour) {
    const double share = units_on[hour] - std::floor(units_on[hour]);
    return std::min(share, 1 - share) < 1e-6 ? 0 : share * (1 - share);
  };
  Split best;
  for (int begin = 0; begin < hours; ++begin) {
    if (doubt(begin) == 0) {
      continue;
    }
    int end = begin + 1;
    while (end < hours && std::abs(units_on[end] - units_on[begin]) < same_share) {
      ++end;
    }
    const int middle = (begin + end) / 2;
    const double measure = doubt(middle) * std::pow(end - begin, wavering_hours_power);
    best = measure > best.measure ? Split{measure, middle} : best;
    begin = end - 1;
  }
  return best;
}

std::vector<double> units_on(const Tally& tally, std::span<const int> units, int hours) {
  std::vector<double> sums(hours);
  for (const int unit : units) {
    for (int hour = 0; hour < hours; ++hour) {
      sums[hour] += tally.share_on(unit, hour);
    }
  }
  return sums;
}

/// Adds a count, or tightens the one that it repeats. False if that would change nothing, or if
/// the hour's slots are taken.
bool add_count(std::vector<Branching::Count>& counts, const Branching::Count& count) {
  int in_hour = 0;
  for (Branching::Count& other : counts) {
    in_hour += other.hour == count.hour ? 1 : 0;
    if (other.hour == count.hour && other.size_class == count.size_class &&
        other.is_least == count.is_least) {
      const bool is_tighter =
          count.is_least ? count.units > other.units : count.units < other.units;
      other.units = count.units;
      return is_tighter;
    }
  }
  counts.push_back(count);
  return in_hour < count_slots;
}

Branching::Count opposite(Branching::Count at_most) {
  at_most.is_least = true;
  ++at_most.units;
  return at_most;
}

bool can_split(const std::vector<Branching::Count>& counts, const Branching::Count& at_most) {
  return std::ranges::all_of(std::array{at_most, opposite(at_most)}, [&](const auto& count) {
    std::vector<Branching::Count> more = counts;
    return add_count(more, count);
  });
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

Branching::Branching(const resources::System& system, Node root, bool with_counts)
    : system_(system) {
  std::vector<int> units(system.units());
  std::iota(units.begin(), units.end(), 0);
  std::erase_if(units, [&](int unit) { return !with_counts || !system.is_first_stage(unit); });
  std::ranges::stable_sort(units, std::greater(),
                           [&](int unit) { return system.unit(unit).largest_mw; });
  for (const int unit : units) {
    const double mw = system.unit(unit).largest_mw;
    if (classes_.empty() || mw < same_size * classes_.back().mw) {
      classes_.push_back({mw, {}});
    }
    classes_.back().units.push_back(unit);
  }
  std::erase_if(classes_, [](const SizeClass& one) { return one.units.size() < 2; });
  experience_.resize(system.models.size() + classes_.size() + 1);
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

std::vector<PlacedCut> Branching::cuts_of(const Node& node) const {
  std::vector<PlacedCut> cuts;
  for (const Count& count : node.counts) {
    int place = count.hour * cut_slots(system_) + capacity_slots;
    while (std::ranges::count(cuts, place, &PlacedCut::place) > 0) {
      ++place;
    }
    Cut& cut = cuts.emplace_back(PlacedCut{place, {}}).cut;
    const double mw = (count.is_least ? 1 : -1) * classes_[count.size_class].mw;
    cut.least_mw = mw * count.units;
    cut.weights_mw.resize(4 * system_.models.size());
    for (const int unit : classes_[count.size_class].units) {
      std::fill_n(&cut.weights_mw[4 * system_.model_of[unit]], 4, mw);
    }
  }
  return cuts;
}

/// What splitting should gain, by what the same subject's splits gained, and those of all others.
double Branching::promise(int subject, double measure) const {
  const double usual = (experience_.back().first + 1e-9) / (experience_.back().second + 1e-9);
  const auto [gained, ended] = experience_[subject];
  const double prior = std::sqrt(measure);
  return measure > 0 ? prior * (gained + usual * prior) / (ended + prior) : 0;
}

void Branching::give_back(Node node, double bound, const Tally* tally, double cutoff) {
  if (node.subject >= 0) {
    for (auto* record : {&experience_[node.subject], &experience_.back()}) {
      record->first += std::sqrt(std::max(0.0, std::min(bound, cutoff) - node.bound));
      record->second += std::sqrt(node.expected);
    }
  }
  node.bound = std::max(node.bound, bound);
  double best_promise = 0;
  const auto is_best = [&](int subject, double measure) {
    if (const double own = promise(subject, measure); own > best_promise) {
      best_promise = own;
      node.subject = subject;
      node.expected = measure;
      return true;
    }
    return false;
  };
  std::optional<Fixing> fixing;
  for (int unit = 0; unit < system_.units() && node.bound < cutoff && tally != nullptr; ++unit) {
    const Split split = best_split(units_on(*tally, {&unit, 1}, system_.hours));
    if (system_.is_first_stage(unit) &&
        is_best(system_.model_of[unit], split.measure * system_.unit(unit).largest_mw)) {
      fixing = {unit, split.hour};
    }
  }
  std::optional<Count> count;
  for (int index = 0; index < std::ssize(classes_) && fixing; ++index) {
    const std::vector<double> on = units_on(*tally, classes_[index].units, system_.hours);
    const Split split = best_split(on);
    const Count at_most{index, split.hour, false, static_cast<int>(on[split.hour])};
    if (can_split(node.counts, at_most) &&
        is_best(static_cast<int>(system_.models.size()) + index,
                count_preference * split.measure * classes_[index].mw)) {
      count = at_most;
    }
  }
  if (count) {
    split_count(std::move(node), *count);
  } else if (fixing) {
    split_unit(std::move(node), fixing->unit, fixing->hour);
  } else {
    closed_bound_ = std::min(closed_bound_, node.bound);
  }
}

void Branching::split_count(Node node, Count at_most) {
  Node fewer = node;
  add_count(fewer.counts, at_most);
  add_count(node.counts, opposite(at_most));
  add(std::move(fewer));
  add(std::move(node));
}

/// Among units that nothing tells apart, either this one is on or all of them are off.
void Branching::split_unit(Node node, int unit, int hour) {
  Node off = node;
  for (int twin = 0; twin < system_.units(); ++twin) {
    if (system_.model_of[twin] == system_.model_of[unit] &&
        fixed_hours(node.fixings, twin) == fixed_hours(node.fixings, unit)) {
      off.fixings.push_back({twin, hour, false});
    }
  }
  node.fixings.push_back({unit, hour, true});
  add(std::move(off));
  add(std::move(node));
}

}  // namespace penstock::dual
