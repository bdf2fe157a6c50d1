// From the dispatch LP's optimum to a schedule: a depth-first search over what the LP relaxes.

#include <cmath>
#include <utility>

#include "primal/dispatch/dispatch.hpp"

namespace penstock::primal {

class Dispatch::Completion {
 public:
  explicit Completion(Dispatch& dispatch, double most_imbalance_mw = balance_tolerance_mw)
      : dispatch_(dispatch), system_(*dispatch.system_), most_imbalance_mw_(most_imbalance_mw) {}

  std::optional<Completed> run() {
    const std::int64_t work_before = lp().work();
    lp().refresh();
    dispatch_.enforce_all_rows();
    // Deciding moves output, which can break rows that held before, and those move it again.
    do {
      if (!dispatch_.is_sound() || !decide_all()) {
        return std::nullopt;
      }
      lp().refresh();
    } while (dispatch_.enforce_all_rows());
    if (dispatch_.total_imbalance_mw() > most_imbalance_mw_) {
      return std::nullopt;
    }
    Completed completed = dispatch_.read_out();
    completed.work = lp().work() - work_before;
    completed.cost = dispatch_.cost();
    return completed;
  }

  void follow(const Schedule& guide) {
    for (hour_ = 0; hour_ < system_.hours; ++hour_) {
      for (const auto& block : *dispatch_.blocks_) {
        apply(block ? block->decided_like(guide, hour_) : Branch());
      }
      for (const int unit : nonconvex_units()) {
        if (dispatch_.commitment_[unit][hour_] != 0) {
          follow_curve(unit, guide.thermal_mw[unit][hour_]);
        }
      }
    }
  }

 private:
  static constexpr double balance_tolerance_mw = 1e-5;
  static constexpr double breach_tolerance_mw = 1e-6;

  using Branch = resources::Branch;
  using Decision = resources::Decision;

  lp::Simplex& lp() { return dispatch_.simplex(); }

  void apply(const Branch& branch) {
    for (const auto& [column, range] : branch) {
      lp().set_range(column, range);
    }
  }

  void follow_curve(int unit, double mw) {
    const Slot& slot = dispatch_.slots_[unit][hour_];
    auto [low, high] = range_of(slot);
    for (const resources::Curve& region : system_.unit(unit).regions) {
      if (const double corner = region.front().mw; corner > low && corner < high) {
        (corner <= mw ? low : high) = corner;
      }
    }
    if (high > low + breach_tolerance_mw) {
      apply(confine(system_.unit(unit), slot, low, high));
    }
  }

  std::pair<double, double> range_of(const Slot& slot) {
    const lp::Range below = slot.below < 0 ? lp::Range{} : lp().range(slot.below);
    const lp::Range above = slot.above < 0 ? lp::Range{} : lp().range(slot.above);
    return {slot.knee_mw + below.lower + above.lower, slot.knee_mw + below.upper + above.upper};
  }

  /// The cost after taking the branch, or infinity if that leaves imbalance.
  double probe(const Branch& branch, double cutoff) {
    lp().begin_trial();
    apply(branch);
    const bool fits =
        dispatch_.solve(cutoff) && dispatch_.total_imbalance_mw() <= most_imbalance_mw_;
    const double cost = fits ? dispatch_.cost() : lp::infinity;
    lp().undo_trial();
    return cost;
  }

  /// Takes the cheaper side of each decision in turn, and backs out of dead ends for a while.
  bool decide_all() {
    struct Taken {
      Branch before;
      Branch other;  ///< empty once tried
    };
    std::vector<Taken> path;
    int retreats_left = 200;
    for (std::optional<Decision> decision = next_decision(); decision; decision = next_decision()) {
      const double first = probe((*decision)[0], lp::infinity);
      const double second = probe((*decision)[1], first);
      if (std::min(first, second) < lp::infinity) {
        const int side = second < first ? 1 : 0;
        Taken& taken = path.emplace_back(Taken{{}, (*decision)[1 - side]});
        for (const auto& [column, range] : (*decision)[side]) {
          taken.before.emplace_back(column, lp().range(column));
        }
        apply((*decision)[side]);
      } else {
        for (;; path.pop_back()) {
          if (path.empty() || --retreats_left < 0) {
            return false;
          }
          apply(path.back().before);
          const Branch other = std::exchange(path.back().other, {});
          if (!dispatch_.solve()) {
            return false;
          }
          if (!other.empty() && probe(other, lp::infinity) < lp::infinity) {
            apply(other);
            break;
          }
        }
      }
      if (!dispatch_.solve()) {
        return false;
      }
    }
    return true;
  }

