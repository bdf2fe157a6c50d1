#include "io/csv/time_columns.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "io/text/words.hpp"
#include "io/text/written_time.hpp"
#include "model/faults.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

using DateOrder = SeriesOptions::DateOrder;

constexpr auto known_time_headings = std::to_array<std::string_view>(
    {"time",          "timestamp",    "datetime",    "date",          "year",        "month",
     "day",           "hour",         "hr",          "period",        "t",           "hourofday",
     "hourbeginning", "hourending",   "he",          "intervalstart", "intervalend", "utc",
     "timeutc",       "timestamputc", "datetimeutc", "localtime"});

class TimeReader {
 public:
  explicit TimeReader(const CsvTable& table) : table_(table) { find_columns(); }

  RowTimes read(DateOrder order) {
    for (std::size_t row = 0; row < table_.rows() && !faults_.is_full(); ++row) {
      try {
        rows_.push_back(read_row(row));
      } catch (const InputError& error) {
        faults_.add(error.what());
      }
    }
    faults_.throw_if_any();
    times_.dated = date_ || year_;
    times_.utc_offset_minutes = rows_.front().utc_offset_minutes;
    const auto day_of = times_.dated ? choose_date_order(order) : &WrittenTime::day_first;
    const int label_minutes = labels_the_end() ? 60 : 0;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      times_.hours.push_back(hour_of(row, (rows_[row].*day_of).value_or(0), label_minutes));
    }
    faults_.throw_if_any();
    note_open_points();
    return std::move(times_);
  }

 private:
  using Column = std::optional<std::size_t>;
  using Day = std::optional<model::ClockHour> WrittenTime::*;

  void find_columns() {
    for (std::size_t column = 0; column < table_.header().size(); ++column) {
      const auto heading = folded(without_unit(table_.header()[column]));
      const auto cell = table_.text(0, column);
      const bool known =
          std::ranges::find(known_time_headings, heading) != known_time_headings.end();
      const auto number = written_number(cell);
      const bool plain = number.with_point || number.with_comma;
      const auto time = known || !plain ? written_time(cell) : std::nullopt;
      if (is_remark_heading(table_.header()[column]) || (!known && !time)) {
        continue;
      }
      times_.columns.push_back(column);
      Column& role = time && time->has_date ? date_
                     : heading == "year"    ? year_
                     : heading == "month"   ? month_
                     : heading == "day"     ? day_
                     : heading == "date"    ? date_
                                            : hour_;
      if (!role) {
        role = column;
        says_ending_ = says_ending_ || is_one_of(heading, {"hourending", "he", "intervalend"});
        says_beginning_ = says_beginning_ || is_one_of(heading, {"hourbeginning", "intervalstart"});
      }
    }
    if (!date_ && (year_ || month_) && !(year_ && month_ && day_)) {
      throw InputError(table_.source() + ": a date needs columns Year, Month and Day together");
    }
  }

  int whole(std::size_t row, std::size_t column) const {
    constexpr double most = 10'000'000;
    const double value = table_.number(row, column);
    if (value != std::floor(value) || value < 0 || value > most) {
      throw InputError(fmt::format("{}: {} must be a whole number from 0 to {}",
                                   table_.place(row, column), value, most));
    }
    return static_cast<int>(value);
  }

  WrittenTime written(std::size_t row, std::size_t column, bool needs_date) const {
    const auto time = written_time(table_.text(row, column));
    if (!time || time->has_date != needs_date) {
      throw InputError(fmt::format("{}: {} is not a {}", table_.place(row, column),
                                   model::in_quotes(table_.text(row, column)),
                                   needs_date ? "date such as 2024-01-31 13:00" : "time of day"));
    }
    return *time;
  }

  WrittenTime read_row(std::size_t row) {
    WrittenTime time;
    if (date_) {
      time = written(row, *date_, true);
    } else if (year_ && month_ && day_) {
      const int named = month_number(table_.text(row, *month_));
      time.day_first = time.month_first = model::midnight(
          whole(row, *year_), named > 0 ? named : whole(row, *month_), whole(row, *day_));
    } else {
      time.day_first = time.month_first = day_ ? 24 * (model::ClockHour{whole(row, *day_)} - 1) : 0;
    }
    if (!time.day_first && !time.month_first) {
      throw InputError(table_.place(row) + ": the calendar has no such day");
    }
    // A time of day beside the date outranks a running number in another column.
    date_has_time_ = date_has_time_ || time.minutes.value_or(0) > 0 ||
                     (row == 0 && date_ && table_.rows() > 1 &&
                      written(1, *date_, true).minutes.value_or(0) > 0);
    if (hour_ && !date_has_time_) {
      read_hour(row, *hour_, time);
    }
    return time;
  }

  void read_hour(std::size_t row, std::size_t column, WrittenTime& time) {
    constexpr int longest_day = 25;
    const auto number = written_number(table_.text(row, column));
    if (!number.with_point && !number.with_comma) {
      const auto clock = written(row, column, false);
      time.minutes = clock.minutes;
      time.utc_offset_minutes = clock.utc_offset_minutes;
      return;
    }
    const int hour = whole(row, column);
    if (hour > longest_day && (date_ || day_)) {
      throw InputError(fmt::format("{}: {} is no hour of a day; steps must be an hour long",
                                   table_.place(row, column), hour));
    }
    hours_are_numbered_ = true;
    time.minutes = 60 * hour;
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

  Day choose_date_order(DateOrder order) const {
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
            table_.place(row), model::in_quotes(table_.text(row, date_.value_or(0)))));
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

  /// True if hours run 1-24, so that each is named for its end.
  bool labels_the_end() const {
    if (!times_.dated || says_ending_ || says_beginning_) {
      return times_.dated && says_ending_;
    }
    const auto [least, most] = std::ranges::minmax(
        rows_, {}, [](const WrittenTime& time) { return time.minutes.value_or(0); });
    const int first = least.minutes.value_or(0);
    return first > 0 && (most.minutes >= 24 * 60 || (hours_are_numbered_ && first == 60));
  }

  model::ClockHour hour_of(std::size_t row, model::ClockHour day, int label_minutes) {
    const auto& time = rows_[row];
    if (times_.columns.empty()) {
      return static_cast<model::ClockHour>(table_.line(row) - table_.line(0)) + 1;
    }
    if (time.utc_offset_minutes.has_value() != times_.utc_offset_minutes.has_value()) {
      faults_.add("{}: some times have a UTC offset, and some have none", table_.place(row));
    }
    const int minutes = time.minutes.value_or(0) - label_minutes -
                        time.utc_offset_minutes.value_or(0) + times_.utc_offset_minutes.value_or(0);
    if (minutes % 60 != 0 && faults_.empty()) {
      faults_.add("{}: the time is not a whole hour; steps must be an hour long",
                  table_.place(row));
    }
    return day + minutes / 60;
  }

  void note_open_points() {
    if (rows_.front().utc_offset_minutes != rows_.back().utc_offset_minutes) {
      times_.notes.push_back(
          table_.source() + ": the UTC offset changes; all times are set to the first row's clock");
    }
    if (times_.dated && !says_ending_ && !says_beginning_ && rows_.front().minutes == 60 &&
        rows_.back().minutes.value_or(0) == 0) {
      times_.notes.push_back(table_.source() +
                             ": times from 01:00 to 00:00 are read as the starts of hours; if they "
                             "are their ends, head the column \"hour ending\"");
    }
  }

  const CsvTable& table_;
  Column date_;
  Column year_;
  Column month_;
  Column day_;
  Column hour_;
  bool says_ending_ = false;
  bool says_beginning_ = false;
  bool date_has_time_ = false;
  bool hours_are_numbered_ = false;
  std::vector<WrittenTime> rows_;
  RowTimes times_;
  model::Faults faults_;
};

}  // namespace

std::span<const std::string_view> time_headings() { return known_time_headings; }

RowTimes row_times(const CsvTable& table, DateOrder order) { return TimeReader(table).read(order); }

}  // namespace penstock::io
