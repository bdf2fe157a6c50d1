#include "io/csv/time/row_steps.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "io/text/time_zone.hpp"
#include "io/text/words.hpp"
#include "model/faults.hpp"
#include "model/limits.hpp"

namespace penstock::io {
namespace {

using model::ClockMinute;

/// Tables that number the hours of a day show a change of the clock only at that day's end.
constexpr int longest_day_minutes = 26 * 60;

class RowPlacer {
 public:
  RowPlacer(const CsvTable& table, const TimeColumns& columns, const RowTimes& times,
            const SeriesOptions& options)
      : table_(table),
        columns_(columns),
        times_(times),
        options_(options),
        step_(times.step_minutes),
        is_local_(times.dated && !times.utc_offset_minutes),
        zone_(is_local_ ? options.time_zone : ""),
        follows_clock_(options.daylight_saving || !zone_.empty() ||
                       std::ranges::count(times.is_marked, true) > 0) {}

  RowSteps place() {
    const auto rows = rows_in_order();
    steps_.first_start = times_.starts[rows.front()];
    steps_.utc_offset_minutes =
        zone_.empty() ? times_.utc_offset_minutes : zone_offset_at_local(zone_, steps_.first_start);
    steps_.step_of_row.assign(table_.rows(), RowSteps::passed_over);
    steps_.step_of_row[rows.front()] = 0;
    if (times_.dated && step_ % 60 == 0 && steps_.first_start % 60 != 0) {
      faults_.add("{}: the time is not a whole hour, though rows are {} apart",
                  table_.place(rows.front()), written_length(step_));
    }
    for (std::size_t k = 1; k < rows.size() && !faults_.is_full(); ++k) {
      steps_.step_of_row[rows[k]] =
          steps_.step_of_row[rows[k - 1]] + steps_between(rows[k - 1], rows[k]);
    }
    faults_.throw_if_any();
    const std::int64_t count = steps_.step_of_row[rows.back()] + 1;
    if (count > model::limits::hours || count * table_.header().size() > model::limits::values) {
      faults_.add("{}: spans {} steps, beyond the limit of {} steps or {} values", table_.source(),
                  count, model::limits::hours, model::limits::values);
    }
    steps_.count = static_cast<int>(count);
    check_zone_is_followed();
    faults_.throw_if_any();
    return std::move(steps_);
  }

 private:
  /// `shift` is 60 for a clock that goes forward at `time`, and -60 for one that goes back.
  bool could_be_clock_change(ClockMinute time, ClockMinute shift) const {
    if (!is_local_ || std::abs(shift) != 60 || shift == last_shift_ ||
        step_ > longest_day_minutes / 2) {
      return false;
    }
    if (!zone_.empty()) {
      return zone_offset_at_local(zone_, time + longest_day_minutes) ==
             zone_offset_at_local(zone_, time - longest_day_minutes) + shift;
    }
    const auto text = model::format_clock_minute(time);  // at night, in spring or autumn
    return is_one_of(text.substr(5, 2), {"03", "04", "09", "10", "11"}) &&
           is_one_of(text.substr(11, 2), {"23", "00", "01", "02", "03"});
  }

  /// Some sources keep a row without values for the hour that clocks skip.
  bool stands_for_skipped_time(std::size_t row) const {
    for (std::size_t column = 0; column < table_.header().size(); ++column) {
      if (!table_.is_blank(row, column) && std::ranges::count(columns_.all, column) == 0) {
        return false;
      }
    }
    const ClockMinute start = times_.starts[row];
    if (!zone_.empty()) {
      const int offset = zone_offset_at_local(zone_, start);
      return zone_offset_at_utc(zone_, start - offset) != offset;
    }
    constexpr int sunday = 3;  // 1970 began on a Thursday
    const auto text = times_.label(start);
    return follows_clock_ && is_local_ && start / (24 * 60) % 7 == sunday &&
           text.substr(5, 2) == "03" && text.substr(11, 2) == "02";
  }

  /// In the order of time, with the whole of a doubled hour after its first round.
  std::vector<std::size_t> rows_in_order() const {
    const auto& starts = times_.starts;
    std::vector<std::size_t> rows(starts.size());
    std::iota(rows.begin(), rows.end(), 0);
    if (starts.front() > starts.back()) {
      std::ranges::reverse(rows);
    }
    // A flag that is also on other rows marks summer time, which comes first.
    const bool marks_summer = has_marked_single_time();
    std::ranges::stable_sort(rows, {}, [&](std::size_t row) {
      return std::pair(starts[row], times_.is_marked[row] != marks_summer);
    });
    if (follows_clock_) {
      const auto first = rows.front();
      std::erase_if(rows,
                    [&](std::size_t row) { return row != first && stands_for_skipped_time(row); });
      std::vector<bool> is_second(starts.size());
      for (std::size_t k = 1; k < rows.size(); ++k) {
        is_second[rows[k]] = starts[rows[k]] == starts[rows[k - 1]];
      }
      std::ranges::stable_sort(rows, {}, [&](std::size_t row) {
        return std::tuple(starts[row] / 60, bool{is_second[row]}, starts[row]);
      });
    }
    return rows;
  }

