#include "study/plan/spans.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "model/calendar.hpp"
#include "penstock/error.hpp"

namespace penstock::study {
namespace {

constexpr int minutes_in_hour = 60;

/// Finds the plan's moments and hours among the steps of one case.
class Timeline {
 public:
  Timeline(const WindowPlan& windows, const SourceFacts& facts)
      : windows_(windows), facts_(facts), start_(model::parse_clock_minute(facts.start)) {}

  int begin_of(const Moment& moment) const { return boundary(minutes_to(moment, 0)); }
  /// The case may end within the last hour.
  int end_of(const Moment& moment) const {
    const double minutes = minutes_to(moment, moment.is_whole_day ? 23 : 0) + minutes_in_hour;
    return boundary(std::min(minutes, facts_.steps * facts_.step_minutes));
  }

  int steps_in(int hours, std::string_view key) const {
    const auto steps = whole_steps(hours * 1.0 * minutes_in_hour);
    if (!steps) {
      refuse(fmt::format("\"{}\" is {}, which is no whole number of steps of {} minutes", key,
                         hours, facts_.step_minutes));
    }
    return *steps;
  }

  std::string describe(int step) const { return describe_minutes(step * facts_.step_minutes); }

  [[noreturn]] void refuse(const std::string& fault) const {
    throw InputError(fmt::format("{}: {}; {} runs from {} to {}", windows_.place, fault,
                                 facts_.name, describe(0), describe(facts_.steps - 1)));
  }

 private:
  std::string describe_minutes(double minutes) const {
    return start_ ? model::format_clock_minute(*start_ + std::llround(minutes))
                  : fmt::format("hour {}", std::floor(minutes / minutes_in_hour) + 1);
  }

  /// From the case's start to `later` hours after the moment, which must lie within the case.
  double minutes_to(const Moment& moment, int later) const {
    if (moment.is_dated && !start_) {
      refuse("windows by date need a case with a \"start\", or else give hours' numbers");
    }
    const auto minutes = static_cast<double>((moment.hour + later) * minutes_in_hour -
                                             (moment.is_dated ? *start_ : minutes_in_hour));
    if (minutes < 0 || minutes >= facts_.steps * facts_.step_minutes) {
      refuse(fmt::format("{} is not within the case", moment.is_dated
                                                          ? describe_minutes(minutes)
                                                          : fmt::format("hour {}", moment.hour)));
    }
    return minutes;
  }

  std::optional<int> whole_steps(double minutes) const {
    const double steps = minutes / facts_.step_minutes;
    return std::abs(steps - std::round(steps)) < 1e-6
               ? std::optional(static_cast<int>(std::lround(steps)))
               : std::nullopt;
  }

  int boundary(double minutes) const {
    const auto step = whole_steps(minutes);
    if (!step) {
      refuse(fmt::format("{} lies within a step of {} minutes", describe_minutes(minutes),
                         facts_.step_minutes));
    }
    return *step;
  }

  const WindowPlan& windows_;
  const SourceFacts& facts_;
  std::optional<model::ClockMinute> start_;
};

std::vector<int> listed_begins(const WindowPlan& windows, const Timeline& timeline, int hours,
                               int end) {
  std::vector<int> begins;
  std::set<int> seen;
  for (const Moment& moment : windows.starts) {
    const int begin = begins.emplace_back(timeline.begin_of(moment));
    if (begin + timeline.steps_in(hours, "hours") > end) {
      timeline.refuse(fmt::format("{} hours from {} pass the end of the case", hours,
                                  timeline.describe(begin)));
    }
    if (!seen.insert(begin).second) {
      timeline.refuse(fmt::format("\"starts\" has {} twice", timeline.describe(begin)));
    }
  }
  return begins;
}

/// A chain's last window may be short; other windows are whole.
std::vector<int> regular_begins(const WindowPlan& windows, const Timeline& timeline, int hours,
                                Window range) {
  const int least_steps = windows.chained ? 1 : timeline.steps_in(hours, "hours");
  const int stride = timeline.steps_in(windows.step_hours.value_or(hours), "step_hours");
  std::vector<int> begins;
  for (int begin = range.begin; begin + least_steps <= range.end; begin += stride) {
    begins.push_back(begin);
  }
  if (std::ssize(begins) < windows.count.value_or(1)) {
    timeline.refuse(fmt::format("{} windows of {} hours fit between {} and {}, not {}",
                                begins.size(), hours, timeline.describe(range.begin),
                                timeline.describe(range.end - 1), windows.count.value_or(1)));
  }
  begins.resize(windows.count.value_or(begins.size()));
  return begins;
}

}  // namespace

void add_spans(const WindowPlan& windows, std::size_t source, const SourceFacts& facts,
               std::vector<Span>& spans, std::vector<std::string>& notes) {
  if (!facts.fault.empty()) {
    throw InputError(facts.fault);  // there is no telling which members it would have had
  }
  const Timeline timeline(windows, facts);
  const Window range{windows.first ? timeline.begin_of(*windows.first) : 0,
                     windows.last ? timeline.end_of(*windows.last) : facts.steps};
  for (const int hours : windows.lengths) {
    const int length = timeline.steps_in(hours, "hours");
    const std::vector<int> begins = windows.starts.empty()
                                        ? regular_begins(windows, timeline, hours, range)
                                        : listed_begins(windows, timeline, hours, range.end);
    const int end = std::min(begins.back() + length, range.end);
    if (windows.chained) {
      const auto ahead = static_cast<int>(
          std::ceil(windows.look_ahead_hours * 1.0 * minutes_in_hour / facts.step_minutes));
      spans.push_back(
          {source, {range.begin, end}, length, ahead, std::min(ahead, facts.steps - end)});
    } else {
      for (const int begin : begins) {
        spans.push_back({source, {begin, begin + length}});
      }
    }
    if (windows.starts.empty() && !windows.count && end < range.end) {
      notes.push_back(fmt::format("{}: no window of {} hours covers the last {}", facts.name, hours,
                                  facts.hours_in(range.end - end)));
    }
    if (spans.size() > most_members) {
      timeline.refuse(fmt::format("a study may have at most {} members", most_members));
    }
  }
}

}  // namespace penstock::study
