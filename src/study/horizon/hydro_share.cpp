#include "study/horizon/hydro_share.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "model/fields.hpp"
#include "model/name_index.hpp"
#include "study/horizon/cut.hpp"

namespace penstock::study {
namespace {

struct EnergyRange {
  double least = 0;
  double most = 0;
};

/// The energies that some choice of running steps in [begin, end) gives, as rising, disjoint
/// ranges.
std::vector<EnergyRange> usable_energies(const HydroUnit& unit, int begin, int end, double hours) {
  // Ranges can double with each step where limits vary; past this many, the gaps are closed.
  constexpr std::size_t most_ranges = 2048;
  std::vector<EnergyRange> ranges{{0, 0}};
  for (int step = begin; step < end; ++step) {
    std::vector<EnergyRange> both = ranges;
    for (const EnergyRange range : ranges) {
      both.push_back({range.least + unit.minimum_mw[step] * hours,
                      range.most + unit.maximum_mw[step] * hours});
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

/// What the window may use of one budget of the long case's unit `index`.
double share_of(const Cut& cut, std::size_t index, model::Budget budget) {
  const HydroUnit& unit = cut.whole.hydro[index];
  const double hours = cut.step_hours();
  const auto energy = [&](const Schedule& schedule, int begin, int end) {
    const auto& mw = schedule.hydro_mw[index];
    return hours * std::accumulate(mw.begin() + begin, mw.begin() + end, 0.0);
  };
  const int first = budget.begin;
  const int begin = std::max(first, cut.window.begin);
  const bool is_under_way = first < begin && cut.has_past();
  const double used = is_under_way ? energy(*cut.edges.past, first, begin)
                                   : energy_before(unit, budget, begin, hours);
  if (cut.has_guide() && cut.window.end < budget.end) {
    const double guided = energy(*cut.edges.guide, first, cut.window.end) - used;
    return nearest_usable_energy(unit, {begin, cut.window.end, guided}, hours);
  }
  budget = {begin, budget.end, budget.energy_mwh - used};
  if (is_under_way) {
    budget.energy_mwh = nearest_usable_energy(unit, budget, hours);  // removes rounding
  }
  return std::max(0.0, energy_before(unit, budget, cut.window.end, hours));
}

std::vector<model::Budget> budgets_within(Window window, std::vector<model::Budget> budgets) {
  std::erase_if(budgets, [&](const model::Budget& budget) {
    return budget.end <= window.begin || budget.begin >= window.end;
  });
  return budgets;
}

/// `energies` are the unit's own or a scenario's.
std::vector<double> shares_of(const Cut& cut, std::size_t index, std::vector<double> energies) {
  HydroUnit unit = cut.whole.hydro[index];
  unit.energy_mwh = std::move(energies);
  std::vector<double> shares;
  for (const model::Budget& budget : budgets_within(cut.window, budgets_of(unit, cut.whole))) {
    shares.push_back(share_of(cut, index, budget));
  }
  return shares;
}

void set_periods(const Cut& cut, const HydroUnit& original, HydroUnit& unit) {
  const auto budgets = budgets_within(cut.window, budgets_of(original, cut.whole));
  const int period = nearest_steps(cut.whole, unit.period_hours + unit.period_fraction);
  if (budgets.size() == 1 && period != cut.window.steps()) {
    unit.period_hours = 0;
    unit.period_fraction = 0;
  }
  const int first = budgets.front().end - cut.window.begin;
  model::set(
      unit,
      model::Duration<HydroUnit>{&HydroUnit::first_period_hours, &HydroUnit::first_period_fraction},
      budgets.size() == 1 || first == period ? 0 : first * cut.step_hours());
}

}  // namespace

std::vector<model::Budget> budgets_of(const HydroUnit& unit, const Case& problem) {
  const HydroUnit in_steps{
      {},
      {},
      {},
      unit.energy_mwh,
      nearest_steps(problem, unit.period_hours + unit.period_fraction),
      nearest_steps(problem, unit.first_period_hours + unit.first_period_fraction)};
  return model::energy_budgets(in_steps, problem.hours);
}

void cut_hydro_budgets(const Cut& cut, Case& part) {
  for (std::size_t index = 0; index < part.hydro.size(); ++index) {
    part.hydro[index].energy_mwh = shares_of(cut, index, cut.whole.hydro[index].energy_mwh);
    set_periods(cut, cut.whole.hydro[index], part.hydro[index]);
  }
  const model::NameIndex units(cut.whole.hydro);
  const Cut unguided{cut.whole, cut.window, {cut.edges.past, nullptr}};
  for (Scenario& scenario : part.scenarios) {
    for (Variation& variation : scenario.variations) {
      if (variation.group == model::Schema<HydroUnit>::group) {
        variation.values =
            shares_of(unguided, units.find(variation.name), variation.values.values());
      }
    }
  }
}

double nearest_usable_energy(const HydroUnit& unit, const model::Budget& budget,
                             double step_hours) {
  Nearest nearest(budget.energy_mwh);
  for (const EnergyRange range : usable_energies(unit, budget.begin, budget.end, step_hours)) {
    nearest.offer(range);
  }
  return nearest.value();
}

double energy_before(const HydroUnit& unit, const model::Budget& budget, int split,
                     double step_hours) {
  if (split <= budget.begin || split >= budget.end) {
    return split <= budget.begin ? 0 : budget.energy_mwh;
  }
  const auto before = usable_energies(unit, budget.begin, split, step_hours);
  const auto after = usable_energies(unit, split, budget.end, step_hours);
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
