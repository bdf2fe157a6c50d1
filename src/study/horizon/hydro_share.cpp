#include "study/horizon/hydro_share.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace penstock::study {
namespace {

struct EnergyRange {
  double least = 0;
  double most = 0;
};

/// The energies that some choice of running hours in [begin, end) gives, as rising, disjoint
/// ranges.
std::vector<EnergyRange> usable_energies(const HydroUnit& unit, int begin, int end) {
  // Ranges can double with each hour where limits vary; past this many, the gaps are closed.
  constexpr std::size_t most_ranges = 2048;
  std::vector<EnergyRange> ranges{{0, 0}};
  for (int hour = begin; hour < end; ++hour) {
    std::vector<EnergyRange> both = ranges;
    for (const EnergyRange range : ranges) {
      both.push_back({range.least + unit.minimum_mw[hour], range.most + unit.maximum_mw[hour]});
    }
    std::ranges::inplace_merge(both, both.begin() + std::ssize(ranges), {}, &EnergyRange::least);
    ranges.clear();
    for (const EnergyRange range : both) {
      if (ranges.empty() ||
          (range.least > ranges.back().most + 1e-9 && ranges.size() < most_ranges)) {
        ranges.push_back(range);
      } else {
        ranges.back().most = std::max(ranges.back().most, range.most);
      }
    }
  }
  return ranges;
}

/// Keeps, of the values offered, the one nearest to a target.
class Nearest {
 public:
  explicit Nearest(double target) : target_(target) {}

  void offer(EnergyRange range) {
    const double value = std::clamp(target_, range.least, std::max(range.least, range.most));
    if (std::abs(value - target_) < std::abs(best_ - target_)) {
      best_ = value;
    }
  }
  /// The target itself if nothing was offered.
  double value() const { return best_ == unlimited ? target_ : best_; }

 private:
  double target_;
  double best_ = unlimited;
};

}  // namespace

double nearest_usable_energy(const HydroUnit& unit, const model::Budget& budget) {
  Nearest nearest(budget.energy_mwh);
  for (const EnergyRange range : usable_energies(unit, budget.begin, budget.end)) {
    nearest.offer(range);
  }
  return nearest.value();
}

double energy_before(const HydroUnit& unit, const model::Budget& budget, int split) {
  if (split <= budget.begin || split >= budget.end) {
    return split <= budget.begin ? 0 : budget.energy_mwh;
  }
  const auto before = usable_energies(unit, budget.begin, split);
  const auto after = usable_energies(unit, split, budget.end);
  const double capacity = before.back().most + after.back().most;
  const double total = budget.energy_mwh;
  Nearest nearest(capacity > 0 ? total * before.back().most / capacity : 0);
  for (const EnergyRange first : before) {
    for (const EnergyRange second : after) {
      const EnergyRange common{std::max(first.least, total - second.most),
                               std::min(first.most, total - second.least)};
      if (common.least <= common.most + 1e-7) {
        nearest.offer(common);
      }
    }
  }
  return nearest.value();
}

}  // namespace penstock::study
