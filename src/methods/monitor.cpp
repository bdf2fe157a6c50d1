#include "methods/monitor.hpp"

#include <fmt/format.h>

#include <atomic>
#include <cmath>
#include <stdexcept>

#include "audit/audit.hpp"
#include "model/rules.hpp"
#include "model/steps.hpp"

namespace penstock::methods {
namespace {

std::atomic<int> rejections = 0;

/// The relative size of rounding errors, and of the tie-breakers in the LPs.
constexpr double rounding = 1e-7;

/// The same in dollars, for a cost of about zero, beside which any gap would be infinite.
constexpr double rounding_dollars = 1e-5;
/// The most, relatively, by which rounding can lift a bound above the optimum.
constexpr double bound_rounding = 1e-6;

[[noreturn]] void report_contradiction(const std::string& what) {
  throw std::logic_error("internal error: " + what +
                         "; this is a fault in Penstock, not in the case, so please report it");
}

double largest_size(const Prices& prices) {
  double largest = 0;
  for (const std::vector<double>* series : {&prices.energy, &prices.reserve}) {
    for (const double price : *series) {
      largest = std::max(largest, std::abs(price));
    }
  }
  return largest;
}

void take_prices(Result from, Result& to) {
  to.marginal_prices = std::move(from.marginal_prices);
  to.shadow_prices = std::move(from.shadow_prices);
  to.hydro_water_values = std::move(from.hydro_water_values);
  to.reservoir_water_values = std::move(from.reservoir_water_values);
  to.scenarios = std::move(from.scenarios);
}

}  // namespace

int take_rejections() { return rejections.exchange(0); }

Monitor::Monitor(const Case& problem, const Options& options, parallel::Stopwatch watch,
                 const parallel::Stop* stop)
    : problem_(problem), options_(options), watch_(watch), stop_(stop) {}

void Monitor::record(const Prices& prices, double dual_value, const dual::Unmet& unmet) {
  Iteration iteration{.multipliers = prices,
                      .dual_value = dual_value,
                      .best_cost = result_.cost,
                      .seconds = watch_.seconds()};
  const Prices& previous = result_.history.empty() ? prices : result_.history.back().multipliers;
  const auto square = [](double value) { return value * value; };
  for (int hour = 0; hour < problem_.hours; ++hour) {
    iteration.step += square(prices.energy[hour] - previous.energy[hour]) +
                      square(prices.reserve[hour] - previous.reserve[hour]);
    iteration.demand_violation_mw += square(unmet.demand_mw[hour]);
    iteration.reserve_violation_mw += square(std::max(0.0, unmet.reserve_mw[hour]));
  }
  for (double* sum :
       {&iteration.step, &iteration.demand_violation_mw, &iteration.reserve_violation_mw}) {
    *sum = std::sqrt(*sum);
  }
  result_.history.push_back(std::move(iteration));
}

bool Monitor::prove(const Prices& prices, double value, const std::string& stuck) {
  if (!stuck.empty()) {
    prove_infeasible(stuck);
  }
  if (!stuck.empty() || !(value > best_dual_value_)) {
    return false;
  }
  best_dual_value_ = value;
  result_.multipliers = prices;
  prove_bound(value);
  return true;
}

void Monitor::prove_bound(double bound) {
  bound = std::min(bound, std::numeric_limits<double>::max());  // infinite if no schedule is left
  result_.lower_bound = std::max(result_.lower_bound.value_or(bound), bound);
  check_bound();
}

void Monitor::check_bound() const {
  if (!result_.cost || !result_.lower_bound || *result_.lower_bound <= *result_.cost) {
    return;
  }
  // A schedule may miss a limit by the audit's tolerance, and save that much at the dearest price.
  const double allowance =
      bound_rounding * std::max(std::abs(*result_.cost), std::abs(result_.future_cost)) +
      model::tolerance * (1 + largest_size(result_.marginal_prices));
  if (*result_.lower_bound > *result_.cost + allowance) {
    report_contradiction(
        fmt::format("the lower bound of {} is above the cost of an audited schedule, {}",
                    *result_.lower_bound, *result_.cost));
  }
}

void Monitor::prove_infeasible(std::string reason) {
  if (result_.schedule) {
    report_contradiction("a case with an audited schedule was called infeasible (" + reason + ")");
  }
  result_.status = Status::infeasible;
  result_.message = std::move(reason);
}

bool Monitor::offer(primal::Dispatch::Completed completed) {
  Result priced;
  priced.schedule = std::move(completed.schedule);
  priced.marginal_prices = std::move(completed.prices);
  priced.shadow_prices = std::move(completed.shadow_prices);
  priced.hydro_water_values = std::move(completed.hydro_water_values);
  priced.reservoir_water_values = std::move(completed.reservoir_water_values);
  return offer(std::move(priced));
}

bool Monitor::offer(Result priced) {
  const model::Audit audit = model::audit(problem_, *priced.schedule);
  return offer(std::move(priced), audit);
}

bool Monitor::offer(Result priced, const model::Audit& audit) {
  if (!audit.faults.empty()) {
    ++result_.rejected_schedules;
    ++rejections;
    failure_ = "the best candidate failed the audit: " + audit.faults.front();
    return false;
  }
  if (result_.cost && audit.cost >= *result_.cost) {
    return false;
  }
  if (is_infeasible()) {
    report_contradiction("a case that was called infeasible has an audited schedule");
  }
  result_.cost = audit.cost;
  result_.future_cost = audit.future_cost;
  result_.schedule = std::move(priced.schedule);
  take_prices(std::move(priced), result_);
  resumed_ = nullptr;
  check_bound();
  return true;
}

void Monitor::resume(const Result& earlier) {
  if (earlier.schedule && offer(earlier)) {
    resumed_ = &earlier;
  }
  result_.rejected_schedules = earlier.rejected_schedules;
  if (earlier.lower_bound) {
    prove_bound(*earlier.lower_bound);
  }
}

double Monitor::target_cost() const {
  if (!result_.lower_bound) {
    return -unlimited;
  }
  // The future cost of a schedule that is yet to be found is taken to be that of the best so far.
  const double present = *result_.lower_bound - result_.future_cost;
  const double gap = std::max(options_.gap, rounding);
  const double within_gap = present < 0 ? present / (1 + gap)
                            : gap < 1   ? present / (1 - gap)
                                        : unlimited;
  return std::max(result_.future_cost + within_gap,
                  *result_.lower_bound + std::max(options_.absolute_gap, rounding_dollars));
}

double Monitor::sufficient_bound() const {
  const double present = std::abs(*result_.cost - result_.future_cost);
  return *result_.cost -
         0.9999 * std::max(std::max(options_.gap, rounding) * present, options_.absolute_gap);
}

bool Monitor::is_half_time() const {
  return watch_.seconds() > options_.time_limit_seconds.value_or(unlimited) / 2;
}

bool Monitor::gap_reached() const { return result_.cost && *result_.cost <= target_cost(); }

std::optional<double> Monitor::seconds_left() const {
  if (!options_.time_limit_seconds) {
    return std::nullopt;
  }
  return *options_.time_limit_seconds - watch_.seconds();
}

bool Monitor::should_finish(std::string_view phase) {
  return must_stop(phase) || is_infeasible() || gap_reached();
}

bool Monitor::must_stop(std::string_view phase) {
  if (options_.on_progress && !is_infeasible()) {
    std::optional<double> bound = result_.lower_bound;
    if (bound && result_.cost) {
      bound = std::min(*bound, *result_.cost);
    }
    options_.on_progress({phase, static_cast<int>(result_.history.size()), bound, result_.cost,
                          watch_.seconds(), result_.future_cost});
  }
  if (options_.on_checkpoint && best_dual_value_ > -unlimited &&
      watch_.seconds() >= checkpoint_seconds_ + options_.checkpoint_seconds) {
    options_.on_checkpoint(settled(result_, Status::interrupted));
    checkpoint_seconds_ = watch_.seconds();
  }
  if (!stopped_ &&
      (stop_ != nullptr ? stop_->is_requested() : options_.should_stop && options_.should_stop())) {
    stopped_ = Status::interrupted;
  }
  if (!stopped_ && seconds_left().value_or(1) <= 0) {
    stopped_ = Status::time_limit;
  }
  return stopped_.has_value();
}

void Monitor::interrupt() {
  // Another rank's clock may be a little ahead.
  const bool is_late = seconds_left().value_or(unlimited) < 0.2;
  stopped_ = stopped_.value_or(is_late ? Status::time_limit : Status::interrupted);
}

Result Monitor::settled(Result result, std::optional<Status> stopped) const {
  const bool is_proven = result.cost && *result.cost <= target_cost();
  if (result.status == Status::infeasible) {
    result.lower_bound.reset();
  } else if (!result.cost) {
    result.status = Status::none_found;
    result.message = stopped == Status::interrupted ? "interrupted before a schedule was found"
                     : stopped == Status::time_limit
                         ? "the time limit came before a schedule was found"
                         : "no schedule was found, though one may exist";
    result.message += failure_.empty() ? "" : "\n" + failure_;
  } else {
    result.status = is_proven ? Status::gap_reached : stopped.value_or(Status::work_limit);
    result.message = result.status == Status::gap_reached  ? "the gap asked for is proven"
                     : result.status == Status::work_limit ? "the allotted work is done"
                     : result.status == Status::time_limit ? "the time limit was reached"
                                                           : "interrupted";
    // `check_bound` has seen to it that this moves the bound by no more than rounding.
    if (result.lower_bound && *result.lower_bound > *result.cost - rounding_dollars) {
      result.lower_bound = result.cost;
    }
  }
  if (fetch_scenario_multipliers_ && !problem_.scenarios.empty()) {
    result.scenario_multipliers = fetch_scenario_multipliers_();
  }
  model::restate_per_hour(problem_, result);
  if (resumed_ != nullptr) {
    take_prices(*resumed_, result);
  }
  result.timing.total_seconds = watch_.seconds();
  return result;
}

Result Monitor::finish() {
  Result result = settled(std::move(result_), stopped_);
  if (options_.on_checkpoint) {
    options_.on_checkpoint(result);
  }
  return result;
}

}  // namespace penstock::methods