  bool has_marked_single_time() const {
    std::vector<ClockMinute> unmarked;
    std::vector<ClockMinute> marked;
    for (std::size_t row = 0; row < times_.starts.size(); ++row) {
      (times_.is_marked[row] ? marked : unmarked).push_back(times_.starts[row]);
    }
    std::ranges::sort(unmarked);
    std::ranges::sort(marked);
    return !std::ranges::includes(unmarked, marked);
  }

  std::int64_t steps_between(std::size_t previous, std::size_t row) {
    const ClockMinute from = times_.starts[previous];
    const ClockMinute to = times_.starts[row];
    const ClockMinute shift = to - from - step_;
    if (shift == 0) {
      return 1;
    }
    const ClockMinute odd_time = shift < 0 ? to : from + step_;
    if (follows_clock_ && could_be_clock_change(odd_time, shift)) {
      last_shift_ = shift;
      steps_.clock_changed = zone_.empty();
      steps_.notes.push_back(
          fmt::format("{}: the clock goes {} at {}; hours stay on the first row's clock",
                      table_.place(row), shift < 0 ? "back" : "forward", times_.label(odd_time)));
      return 1;
    }
    const auto* clock_hint =
        !follows_clock_ && could_be_clock_change(odd_time, to == from ? -60 : shift)
            ? "; if the clock changed for daylight saving, set daylight_saving"
            : "";
    if (to <= from) {
      faults_.add("{}: {} appears twice{}{}", table_.place(row), times_.label(to),
                  to == from ? fmt::format(", also on line {}", table_.line(previous)) : "",
                  clock_hint);
    } else if (shift % step_ != 0) {
      faults_.add("{}: {} is {} after line {}, but the table's steps are {} long",
                  table_.place(row), times_.label(to), written_length(to - from),
                  table_.line(previous), written_length(step_));
    } else if (shift > 60 * ClockMinute{options_.fill_gaps_hours}) {
      const bool leap_day = shift == 24 * 60 && times_.label(odd_time).ends_with("-02-29T00:00");
      faults_.add(
          "{}: {} missing before this row, from {} on{}; to fill the gap, set "
          "fill_gaps_hours to {}",
          table_.place(row), leap_day ? "the leap day is" : written_length(shift) + " are",
          times_.label(odd_time), clock_hint, (shift + 59) / 60);
    }
    return std::max<std::int64_t>(0, (to - from) / step_);
  }

  /// A table that is kept in standard time all year would otherwise be an hour off in summer.
  void check_zone_is_followed() {
    if (zone_.empty() || step_ > 60) {
      return;
    }
    const int first = steps_.utc_offset_minutes.value_or(0);
    const ClockMinute start = steps_.first_start - first;
    const ClockMinute end = start + ClockMinute{steps_.count - 1} * step_;
    int changes = 0;
    int offset = first;
    for (ClockMinute time = start; time + longest_day_minutes < end; time += longest_day_minutes) {
      const int now = zone_offset_at_utc(zone_, time);
      changes += now != std::exchange(offset, now) ? 1 : 0;
    }
    if (changes > std::ssize(steps_.notes)) {
      faults_.add(
          "{}: the clocks of {} change within its span, but its times do not; if it keeps one "
          "offset all year, say so in the heading, as in \"time (UTC+1)\"",
          table_.source(), zone_);
    }
  }

  const CsvTable& table_;
  const TimeColumns& columns_;
  const RowTimes& times_;
  const SeriesOptions& options_;
  int step_;
  bool is_local_;  // its times name no zone, so its clock may change
  std::string zone_;
  bool follows_clock_;
  ClockMinute last_shift_ = 0;  // changes of the clock alternate
  RowSteps steps_;
  model::Faults faults_;
};

}  // namespace

RowSteps row_steps(const CsvTable& table, const TimeColumns& columns, const RowTimes& times,
                   const SeriesOptions& options) {
  return RowPlacer(table, columns, times, options).place();
}

std::string written_length(std::int64_t minutes) {
  return minutes % 60 == 0 ? fmt::format("{} h", minutes / 60) : fmt::format("{} min", minutes);
}

}  // namespace penstock::io
