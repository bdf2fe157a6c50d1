#include "study/plan/spans.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "model/calendar.hpp"
#include "penstock/error.hpp"

namespace penstock::study {
namespace {

/// Finds the plan's moments among the hours of one case.
class Timeline {
 public:
  Timeline(const WindowPlan& windows, const SourceFacts& facts)
      : windows_(windows), facts_(facts), start_(model::parse_clock_hour(facts.start)) {}

  int begin_of(const Moment& moment) const { return within(moment, offset(moment)); }
  int end_of(const Moment& moment) const {
    return within(moment, offset(moment) + (moment.is_whole_day ? 23 : 0)) + 1;
  }

  std::string describe(int hour) const {
    return start_ ? model::format_clock_hour(*start_ + hour) : fmt::format("hour {}", hour + 1);
  }

  [[noreturn]] void refuse(const std::string& fault) const {
    throw InputError(fmt::format("{}: {}; {} runs from {} to {}", windows_.place, fault,
                                 facts_.name, describe(0), describe(facts_.hours - 1)));
  }

 private:
  std::int64_t offset(const Moment& moment) const {
    if (moment.is_dated && !start_) {
      refuse("windows by date need a case with a \"start\", or else give hours' numbers");
    }
    return moment.hour - (moment.is_dated ? *start_ : 1);
  }

  int within(const Moment& moment, std::int64_t hour) const {
    if (hour < 0 || hour >= facts_.hours) {
      refuse(fmt::format("{} is not within the case", moment.is_dated
                                                          ? model::format_clock_hour(*start_ + hour)
                                                          : fmt::format("hour {}", moment.hour)));
    }
    return static_cast<int>(hour);
  }

  const WindowPlan& windows_;
  const SourceFacts& facts_;
  std::optional<model::ClockHour> start_;
};

std::vector<int> listed_begins(const WindowPlan& windows, const Timeline& timeline, int length,
                               int end) {
  std::vector<int> begins;
  std::set<int> seen;
  for (const Moment& moment : windows.starts) {
    const int begin = begins.emplace_back(timeline.begin_of(moment));
    if (begin + length > end) {
      timeline.refuse(fmt::format("{} hours from {} pass the end of the case", length,
                                  timeline.describe(begin)));
    }
    if (!seen.insert(begin).second) {
      timeline.refuse(fmt::format("\"starts\" has {} twice", timeline.describe(begin)));
    }
  }
  return begins;
}

/// A chain's last window may be short; other windows are whole.
std::vector<int> regular_begins(const WindowPlan& windows, const Timeline& timeline, int length,
                                Window range) {
  const int least_hours = windows.chained ? 1 : length;
  std::vector<int> begins;
  for (int begin = range.begin; begin + least_hours <= range.end;
       begin += windows.step_hours.value_or(length)) {
    begins.push_back(begin);
  }
  if (std::ssize(begins) < windows.count.value_or(1)) {
    timeline.refuse(fmt::format("{} windows of {} hours fit between {} and {}, not {}",
                                begins.size(), length, timeline.describe(range.begin),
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
                     windows.last ? timeline.end_of(*windows.last) : facts.hours};
  for (const int length : windows.lengths) {
    const std::vector<int> begins = windows.starts.empty()
                                        ? regular_begins(windows, timeline, length, range)
                                        : listed_begins(windows, timeline, length, range.end);
    const int end = std::min(begins.back() + length, range.end);
    if (windows.chained) {
      spans.push_back({source, {range.begin, end}, length});
    } else {
      for (const int begin : begins) {
        spans.push_back({source, {begin, begin + length}, 0});
      }
    }
    if (windows.starts.empty() && !windows.count && end < range.end) {
      notes.push_back(fmt::format("{}: no window of {} hours covers the last {}", facts.name,
                                  length, range.end - end));
    }
    if (spans.size() > most_members) {
      timeline.refuse(fmt::format("a study may have at most {} members", most_members));
    }
  }
}

}  // namespace penstock::study
