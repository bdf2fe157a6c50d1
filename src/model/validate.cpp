#include "model/validate.hpp"

#include <unordered_set>

#include "model/calendar.hpp"
#include "model/limits.hpp"
#include "model/validation/part_checks.hpp"
#include "model/validation/whole_checks.hpp"

namespace penstock::model {
namespace {

template <typename Part>
void check_parts(const std::vector<Part>& parts, const Case& problem, KnownSteps horizon,
                 Faults& faults) {
  std::unordered_set<std::string_view> names(parts.size());
  for (const auto& part : parts) {
    FieldChecks checks(faults, horizon, Schema<Part>::label, part.name);
    checks.check({"the name"}, part.name);
    if (part.name.empty()) {
      checks.fault("the name is empty");
    } else if (!names.insert(part.name).second) {
      checks.fault("the name appears twice in {}", Schema<Part>::group);
    }
    checks.check_fields(part);
    check_part(part, problem, checks);
  }
}

KnownSteps check_steps(const Case& problem, Faults& faults) {
  KnownSteps horizon;
  if (problem.hours >= 1 && problem.hours <= limits::hours) {
    horizon.steps = problem.hours;
  } else {
    faults.add("time_periods is {}, but must be from 1 to the limit of {}", problem.hours,
               limits::hours);
  }
  const double minutes = problem.step_minutes;
  if (minutes >= limits::shortest_step_minutes && minutes <= limits::longest_step_minutes) {
    horizon.step_minutes = minutes;
  } else if (minutes > 0) {  // any other breaks the field's own rule
    faults.add("step_minutes is {}, but must be from {} to {}", minutes,
               limits::shortest_step_minutes, limits::longest_step_minutes);
  }
  return horizon;
}

void check_start(const Case& problem, Faults& faults) {
  const bool hourly = problem.step_minutes == 60;
  const auto start = hourly ? parse_clock_hour(problem.start) : parse_clock_minute(problem.start);
  if (!problem.start.empty() && !start) {
    faults.add("start is {}, but must be a {} such as 2020-07-06T00:00", in_quotes(problem.start),
               hourly ? "whole hour" : "time");
  }
}

Faults find_faults(const Case& problem) {
  Faults faults;
  const KnownSteps horizon = check_steps(problem, faults);
  FieldChecks checks(faults, horizon);
  checks.check_fields(problem);
  checks.check_length("demand", problem.demand_mw.size());
  check_start(problem, faults);
  // Every duration would look wrong beside a wrong length of step.
  if (horizon.step_minutes != problem.step_minutes || !check_size(problem, horizon.steps, faults)) {
    return faults;
  }
  for_each_named_group(problem,
                       [&](const auto& parts) { check_parts(parts, problem, horizon, faults); });
  check_rivers(problem.reservoirs, faults);
  // A case without steps may be a fleet, whose other parts are still to come from tables.
  if (horizon.steps > 0) {
    check_references(problem, faults);
  }
  if (faults.empty()) {
    check_grid(problem, horizon, faults);
    check_scenarios(problem, horizon, faults);
  }
  return faults;
}

}  // namespace

std::vector<std::string> case_faults(const Case& problem) { return find_faults(problem).lines(); }

void validate(const Case& problem, const std::string& source) {
  find_faults(problem).throw_if_any(source);
}

}  // namespace penstock::model
