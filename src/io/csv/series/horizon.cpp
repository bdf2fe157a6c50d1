#include "io/csv/series/horizon.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "io/csv/time/row_steps.hpp"
#include "io/text/time_zone.hpp"
#include "model/faults.hpp"
#include "model/limits.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

using model::ClockMinute;

int case_step_minutes(std::span<SeriesTable> tables, const SeriesOptions& options,
                      Assembly& assembly) {
  std::optional<int> finest;
  for (const auto& table : tables) {
    if (const auto own = table.values.step_minutes) {
      finest = std::min(finest.value_or(*own), *own);
    }
  }
  const int step = options.step_minutes.value_or(finest.value_or(60));
  if (!options.step_minutes && step != 60) {
    assembly.note(fmt::format("steps are {} long, as in the tables; for others, set step_minutes",
                              written_length(step)));
  }
  for (auto& table : tables) {
    table.step_minutes = table.values.step_minutes.value_or(step);
    if (std::max(step, table.step_minutes) % std::min(step, table.step_minutes) != 0) {
      throw InputError(fmt::format(
          "{}: its steps of {} do not fit the case's of {}; one must be a multiple of the other",
          table.values.source, written_length(table.step_minutes), written_length(step)));
    }
    if (table.step_minutes != step) {
      assembly.note(fmt::format("{}: its steps of {} are {} the case's of {}", table.values.source,
                                written_length(table.step_minutes),
                                table.step_minutes < step ? "averaged into" : "spread over",
                                written_length(step)));
    }
  }
  return step;
}

/// When each dated table begins on the case's clock: that of `time_zone`, or of the first table
/// with a zone.
class CaseClock {
 public:
  CaseClock(std::span<const SeriesTable> tables, const std::string& zone,
            std::optional<ClockMinute> start, Assembly& assembly) {
    const HourlySeries* without_zone = nullptr;
    for (const auto& [kind, table, step, before] : tables) {
      first_dated_ = first_dated_ == nullptr && table.first_minute ? &table : first_dated_;
      first_zoned_ = first_zoned_ == nullptr && table.first_minute && table.utc_offset_minutes
                         ? &table
                         : first_zoned_;
      without_zone = without_zone == nullptr && table.first_minute && !table.utc_offset_minutes
                         ? &table
                         : without_zone;
    }
    if (first_zoned_ == nullptr) {
      return;
    }
    offset_ = first_zoned_->utc_offset_minutes.value_or(0);
    if (!zone.empty()) {
      offset_ = start ? zone_offset_at_local(zone, *start)
                      : zone_offset_at_utc(zone, first_zoned_->first_minute.value_or(0) - offset_);
    }
    if (without_zone != nullptr) {
      assembly.note(
          fmt::format("{} has a time zone and {} has none; they are lined up as if on one clock. "
                      "If they are not, set time_zone",
                      first_zoned_->source, without_zone->source));
    }
  }

  ClockMinute start_of(const HourlySeries& table) const {
    if (table.first_minute != first_dated_->first_minute &&
        (table.clock_changed || first_dated_->clock_changed)) {
      throw InputError(fmt::format(
          "{} and {}: cannot be lined up; give both the same first hour, or set time_zone",
          first_dated_->source, table.source));
    }
    return table.first_minute.value_or(0) + offset_ - table.utc_offset_minutes.value_or(offset_);
  }

 private:
  const HourlySeries* first_dated_ = nullptr;
  const HourlySeries* first_zoned_ = nullptr;
  int offset_ = 0;
};

std::string counted_steps(std::int64_t count, int minutes) {
  return minutes == 60 ? fmt::format("{} hours", count)
                       : fmt::format("{} steps of {}", count, written_length(minutes));
}

