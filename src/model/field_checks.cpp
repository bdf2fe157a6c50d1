#include "model/field_checks.hpp"

#include <algorithm>
#include <cmath>

#include "model/limits.hpp"

namespace penstock::model {
namespace {

/// The rule that a number breaks, or nothing.
const char* broken_rule(Range range, double value) {
  if (range == Range::limit && value == unlimited) {
    return nullptr;
  }
  if (!std::isfinite(value)) {
    return "must be a finite number";
  }
  if (range != Range::any && value < 0) {
    return "must not be negative";
  }
  static_assert(limits::magnitude == 1e15);
  return std::abs(value) > limits::magnitude && range != Range::limit
             ? "is beyond the limit of 1e15 in size"
             : nullptr;
}

std::string spelt(double value) { return std::isnan(value) ? "NaN" : fmt::format("{}", value); }

}  // namespace

void FieldChecks::report(std::string_view text) {
  if (label_.empty()) {
    faults_.add(std::string(text));
  } else {
    faults_.add("{} {}: {}", label_, in_quotes(name_), text);
  }
}

bool FieldChecks::check(const Field& field, double value) {
  const char* rule = broken_rule(field.range, value);
  if (rule != nullptr) {
    fault("{} is {}, but {}", field.key, spelt(value), rule);
  }
  return rule == nullptr;
}

void FieldChecks::check(const Field& field, int value) {
  if (value < 0 || value > limits::duration_hours) {
    fault("{} is {}, but must be from 0 to {}", field.key, value, limits::duration_hours);
  }
}

void FieldChecks::check(const Field& field, const std::string& text) {
  if (text.size() > limits::name_bytes) {
    fault("{} is longer than the limit of {} bytes", field.key, limits::name_bytes);
  } else if (valid_utf8_length(text) != text.size() || text.find('\0') != std::string::npos) {
    fault("{} must be UTF-8 text without a null character", field.key);
  }
}

void FieldChecks::check(const Field& field, const std::vector<double>& values) {
  const auto is_wrong = [&](double value) { return broken_rule(field.range, value) != nullptr; };
  const auto first = std::ranges::find_if(values, is_wrong);
  if (first != values.end()) {
    const auto others = std::count_if(first + 1, values.end(), is_wrong);
    fault("{}, value {}, is {}, but {}{}", field.key, first - values.begin() + 1, spelt(*first),
          broken_rule(field.range, *first),
          others > 0 ? fmt::format(" ({} more of its values are wrong)", others) : "");
  }
}

void FieldChecks::check(const Field& field, const Series& series) {
  if (series.is_constant()) {
    check(field, series[0]);
    return;
  }
  check(field, series.values());
  if (field.key != "release_t0") {  // which runs over the delay, not over the horizon
    check_length(field.key, series.values().size());
  }
}

bool FieldChecks::check_point_count(const Field& field, std::size_t count) {
  if (count == 0 && field.need == Need::required) {
    fault("{} needs at least one point", field.key);
  } else if (count > limits::curve_points) {
    fault("{} has {} points, beyond the limit of {}", field.key, count, limits::curve_points);
  }
  return count > 0 && count <= limits::curve_points;
}

void FieldChecks::check(const Field& field, const std::vector<CostPoint>& curve) {
  if (!check_point_count(field, curve.size())) {
    return;
  }
  for (std::size_t k = 0; k < curve.size(); ++k) {
    if (!check({"an mw of piecewise_production"}, curve[k].mw) ||
        !check({"a cost of piecewise_production", field.need, Range::any}, curve[k].cost)) {
      return;
    }
    if (k > 0 && curve[k].mw <= curve[k - 1].mw) {
      fault("{}: mw must rise from point to point, but point {} has {} after {}", field.key, k + 1,
            curve[k].mw, curve[k - 1].mw);
      return;
    }
  }
}

void FieldChecks::check(const Field& field, const std::vector<StartupCost>& steps) {
  if (!check_point_count(field, steps.size())) {
    return;
  }
  for (std::size_t k = 0; k < steps.size(); ++k) {
    check({"a lag of startup"}, steps[k].lag);
    if (!check({"a cost of startup"}, steps[k].cost)) {
      return;
    }
    if (k > 0 && (steps[k].lag < steps[k - 1].lag || steps[k].cost < steps[k - 1].cost)) {
      fault("{}: lags and costs must not fall, but lag {} at cost {} follows lag {} at cost {}",
            field.key, steps[k].lag, steps[k].cost, steps[k - 1].lag, steps[k - 1].cost);
      return;
    }
  }
}

void FieldChecks::check(const Field& field, const std::vector<TurbinePoint>& curve) {
  if (!check_point_count(field, curve.size())) {
    return;
  }
  if (curve[0] != TurbinePoint{}) {
    fault("{} must begin at flow 0 and 0 MW, not at flow {} and {} MW", field.key, curve[0].flow,
          curve[0].mw);
    return;
  }
  double previous_slope = unlimited;
  for (std::size_t k = 1; k < curve.size(); ++k) {
    if (!check({"a flow of turbine"}, curve[k].flow) || !check({"an mw of turbine"}, curve[k].mw)) {
      return;
    }
    const double width = curve[k].flow - curve[k - 1].flow;
    const double rise = curve[k].mw - curve[k - 1].mw;
    if (width <= 0 || rise < 0) {
      fault("{} must rise, but point {} (flow {}, {} MW) follows flow {}, {} MW", field.key, k + 1,
            curve[k].flow, curve[k].mw, curve[k - 1].flow, curve[k - 1].mw);
      return;
    }
    constexpr double rounding_mw = 1e-6;
    if (rise > previous_slope * width + rounding_mw) {
      fault("{} is not concave: at flow {} its slope rises from {:.6g} to {:.6g}", field.key,
            curve[k - 1].flow, previous_slope, rise / width);
      return;
    }
    previous_slope = rise / width;
  }
}

void FieldChecks::check(const Field& field, const std::vector<Period>& periods) {
  for (const auto& [first, last] : periods) {
    if (first > last) {
      fault("{} has [{}, {}], whose first hour is after its last", field.key, first, last);
    } else if (hours_ > 0 && (first < 1 || last > hours_)) {
      fault("{} has [{}, {}], but hours run from 1 to {}", field.key, first, last, hours_);
    }
  }
}

void FieldChecks::check_length(std::string_view key, std::size_t length) {
  if (hours_ > 0 && length != static_cast<std::size_t>(hours_)) {
    fault("{} has {} values, but time_periods is {}", key, length, hours_);
  }
}

bool FieldChecks::spans_horizon(const Series& series) const {
  return series.is_constant() || (hours_ > 0 && std::ssize(series.values()) == hours_);
}

void FieldChecks::check_order(std::string_view low_key, const Series& low,
                              std::string_view high_key, const Series& high, double allowance) {
  if (!spans_horizon(low) || !spans_horizon(high)) {
    return;
  }
  const bool constant = low.is_constant() && high.is_constant();
  for (int t = 0; t < (constant ? 1 : hours_); ++t) {
    if (low[t] > high[t] + allowance) {
      fault("{} ({}) is above {} ({}){}", low_key, low[t], high_key, high[t],
            constant ? "" : fmt::format(" in hour {}", t + 1));
      return;
    }
  }
}

}  // namespace penstock::model
