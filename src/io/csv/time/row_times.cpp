#include "io/csv/time/row_times.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "io/text/words.hpp"
#include "io/text/written_time.hpp"
#include "model/faults.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

using model::ClockMinute;
using DateOrder = SeriesOptions::DateOrder;

constexpr int day_minutes = 24 * 60;

/// The value that was counted most often; of several, the least.
template <typename Counts>
auto commonest(const Counts& counts) {
  return *std::ranges::max_element(counts, {}, &Counts::value_type::second);
}

class TimeReader {
 public:
  TimeReader(const CsvTable& table, const TimeColumns& columns, const SeriesOptions& options)
      : table_(table), columns_(columns), options_(options) {}

  RowTimes read() {
    for (std::size_t row = 0; row < table_.rows() && !faults_.is_full(); ++row) {
      try {
        rows_.push_back(read_row(row));
      } catch (const InputError& error) {
        faults_.add(error.what());
      }
    }
    faults_.throw_if_any();
    times_.dated = columns_.is_dated();
    times_.utc_offset_minutes = rows_.front().utc_offset_minutes;
    day_of_ = times_.dated ? choose_date_order() : &WrittenTime::day_first;
    if (numbers_.empty()) {
      put_last_midnights_at_24();
    } else {
      turn_numbers_into_times();
    }
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      times_.starts.push_back(label_of(row));
      times_.is_marked.push_back(rows_[row].is_marked);
    }
    faults_.throw_if_any();
    times_.step_minutes = step_minutes();
    if (numbers_.empty() && labels_the_end()) {
      std::ranges::for_each(times_.starts, [&](auto& start) { start -= times_.step_minutes; });
    }
    note_open_points();
    return std::move(times_);
  }

 private:
  using Day = std::optional<model::ClockHour> WrittenTime::*;

  /// The column whose heading says whether a time is the start of its step or the end.
  TimeColumn main_column() const {
    return columns_.clock.value_or(columns_.date.value_or(TimeColumn()));
  }

  double count(std::size_t row, std::size_t column, double parts = 1) const {
    constexpr double most = 10'000'000;
    constexpr double rounding = 0.021;  // of 20 minutes written as 0.333 hours
    const double value = table_.number(row, column);
    if (std::abs(value * parts - std::round(value * parts)) > rounding || value < 0 ||
        value > most) {
      throw InputError(fmt::format("{}: {} must be a whole number{} from 0 to {}",
                                   table_.place(row, column), value,
                                   parts > 1 ? " of minutes, and" : "", most));
    }
    return std::round(value * parts) / parts;
  }

  int whole(std::size_t row, const TimeColumn& column) const {
    return static_cast<int>(count(row, column.index));
  }

  WrittenTime written(std::size_t row, const TimeColumn& column, bool needs_date) {
    const auto cell = table_.text(row, column.index);
    const auto interval = column.holds_intervals ? written_interval(cell) : std::nullopt;
    auto time = interval                 ? interval->begin
                : column.holds_intervals ? std::nullopt
                                         : written_time(cell);
    if (!time || time->has_date != needs_date) {
      throw InputError(fmt::format("{}: {} is not {}", table_.place(row, column.index),
                                   model::in_quotes(cell),
                                   column.holds_intervals ? "an interval like that of the first row"
                                   : needs_date           ? "a date such as 2024-01-31 13:00"
                                                          : "a time of day"));
    }
    if (interval && interval->minutes > 0) {
      ++stated_lengths_[interval->minutes];
    }
    return *time;
  }

  WrittenTime read_date(std::size_t row) {
    WrittenTime time;
    if (columns_.date) {
      time = written(row, *columns_.date, true);
    } else if (columns_.year && columns_.month && columns_.day) {
      const int named = month_number(table_.text(row, columns_.month->index));
      time.day_first = time.month_first = model::midnight(
          whole(row, *columns_.year), named > 0 ? named : whole(row, *columns_.month),
          whole(row, *columns_.day));
    } else {
      time.day_first = time.month_first =
          columns_.day ? 24 * (model::ClockHour{whole(row, *columns_.day)} - 1) : 0;
    }
    if (!time.day_first && !time.month_first) {
      throw InputError(table_.place(row) + ": the calendar has no such day");
    }
    return time;
  }

  WrittenTime read_row(std::size_t row) {
    WrittenTime time = read_date(row);
    if (columns_.clock) {
      read_clock(row, *columns_.clock, time);
    }
    const auto end =
        columns_.end ? written_time(table_.text(row, columns_.end->index)) : std::nullopt;
    if (end && time.minutes && minutes_between(time, *end) > 0) {
      ++stated_lengths_[minutes_between(time, *end)];
    }
    if (columns_.zone) {
      const auto cell = table_.text(row, columns_.zone->index);
      time.utc_offset_minutes = written_zone(cell);
      if (!time.utc_offset_minutes) {
        throw InputError(fmt::format("{}: {} is no zone with one meaning; write it as +01:00",
                                     table_.place(row, columns_.zone->index),
                                     model::in_quotes(cell)));
      }
    }
    for (const auto& column : {columns_.clock, columns_.date}) {
      if (column && !time.utc_offset_minutes) {
        time.utc_offset_minutes = column->utc_offset_minutes;
      }
    }
    if (columns_.daylight_flag) {
      time.is_marked = is_one_of(lower_case(table_.text(row, columns_.daylight_flag->index)),
                                 {"y", "yes", "true", "1", "x", "dst"});
    }
    return time;
  }

  void read_clock(std::size_t row, const TimeColumn& column, WrittenTime& time) {
    const auto first = written_number(table_.text(0, column.index));
    if (first.with_point || first.with_comma) {
      numbers_.push_back(column.counts_minutes
                             ? read_minutes(row, column)
                             : count(row, column.index, column.counts_hours ? 60 : 1));
      return;
    }
    const auto clock = written(row, column, false);
    time.minutes = clock.minutes;
    time.utc_offset_minutes = clock.utc_offset_minutes;
    time.is_marked = clock.is_marked;
  }

  double read_minutes(std::size_t row, const TimeColumn& column) const {
    return count(row, column.index) / 60;
  }

  /// How long each of a day's numbered periods is, from how many there are.
  int period_minutes(double most) const {
    if (options_.step_minutes && *options_.step_minutes < 60 && most > 25) {
      return *options_.step_minutes;
    }
    for (const int minutes : {30, 15, 10, 5}) {
      if (std::abs(most * minutes - day_minutes) <= 60 + minutes) {
        return minutes;
      }
    }
    if (most > 25) {
      const auto row = std::ranges::max_element(numbers_) - numbers_.begin();
      throw InputError(
          fmt::format("{}: {} is no hour of a day; if steps are shorter, set step_minutes",
                      table_.place(row, main_column().index), most));
    }
    const bool fills_day = options_.step_minutes && most * *options_.step_minutes == day_minutes;
    return fills_day && !main_column().counts_hours ? *options_.step_minutes : 60;
  }

  /// Numbers from 1 name the end of their hour or period, and numbers from 0 its start.
  void turn_numbers_into_times() {
    const TimeColumn column = main_column();
    const auto [least, most] = std::ranges::minmax(numbers_);
    const bool within_days = times_.dated || columns_.day;
    times_.only_counts = !within_days && !column.counts_hours && !column.counts_minutes;
    const int minutes = times_.only_counts                      ? options_.step_minutes.value_or(60)
                        : within_days && !column.counts_minutes ? period_minutes(most)
                                                                : 60;
    const bool counts_from_one = least == 1 || (least > 0 && most * minutes >= day_minutes);
    const bool ending = times_.dated && !column.says_beginning &&
                        (column.says_ending || (counts_from_one && !column.counts_minutes));
    const int parts = parts_of_an_hour();
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const int within = columns_.minute ? whole(row, *columns_.minute)
                         : columns_.interval
                             ? (whole(row, *columns_.interval) - 1) % parts * 60 / parts
                             : 0;
      rows_[row].minutes = std::lround((numbers_[row] - (ending ? 1 : 0)) * minutes) + within;
    }
    if (minutes != 60 || times_.only_counts) {
      ++stated_lengths_[minutes];
    }
    if (ending && std::ranges::any_of(numbers_, [](double n) { return n != std::floor(n); })) {
      throw InputError(table_.source() + ": write the ends of steps as times, such as 00:15");
    }
  }

  /// Intervals are numbered through the hour or through the day.
  int parts_of_an_hour() const {
    int most = 1;
    for (std::size_t row = 0; columns_.interval && row < rows_.size(); ++row) {
      most = std::max(most, whole(row, *columns_.interval));
    }
    const int parts = most <= 12 ? most : (most + 12) / 24;
    if (60 % parts != 0) {
      throw InputError(
          fmt::format("{}: {} intervals do not divide an hour or a day", table_.source(), most));
    }
    return parts;
  }

  /// Some tables end each day with 00:00 under that day's own date.
  void put_last_midnights_at_24() {
    if (!columns_.clock || rows_.size() < 3) {
      return;
    }
    std::vector<std::size_t> midnights;
    for (std::size_t row = 1; row < rows_.size(); ++row) {
      const bool same_day = rows_[row].*day_of_ == rows_[row - 1].*day_of_;
      const int back = rows_[row - 1].minutes.value_or(0) - rows_[row].minutes.value_or(0);
      if (same_day && rows_[row].minutes == 0 && back >= day_minutes - 60 && back < day_minutes) {
        midnights.push_back(row);
      } else if (same_day && back >= 60) {
        return;  // the rows are in another order than that of time
      }
    }
    for (const std::size_t row : midnights) {
      rows_[row].minutes = day_minutes;
    }
  }

  /// The days from one row to the next that are neither the same nor neighbours; -1 if one is none.
  std::ptrdiff_t jumps(Day day_of) const {
    std::ptrdiff_t count = 0;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const auto day = rows_[row].*day_of;
      if (!day) {
        return -1;
      }
      count += row > 0 && std::abs(*day - (rows_[row - 1].*day_of).value_or(0)) > 24 ? 1 : 0;
    }
    return count;
  }

  Day choose_date_order() const {
    DateOrder order = options_.date_order;
    const auto differing = std::ranges::find_if(
        rows_, [](const WrittenTime& time) { return time.day_first != time.month_first; });
    if (order == DateOrder::evident && differing != rows_.end()) {
      const auto by_day = jumps(&WrittenTime::day_first);
      const auto by_month = jumps(&WrittenTime::month_first);
      if (by_day == by_month && by_day >= 0) {
        const std::size_t row = differing - rows_.begin();
        throw InputError(fmt::format(
            "{}: {} could have the day or the month first; set date_order to day-first or "
            "month-first",
            table_.place(row),
            model::in_quotes(table_.text(row, columns_.date.value_or(TimeColumn()).index))));
      }
      const bool month_first = by_month >= 0 && (by_day < 0 || by_month < by_day);
      order = month_first ? DateOrder::month_first : DateOrder::day_first;
    }
    const bool month_first = order == DateOrder::month_first;
    const Day day_of = month_first ? &WrittenTime::month_first : &WrittenTime::day_first;
    const auto wrong = std::ranges::find(rows_, std::optional<model::ClockHour>(), day_of);
    if (wrong != rows_.end()) {
      throw InputError(fmt::format("{}: read with the {} first, the calendar has no such day",
                                   table_.place(wrong - rows_.begin()),
                                   month_first ? "month" : "day"));
    }
    return day_of;
  }

  /// True if the heading says so, or if times run to 24:00 and never show 00:00.
  bool labels_the_end() const {
    const TimeColumn column = main_column();
    if (!times_.dated || column.holds_intervals || column.says_beginning) {
      return false;
    }
    const auto [least, most] = std::ranges::minmax(
        rows_, {}, [](const WrittenTime& time) { return time.minutes.value_or(0); });
    return column.says_ending || (least.minutes > 0 && most.minutes >= day_minutes);
  }

  ClockMinute label_of(std::size_t row) {
    const auto& time = rows_[row];
    if (!times_.dated && !columns_.clock && !columns_.day) {
      times_.only_counts = true;
      const int minutes = options_.step_minutes.value_or(60);
      stated_lengths_[minutes] = 1;
      return static_cast<ClockMinute>(table_.line(row) - table_.line(0) + 1) * minutes;
    }
    if (time.utc_offset_minutes.has_value() != times_.utc_offset_minutes.has_value()) {
      faults_.add("{}: some times have a UTC offset, and some have none", table_.place(row));
    }
    return 60 * (time.*day_of_).value_or(0) + time.minutes.value_or(0) -
           time.utc_offset_minutes.value_or(0) + times_.utc_offset_minutes.value_or(0);
  }

  /// The usual distance between rows. Rows that are hours apart could also be hours with gaps, and
  /// are taken as such unless the distance recurs and the user has not asked to fill gaps so long.
  int step_minutes() const {
    if (!stated_lengths_.empty()) {
      return commonest(stated_lengths_).first;
    }
    auto labels = times_.starts;
    std::ranges::sort(labels);
    std::map<ClockMinute, int> distances;
    for (std::size_t k = 1; k < labels.size(); ++k) {
      if (labels[k] > labels[k - 1]) {
        ++distances[labels[k] - labels[k - 1]];
      }
    }
    if (distances.empty()) {
      return options_.step_minutes.value_or(60);
    }
    const auto [minutes, count] = commonest(distances);
    const bool has_only_dates =
        std::ranges::all_of(
            rows_, [](const WrittenTime& time) { return time.minutes.value_or(0) == 0; }) &&
        !columns_.clock;
    const bool is_long_step = minutes <= 7 * day_minutes && !distances.contains(60) && count > 1 &&
                              minutes > 60 * (ClockMinute{options_.fill_gaps_hours} + 1);
    if (minutes <= 60 || is_long_step || minutes == options_.step_minutes) {
      return static_cast<int>(minutes);
    }
    return has_only_dates ? day_minutes : 60;
  }

  void note_open_points() {
    if (rows_.front().utc_offset_minutes != rows_.back().utc_offset_minutes) {
      times_.notes.push_back(
          table_.source() + ": the UTC offset changes; all times are set to the first row's clock");
    }
    const TimeColumn column = main_column();
    if (times_.dated && !column.says_ending && !column.says_beginning && !column.holds_intervals &&
        numbers_.empty() && rows_.front().minutes == times_.step_minutes &&
        rows_.back().minutes.value_or(0) == 0) {
      times_.notes.push_back(fmt::format(
          "{}: times from {:02}:{:02} to 00:00 are read as the starts of {}; if they are their "
          "ends, head the column \"{} ending\"",
          table_.source(), times_.step_minutes / 60, times_.step_minutes % 60,
          times_.step_minutes == 60 ? "hours" : "steps",
          times_.step_minutes == 60 ? "hour" : "interval"));
    }
  }

  const CsvTable& table_;
  const TimeColumns& columns_;
  const SeriesOptions& options_;
  std::vector<WrittenTime> rows_;
  std::vector<double> numbers_;        // of hours or periods, where the clock column has such
  std::map<int, int> stated_lengths_;  // how many rows say that their step has so many minutes
  Day day_of_ = &WrittenTime::day_first;
  RowTimes times_;
  model::Faults faults_;
};

}  // namespace

std::string RowTimes::label(ClockMinute start) const {
  if (dated) {
    return model::format_clock_minute(start);
  }
  return only_counts && step_minutes != 60 ? fmt::format("step {}", start / step_minutes)
                                           : fmt::format("hour {:g}", start / 60.0);
}

RowTimes row_times(const CsvTable& table, const TimeColumns& columns,
                   const SeriesOptions& options) {
  return TimeReader(table, columns, options).read();
}

}  // namespace penstock::io