  /// Goes round the hours from where the last decision was found.
  std::optional<Decision> next_decision() {
    for (int count = 0; count < system_.hours; ++count) {
      std::optional<Decision> decision = curve_decision();
      for (const auto& block : *dispatch_.blocks_) {
        if (!decision && block) {
          decision = block->open_decision(lp(), hour_);
        }
      }
      if (decision) {
        return decision;
      }
      hour_ = (hour_ + 1) % system_.hours;
    }
    return std::nullopt;
  }

  /// Splits a unit's range at the concave corner nearest its output, if the LP understates its
  /// cost.
  std::optional<Decision> curve_decision() {
    for (const int unit : nonconvex_units()) {
      if (dispatch_.commitment_[unit][hour_] == 0) {
        continue;
      }
      const ThermalModel& model = system_.unit(unit);
      const Slot& slot = dispatch_.slots_[unit][hour_];
      const auto [low, high] = range_of(slot);
      const double mw = dispatch_.output_mw(unit, hour_);
      double corner = lp::infinity;
      for (const resources::Curve& region : model.regions) {
        const double at = region.front().mw;
        if (at > low + breach_tolerance_mw && at < high - breach_tolerance_mw &&
            std::abs(at - mw) < std::abs(corner - mw)) {
          corner = at;
        }
      }
      if (corner < lp::infinity &&
          resources::cost_at(model.curve, mw) > resources::cost_at(model.envelope, mw) + 1e-6) {
        return Decision{confine(model, slot, low, corner), confine(model, slot, corner, high)};
      }
    }
    return std::nullopt;
  }

  /// Confines a unit's output to [low, high], on the convex envelope of that part of its curve.
  Branch confine(const ThermalModel& model, const Slot& slot, double low, double high) {
    const double knee = slot.knee_mw;
    const resources::Curve part =
        resources::convex_envelope(resources::curve_between(model.curve, low, high));
    const double factor = model.cost_factor[hour_];
    const int curve = dispatch_.add_fuel_curve(part, factor);
    const double lift =
        factor * (resources::cost_at(part, knee) - resources::cost_at(model.envelope, knee));
    Branch branch;
    if (slot.below >= 0) {
      branch.push_back(
          {slot.below, {std::min(0.0, low - knee), std::min(0.0, high - knee), curve, knee, lift}});
    }
    if (slot.above >= 0) {
      branch.push_back({slot.above,
                        {std::max(0.0, low - knee), std::max(0.0, high - knee), curve, knee,
                         slot.below >= 0 ? 0 : lift}});
    }
    return branch;
  }

  const std::vector<int>& nonconvex_units() {
    if (!nonconvex_units_) {
      nonconvex_units_.emplace();
      for (int unit = 0; unit < system_.units(); ++unit) {
        if (system_.unit(unit).regions.size() > 1) {
          nonconvex_units_->push_back(unit);
        }
      }
    }
    return *nonconvex_units_;
  }

  Dispatch& dispatch_;
  const System& system_;
  double most_imbalance_mw_;
  std::optional<std::vector<int>> nonconvex_units_;
  int hour_ = 0;
};

std::optional<Dispatch::Completed> Dispatch::complete() const {
  Dispatch own = *this;
  return Completion(own).run();
}

std::optional<Schedule> Dispatch::complete_with_imbalance() const {
  Dispatch own = *this;
  std::optional<Completed> completed = Completion(own, lp::infinity).run();
  return completed ? std::optional(std::move(completed->schedule)) : std::nullopt;
}

void Dispatch::choose_like(const Schedule& guide) { Completion(*this).follow(guide); }

}  // namespace penstock::primal
