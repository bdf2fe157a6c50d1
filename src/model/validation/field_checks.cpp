#include "model/validation/field_checks.hpp"

#include <algorithm>
#include <cmath>

#include "model/limits.hpp"
#include "model/names.hpp"

namespace penstock::model {
namespace {

/// The rule that a number breaks, or nothing.
const char* broken_rule(Range range, double value) {
  if (((range == Range::limit || range == Range::ceiling) && value == unlimited) ||
      (range == Range::floor && value == -unlimited)) {
    return nullptr;
  }
  if (!std::isfinite(value)) {
    return "must be a finite number";
  }
  if ((range == Range::not_negative || range == Range::limit) && value < 0) {
    return "must not be negative";
  }
  if (range == Range::positive && value <= 0) {
    return "must be above 0";
  }
  if (range == Range::not_positive && value > 0) {
    return "must not be positive";
  }
  static_assert(limits::magnitude == 1e15);
  return std::abs(value) > limits::magnitude && range != Range::limit
             ? "is beyond the limit of 1e15 in size"
             : nullptr;
}

std::string spelt(double value) { return std::isnan(value) ? "NaN" : fmt::format("{}", value); }

}  // namespace

void FieldChecks::report(std::string_view text) {
  const std::string scenario = scenario_ != nullptr ? subject(*scenario_) + ": " : "";
  if (label_.empty()) {
    faults_.add("{}{}", scenario, text);
  } else {
    faults_.add("{}{} {}: {}", scenario, label_, in_quotes(name_), text);
  }
}

template <typename Place>
bool FieldChecks::check_at(Range range, double value, Place place) {
  return broken_rule(range, value) == nullptr || check({place(), "", range}, value);
}

bool FieldChecks::check(const Field& field, double value) {
  const char* rule = broken_rule(field.range, value);
  if (rule != nullptr) {
    fault("{} is {}, but {}", field.key, spelt(value), rule);
  }
  return rule == nullptr;
}

void FieldChecks::check_duration(std::string_view key, int whole, double fraction) {
  const double value = whole + fraction;
  if (!(value >= 0 && value <= limits::duration_hours)) {
    fault("{} is {}, but must be from 0 to {}", key, spelt(value), limits::duration_hours);
  } else if (fraction < 0 || fraction >= 1) {
    fault("the fraction of {} is {}, but must be from 0 to below 1", key, fraction);
  }
}

std::optional<std::int64_t> FieldChecks::whole_steps(std::string_view key, double hours) {
  constexpr double rounding = 1e-4;  // lets 0.33333 hours be a step of 20 minutes
  if (!(hours > 0 && hours <= limits::duration_hours)) {
    return std::nullopt;
  }
  const double steps = horizon_.in_steps(hours);
  if (std::round(steps) < 1 || std::abs(steps - std::round(steps)) > rounding) {
    fault("{} is {} hours, but must be a whole number of steps of {} minutes", key, hours,
          horizon_.step_minutes);
    return std::nullopt;
  }
  return std::llround(steps);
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
  if (!field.has_own_length) {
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
        !check({"a cost of piecewise_production", "", Range::any}, curve[k].cost)) {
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
  const auto lag = [&](std::size_t k) { return get(steps[k], Schema<StartupCost>::lag); };
  for (std::size_t k = 0; k < steps.size(); ++k) {
    check_duration("a lag of startup", steps[k].lag, steps[k].lag_fraction);
    if (!check({"a cost of startup"}, steps[k].cost)) {
      return;
    }
    if (k > 0 && (lag(k) < lag(k - 1) || steps[k].cost < steps[k - 1].cost)) {
      fault("{}: lags and costs must not fall, but lag {} at cost {} follows lag {} at cost {}",
            field.key, lag(k), steps[k].cost, lag(k - 1), steps[k - 1].cost);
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
      fault("{} has [{}, {}], whose first {} is after its last", field.key, first, last,
            horizon_.step_noun());
    } else if (hours() > 0 && (first < 1 || last > hours())) {
      fault("{} has [{}, {}], but {}s run from 1 to {}", field.key, first, last,
            horizon_.step_noun(), hours());
    }
  }
}

void FieldChecks::check(const Field& field, const std::vector<HeadPlane>& planes) {
  if (!check_point_count(field, planes.size())) {
    return;
  }
  for (std::size_t k = 0; k < planes.size(); ++k) {
    Schema<HeadPlane>::fields([&](const Field& part, auto member) {
      check_at(part.range, planes[k].*member,
               [&] { return fmt::format("{}, plane {}: {}", field.key, k + 1, part.key); });
    });
  }
}

void FieldChecks::check(const Field& field, const std::vector<ReserveOffer>& offers) {
  for (const ReserveOffer& offer : offers) {
    check_at(Range::not_negative, offer.maximum_mw,
             [&] { return fmt::format("{}: {}", field.key, in_quotes(offer.product)); });
  }
}

void FieldChecks::check(const Field& field, const std::vector<ConstraintTerm>& terms) {
  for (const ConstraintTerm& term : terms) {
    const auto place = [&] {
      return fmt::format("{}: {} {}", field.key, name_of(term.kind), in_quotes(term.resource));
    };
    Schema<ConstraintTerm>::weights([&](const Field& weight, auto member) {
      check_at(weight.range, term.*member,
               [&] { return fmt::format("{}: {}", place(), weight.key); });
    });
    if (term.kind != ResourceKind::thermal && (term.on != 0 || term.start != 0)) {
      fault("{} weighs on or start, which only a thermal unit has", place());
    }
  }
}

void FieldChecks::check(const Field& field, const std::vector<FutureCut>& cuts) {
  for (std::size_t k = 0; k < cuts.size(); ++k) {
    const auto place = [&] { return fmt::format("{}, cut {}", field.key, k + 1); };
    check_at(Range::any, cuts[k].cost, [&] { return place() + ": cost"; });
    for (const VolumeCost& term : cuts[k].terms) {
      check_at(Range::any, term.per_volume,
               [&] { return place() + ": per_volume of " + in_quotes(term.reservoir); });
    }
  }
}

void FieldChecks::check_length(std::string_view key, std::size_t length) {
  if (hours() > 0 && length != static_cast<std::size_t>(hours())) {
    fault("{} has {} values, but time_periods is {}", key, length, hours());
  }
}

bool FieldChecks::spans_horizon(const Series& series) const {
  return series.is_constant() || (hours() > 0 && std::ssize(series.values()) == hours());
}

void FieldChecks::check_order(std::string_view low_key, const Series& low,
                              std::string_view high_key, const Series& high, double allowance) {
  if (!spans_horizon(low) || !spans_horizon(high)) {
    return;
  }
  const bool constant = low.is_constant() && high.is_constant();
  for (int t = 0; t < (constant ? 1 : hours()); ++t) {
    if (low[t] > high[t] + allowance) {
      fault("{} ({}) is above {} ({}){}", low_key, low[t], high_key, high[t],
            constant ? "" : fmt::format(" in {} {}", horizon_.step_noun(), t + 1));
      return;
    }
  }
}

}  // namespace penstock::model