/// The steps of the case that the table covers. Throws InputError if they are too few.
std::int64_t line_up(SeriesTable& table, std::optional<ClockMinute> own_start,
                     std::optional<ClockMinute> start, const Case& problem) {
  const int step = static_cast<int>(problem.step_minutes);
  const auto from = [](std::optional<ClockMinute> time) {
    return time ? " from " + model::format_clock_minute(*time) : "";
  };
  table.minutes_before_case = own_start ? start.value_or(0) - *own_start : 0;
  const std::int64_t steps =
      (std::int64_t{table.values.hours} * table.step_minutes - table.minutes_before_case) / step;
  if (table.minutes_before_case < 0 || steps < std::max(1, problem.hours)) {
    throw InputError(fmt::format("{}: covers {}{}, but the case needs {}{}", table.values.source,
                                 counted_steps(table.values.hours, table.step_minutes),
                                 from(own_start),
                                 problem.hours <= 0 ? "steps"
                                 : step == 60       ? std::to_string(problem.hours)
                                                    : counted_steps(problem.hours, step),
                                 from(start)));
  }
  if (table.minutes_before_case % std::min(step, table.step_minutes) != 0) {
    throw InputError(fmt::format("{}: cannot be lined up: it has steps{}, and the case{}",
                                 table.values.source, from(own_start), from(start)));
  }
  return steps;
}

}  // namespace

void settle_horizon(std::span<SeriesTable> tables, const SeriesOptions& options,
                    Assembly& assembly) {
  Case& problem = assembly.problem;
  const int step = case_step_minutes(tables, options, assembly);
  problem.step_minutes = step;
  if (tables.empty()) {
    if (problem.hours == 0) {
      throw InputError("the case has no time_periods, and no table of series to take them from");
    }
    return;
  }
  const auto asked = model::parse_clock_minute(problem.start);
  const CaseClock clock(tables, options.time_zone, asked, assembly);
  std::vector<std::optional<ClockMinute>> starts;
  std::optional<ClockMinute> start = asked;
  for (const auto& table : tables) {
    std::ranges::for_each(table.values.notes, [&](const auto& note) { assembly.note(note); });
    starts.push_back(table.values.first_minute ? std::optional(clock.start_of(table.values))
                                               : std::nullopt);
    start = asked ? start : std::max(start, starts.back());
  }
  if (start && !asked && step % 60 == 0 && *start % 60 != 0) {
    start = *start + 60 - *start % 60;
  }
  std::int64_t steps = problem.hours > 0 ? problem.hours : std::numeric_limits<int>::max();
  for (std::size_t k = 0; k < tables.size(); ++k) {
    steps = std::min(steps, line_up(tables[k], starts[k], start, problem));
  }
  for (const auto& table : tables) {
    if (table.values.hours * std::int64_t{table.step_minutes} != steps * step &&
        problem.hours == 0 && !asked) {
      assembly.note(fmt::format("{}: only {} of its {} are used: those that all tables cover",
                                table.values.source,
                                (steps * step + table.step_minutes - 1) / table.step_minutes,
                                counted_steps(table.values.hours, table.step_minutes)));
    }
  }
  std::size_t columns = 0;
  for (const auto& table : tables) {
    columns += table.values.columns.size();
  }
  if (steps > model::limits::hours || steps * columns > model::limits::unit_hours) {
    throw InputError(
        fmt::format("{}: {} series of {} are beyond the limit of {} steps or {} values",
                    tables.front().values.source, columns, counted_steps(steps, step),
                    model::limits::hours, model::limits::unit_hours));
  }
  problem.hours = problem.hours < 0 ? problem.hours : static_cast<int>(steps);
  problem.start = start && (asked || problem.start.empty()) ? model::format_clock_minute(*start)
                                                            : problem.start;
}

std::vector<double> on_case_steps(const SeriesTable& table, std::span<const double> column,
                                  const Case& problem, bool is_amount) {
  const auto step = static_cast<std::int64_t>(problem.step_minutes);
  const std::int64_t rows_in_step = std::max<std::int64_t>(1, step / table.step_minutes);
  const std::int64_t steps_in_row = std::max<std::int64_t>(1, table.step_minutes / step);
  std::vector<double> values(problem.hours);
  for (int t = 0; t < problem.hours; ++t) {
    const auto rows =
        column.subspan((table.minutes_before_case + t * step) / table.step_minutes, rows_in_step);
    values[t] = std::accumulate(rows.begin(), rows.end(), 0.0) /
                static_cast<double>(is_amount ? steps_in_row : rows_in_step);
  }
  return values;
}

}  // namespace penstock::io
