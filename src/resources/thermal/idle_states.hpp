#pragma once

#include <vector>

#include "resources/thermal/thermal_model.hpp"

namespace penstock::resources {

inline constexpr double impossible = unlimited;

/// The hours [begin, end) in which a unit is on.
struct Run {
  int begin = 0;
  int end = 0;
};

/// The off side of every commitment DP: the cheapest way to each stop and each start. Rather than
/// one state for each hour off, it keeps the few stops that a later start could still prefer.
class IdleStates {
 public:
  static constexpr int never = -2'000'000'000;
  /// Stands for the start of the run, or the stop, that came before the first hour.
  static constexpr int earlier = -1;

  struct Choice {
    double value = impossible;
    int hour = never;
  };

  /// `start_price`, if given, is what a start in each hour is paid.
  void reset(const ThermalModel& unit, int hours, Before before,
             std::span<const double> start_price = {}) {
    unit_ = &unit;
    start_price_ = start_price;
    stops_.assign(hours + 1, {});
    stop_before_start_.resize(hours);
    warm_.clear();
    first_warm_ = 0;
    cold_ = {};
    earliest_stop_ = 0;
    initial_stop_ = before.on ? never : -before.hours;
    cold_lag_ = unit.startup.back().lag;
    cold_cost_ = unit.startup.back().cost;
    hot_cost_ = unit.startup_cost(unit.minimum_down);
  }

  /// Offers a way to be off from `hour` after the run that began at `run_begin`.
  void offer_stop(int hour, double value, int run_begin) {
    value += unit_->shutdown_cost;
    if (value < stops_[hour].value) {
      stops_[hour] = {value, run_begin};
    }
  }

  /// The cheapest way to start at `hour`, start-up cost included. Call it for each hour in turn.
  double start_at(int hour, Duty duty) {
    admit(hour - unit_->minimum_down);
    while (first_warm_ < warm_.size() && hour - warm_[first_warm_].hour >= cold_lag_) {
      if (warm_[first_warm_].value < cold_.value) {
        cold_ = warm_[first_warm_];
      }
      ++first_warm_;
    }
    Choice best{cold_.value + cold_cost_, cold_.hour};
    if (initial_stop_ != never && hour - initial_stop_ >= unit_->minimum_down) {
      const int hours_off = hour - initial_stop_;
      consider(best, hours_off >= cold_lag_ ? cold_cost_ : unit_->startup_cost(hours_off), earlier);
    }
    for (std::size_t k = first_warm_; k < warm_.size(); ++k) {
      if (warm_[k].value + hot_cost_ >= best.value) {
        break;
      }
      consider(best, warm_[k].value + unit_->startup_cost(hour - warm_[k].hour), warm_[k].hour);
    }
    stop_before_start_[hour] = best.hour;
    if (duty == Duty::on) {
      first_warm_ = warm_.size();
      cold_ = {};
      initial_stop_ = never;
      earliest_stop_ = hour + 1;
    }
    return start_price_.empty() ? best.value : best.value - start_price_[hour];
  }

  /// The cheapest way to be off in the last hour, with the start at `next_start` if there is one.
  Choice finish(int next_start) const {
    const auto then = [&](int stop) {
      if (next_start == never) {
        return 0.0;
      }
      return next_start - stop < unit_->minimum_down ? impossible
                                                     : unit_->startup_cost(next_start - stop);
    };
    Choice best;
    if (initial_stop_ != never) {
      consider(best, then(initial_stop_), earlier);
    }
    for (int stop = earliest_stop_; stop + 1 < std::ssize(stops_); ++stop) {
      consider(best, stops_[stop].value + then(stop), stop);
    }
    return best;
  }

  /// The runs, last first, of the path that ends in a run begun at `begin`, or in the given stop.
  void trace_from_run(int begin, int end, std::vector<Run>& runs) const {
    for (;;) {
      if (end > 0) {
        runs.push_back({std::max(begin, 0), end});
      }
      if (begin == earlier || stop_before_start_[begin] == earlier) {
        return;
      }
      end = stop_before_start_[begin];
      begin = stops_[end].hour;
    }
  }
  void trace_from_stop(int stop, std::vector<Run>& runs) const {
    if (stop != earlier) {
      trace_from_run(stops_[stop].hour, stop, runs);
    }
  }

 private:
  static void consider(Choice& best, double value, int hour) {
    if (value < best.value) {
      best = {value, hour};
    }
  }

  /// Start-up costs never fall with time off, so a stop beats every dearer one before it.
  void admit(int stop) {
    if (stop < earliest_stop_ || !(stops_[stop].value < cold_.value + cold_cost_ - hot_cost_)) {
      return;
    }
    while (warm_.size() > first_warm_ && warm_.back().value >= stops_[stop].value) {
      warm_.pop_back();
    }
    warm_.push_back({stops_[stop].value, stop});
  }

  const ThermalModel* unit_ = nullptr;
  std::span<const double> start_price_;
  std::vector<Choice> stops_;  ///< by first hour off; `hour` is when its run began
  std::vector<int> stop_before_start_;
  std::vector<Choice> warm_;  ///< by rising hour and value
  std::size_t first_warm_ = 0;
  Choice cold_;
  int earliest_stop_ = 0;
  int initial_stop_ = never;
  int cold_lag_ = 0;
  double cold_cost_ = 0;
  double hot_cost_ = 0;
};

}  // namespace penstock::resources
