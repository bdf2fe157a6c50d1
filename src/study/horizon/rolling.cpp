#include "study/horizon/rolling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "audit/accounts.hpp"
#include "audit/audit.hpp"
#include "model/outages.hpp"
#include "model/rules.hpp"
#include "model/scenarios.hpp"
#include "study/horizon/cut.hpp"
#include "study/horizon/schedule_steps.hpp"

namespace penstock::study {
namespace {

/// Stored results are recognised by it.
constexpr std::string_view stitched_message =
    "stitched from the windows of a rolling horizon, so no bound is proven";

/// True if a stop straight after `step` would break a rule in that step, which is already kept:
/// the limit of a run's last step, or the reserve that the unit was counted on for.
bool stop_would_rewrite_past(const Case& whole, const ThermalUnit& unit, int step, double mw) {
  ThermalUnit in_steps = unit;
  in_steps.ramp_down_mw *= model::step_hours(whole);
  const bool holds_reserve = unit.provides_reserve || !unit.reserve_offers.empty();
  return mw > model::last_hour_cap(in_steps, whole.rules, step) + 1e-6 ||
         mw < unit.shutdown_minimum_mw - 1e-6 ||
         (whole.rules == Rules::pglib && holds_reserve && unit.shutdown_limit_caps_reserve &&
          unit.shutdown_limit_mw < unit.maximum_mw[step]);
}

}  // namespace

RollingHorizon::RollingHorizon(Case whole, int kept_steps, int look_ahead_steps, int unkept_steps)
    : whole_(std::move(whole)),
      kept_steps_(kept_steps),
      look_ahead_steps_(look_ahead_steps),
      end_(whole_.hours - unkept_steps) {}

int RollingHorizon::done_steps() const { return std::min(end_, windows_done() * kept_steps_); }

Window RollingHorizon::next_steps() const {
  const int begin = done_steps();
  int end = std::min(whole_.hours, std::min(end_, begin + kept_steps_) + look_ahead_steps_);
  for (const Window stretch : foreseen_) {
    end = begin >= stretch.begin ? std::max(end, stretch.end) : end;
  }
  return {begin, end};
}

Case RollingHorizon::next_window(int end) const {
  Case window =
      cut_window(whole_, {done_steps(), end},
                 {kept_.empty() ? nullptr : &schedule_, end <= guided_steps_ ? &guide_ : nullptr});
  if (!kept_.empty()) {
    hold_units_that_cannot_stop(window);
  }
  return window;
}

void RollingHorizon::hold_units_that_cannot_stop(Case& window) const {
  for (std::size_t index = 0; index < window.thermal.size(); ++index) {
    ThermalUnit& unit = window.thermal[index];
    const bool is_free = !unit.must_run && !model::covers(unit.must_run_periods, 0) &&
                         !model::covers(unit.must_not_run_periods, 0);
    if (unit.initially_on && is_free && !kept_.back().stop_is_planned[index] &&
        stop_would_rewrite_past(whole_, whole_.thermal[index], done_steps() - 1, unit.initial_mw)) {
      unit.must_run_periods.insert(unit.must_run_periods.begin(), Period{1, 1});
    }
  }
}

std::optional<Prices> RollingHorizon::warm_start() const {
  if (kept_.empty() || kept_.back().multipliers.energy.empty()) {
    return std::nullopt;
  }
  const Prices& last = kept_.back().multipliers;
  const int known = static_cast<int>(last.energy.size());
  // Steps that the last window did not see take its prices of a week before, or else of a day.
  const int week = nearest_steps(whole_, 168);
  const int cycle = std::max(1, known >= week ? week : std::min(known, nearest_steps(whole_, 24)));
  Prices start;
  for (int step = 0; step < next_steps().steps(); ++step) {
    int source = kept_steps_ + step;
    while (source >= known) {
      source -= cycle;
    }
    start.energy.push_back(last.energy[source]);
    start.reserve.push_back(last.reserve[source]);
  }
  return start;
}

void RollingHorizon::keep(const Result& result) {
  const Schedule& found = result.schedule.value();
  const int seen = next_steps().steps();
  const int steps = std::min(kept_steps_, end_ - done_steps());
  append_steps(schedule_, done_steps(), found, {0, steps});
  Kept& kept = kept_.emplace_back();
  append_prices(kept.priced, 0, result, steps);
  kept.priced.timing = result.timing;
  if (std::ssize(result.multipliers.energy) == seen &&
      std::ssize(result.multipliers.reserve) == seen) {
    kept.multipliers = result.multipliers;
  }
  for (const auto& on : found.thermal_on) {
    kept.stop_is_planned.push_back(steps < seen && on[steps] == 0);
  }
}

bool RollingHorizon::has_had_own_targets() const {
  bool found = false;
  for (int window = 0; window <= windows_done() && !found; ++window) {
    const int end = std::min(whole_.hours, (window + 1) * kept_steps_ + look_ahead_steps_);
    found = has_own_targets(whole_, {0, end});
  }
  return found;
}

void RollingHorizon::go_back_to(int windows) {
  kept_.resize(windows);
  schedule_ = steps_of(schedule_, {0, done_steps()});
}

void RollingHorizon::follow(const Schedule& ahead, int end) {
  guide_ = schedule_;
  append_steps(guide_, done_steps(), ahead, {0, end - done_steps()});
  guided_steps_ = end;
}

Case RollingHorizon::kept_case() const {
  return first_steps(model::without_scenarios(whole_), schedule_, end_);
}

Result RollingHorizon::stitched() const {
  Result result;
  const model::Audit audit = model::audit(kept_case(), schedule_);
  if (!audit.faults.empty()) {
    result.message = fmt::format("the windows do not join, which a longer look-ahead may mend: {}",
                                 audit.faults.front());
    return result;
  }
  result.status = Status::work_limit;
  result.message = stitched_message;
  result.schedule = schedule_;
  result.cost = audit.cost;
  result.future_cost = audit.future_cost;
  for (int window = 0; window < windows_done(); ++window) {
    append_prices(result, window * kept_steps_, kept_[window].priced, kept_steps_);
    result.timing.total_seconds += kept_[window].priced.timing.total_seconds;
  }
  drop_incomplete_prices(result, end_);
  return result;
}

bool is_stitched(const Result& result) { return result.message == stitched_message; }

double cost_of_first_steps(const Case& problem, const Schedule& schedule, int steps) {
  Case head = cut_window(problem, {0, steps});
  std::erase_if(head.constraints, [](const Constraint& rule) { return rule.period_hours != 0; });
  return model::accounts(head, steps_of(schedule, {0, steps})).operating_cost();
}

}  // namespace penstock::study
