#include "io/csv/hourly_series.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "io/csv/time_columns.hpp"
#include "io/text/text.hpp"
#include "io/text/words.hpp"
#include "io/text/written_time.hpp"
#include "model/faults.hpp"
#include "model/limits.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

using model::ClockHour;

/// Clocks change at night, in spring or autumn.
bool could_be_clock_change(ClockHour hour) {
  const auto text = model::format_clock_hour(hour);
  return is_one_of(text.substr(5, 2), {"03", "04", "09", "10", "11"}) &&
         is_one_of(text.substr(11, 2), {"23", "00", "01", "02", "03"});
}

/// A short gap is bridged by a line; a long one repeats the day before, to keep its shape.
void fill_gap(std::vector<double>& values, int begin, int end) {
  constexpr int day = 24;
  constexpr int longest_line = 6;
  const int size = static_cast<int>(values.size());
  const double before = values[begin > 0 ? begin - 1 : end];
  const double after = end < size ? values[end] : before;
  for (int t = begin; t < end; ++t) {
    values[t] = end - begin > longest_line && begin >= day
                    ? values[t - day]
                    : std::lerp(before, after, (t - begin + 1.0) / (end - begin + 1.0));
  }
}

class SeriesReader {
 public:
  SeriesReader(const CsvTable& table, const SeriesOptions& options)
      : table_(table), options_(options), times_(row_times(table, options.date_order)) {}

  HourlySeries read() {
    series_.source = table_.source();
    series_.notes = times_.notes;
    series_.utc_offset_minutes = times_.utc_offset_minutes;
    place_rows();
    faults_.throw_if_any();
    if (times_.dated) {
      series_.start = first_hour_;
    } else if (first_hour_ > 1) {
      series_.notes.push_back(fmt::format("{}: has no dates, so its hour {} is the case's first",
                                          table_.source(), first_hour_));
    }
    for (std::size_t column = 0; column < table_.header().size(); ++column) {
      const auto& heading = table_.header()[column];
      const bool is_index = column == 0 && heading.empty();
      if (std::ranges::count(times_.columns, column) == 0 && !is_index &&
          !is_remark_heading(heading)) {
        read_column(column);
      }
    }
    if (series_.names.empty()) {
      faults_.add("{}: has no column of values beside those of time", table_.source());
    }
    faults_.throw_if_any();
    return std::move(series_);
  }

 private:
  std::string label(ClockHour hour) const {
    return times_.dated ? model::format_clock_hour(hour) : fmt::format("hour {}", hour);
  }

  std::vector<std::size_t> rows_in_order() const {
    const auto& hours = times_.hours;
    std::vector<std::size_t> rows(hours.size());
    std::iota(rows.begin(), rows.end(), 0);
    if (hours.front() > hours.back()) {
      std::ranges::reverse(rows);  // so that a doubled hour keeps its true order
    }
    std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return hours[row]; });
    return rows;
  }

  /// Gives each row its index among consecutive hours.
  void place_rows() {
    const auto rows = rows_in_order();
    first_hour_ = times_.hours[rows.front()];
    const ClockHour span = times_.hours[rows.back()] - first_hour_ + 1;
    index_of_row_.assign(rows.size(), 0);
    for (std::size_t k = 1; k < rows.size() && !faults_.is_full(); ++k) {
      const ClockHour step = step_between(rows[k - 1], rows[k]);
      index_of_row_[rows[k]] = index_of_row_[rows[k - 1]] + step;
    }
    if (faults_.empty() &&
        (span > model::limits::hours || span * table_.header().size() > model::limits::values)) {
      faults_.add("{}: spans {} hours, beyond the limit of {} hours or {} values", table_.source(),
                  span, model::limits::hours, model::limits::values);
    }
    series_.hours = static_cast<int>(index_of_row_[rows.back()] + 1);
  }

  ClockHour step_between(std::size_t previous, std::size_t row) {
    const ClockHour from = times_.hours[previous];
    const ClockHour step = times_.hours[row] - from;
    if (step == 1) {
      return 1;
    }
    const ClockHour odd_hour = step == 0 ? from : from + 1;
    // Changes of the clock alternate: forwards (a step of 2), then back (a step of 0).
    const bool like_clock_change = times_.dated && !times_.utc_offset_minutes && step <= 2 &&
                                   step != last_clock_step_ && could_be_clock_change(odd_hour);
    if (like_clock_change && options_.daylight_saving) {
      last_clock_step_ = step;
      series_.clock_changed = true;
      series_.notes.push_back(
          fmt::format("{}: the clock goes {} at {}; hours stay on the first row's clock",
                      table_.place(row), step == 0 ? "back" : "forward", label(odd_hour)));
      return 1;
    }
    const auto* clock_hint =
        like_clock_change ? "; if the clock changed for daylight saving, set daylight_saving" : "";
    if (step == 0) {
      faults_.add("{}: {} appears twice, also on line {}{}", table_.place(row), label(odd_hour),
                  table_.line(previous), clock_hint);
    } else if (step - 1 > options_.fill_gaps_hours) {
      const bool leap_day = step == 25 && label(odd_hour).ends_with("-02-29T00:00");
      faults_.add(
          "{}: {} missing before this row, from {} on{}; to fill the gap, set "
          "fill_gaps_hours to {}",
          table_.place(row), leap_day ? "the leap day is" : fmt::format("{} h are", step - 1),
          label(odd_hour), clock_hint, step - 1);
    }
    return step;
  }

  void read_column(std::size_t column) {
    constexpr double missing = std::numeric_limits<double>::quiet_NaN();
    std::vector<double> values(series_.hours, missing);
    bool has_values = false;
    for (std::size_t row = 0; row < table_.rows() && !faults_.is_full(); ++row) {
      try {
        const auto value = table_.optional_number(row, column);
        values[index_of_row_[row]] = value.value_or(missing);
        has_values = has_values || value;
      } catch (const InputError& error) {
        faults_.add(error.what());
        values[index_of_row_[row]] = 0;
        has_values = true;
      }
    }
    const auto& heading = table_.header()[column];
    if (has_values == heading.empty()) {
      faults_.add("{}: column {} has {}", table_.source(),
                  has_values ? std::to_string(column + 1) : model::in_quotes(heading),
                  has_values ? "no heading" : "no values");
    } else if (has_values && !faults_.is_full()) {
      fill_gaps(values, column);
      series_.names.push_back(heading);
      series_.columns.push_back(std::move(values));
    }
  }

  void fill_gaps(std::vector<double>& values, std::size_t column) {
    int filled = 0;
    int first_filled = 0;
    for (int begin = 0, end = 0; begin < series_.hours && !faults_.is_full(); begin = end + 1) {
      for (end = begin; end < series_.hours && std::isnan(values[end]);) {
        ++end;
      }
      if (end - begin > options_.fill_gaps_hours) {
        // Absent rows alone were allowed for already, so the gap holds a blank cell.
        const auto row = std::ranges::find_if(
            index_of_row_, [&](ClockHour index) { return index >= begin && index < end; });
        faults_.add("{}: no value for {} h from {} on; to fill the gap, set fill_gaps_hours to {}",
                    table_.place(row - index_of_row_.begin(), column), end - begin,
                    label(first_hour_ + begin), end - begin);
      } else if (end > begin) {
        fill_gap(values, begin, end);
        first_filled = filled == 0 ? begin : first_filled;
        filled += end - begin;
      }
    }
    if (filled > 0) {
      series_.notes.push_back(fmt::format(
          "{}: column {}: {} h filled in, the first at {}", table_.source(),
          model::in_quotes(table_.header()[column]), filled, label(first_hour_ + first_filled)));
    }
  }

  const CsvTable& table_;
  const SeriesOptions& options_;
  RowTimes times_;
  ClockHour first_hour_ = 0;
  ClockHour last_clock_step_ = 1;
  std::vector<ClockHour> index_of_row_;
  HourlySeries series_;
  model::Faults faults_;
};

}  // namespace

void SeriesOptions::set(std::string_view key, std::string_view value) {
  const auto require = [&](bool holds, std::string_view wanted) {
    if (!holds) {
      throw InputError(
          fmt::format("{} is {}, but must be {}", key, model::in_quotes(value), wanted));
    }
  };
  if (key == "date_order") {
    require(value == "day-first" || value == "month-first", "day-first or month-first");
    date_order = value == "day-first" ? DateOrder::day_first : DateOrder::month_first;
  } else if (key == "daylight_saving") {
    require(value == "true" || value == "false", "true or false");
    daylight_saving = value == "true";
  } else if (key == "fill_gaps_hours") {
    const double hours = parse_number(value).value_or(-1);
    require(hours >= 0 && hours <= model::limits::hours && hours == std::floor(hours),
            fmt::format("a whole number from 0 to {}", model::limits::hours));
    fill_gaps_hours = static_cast<int>(hours);
  } else {
    throw InputError(model::in_quotes(key) + " is not an option of a series");
  }
}

HourlySeries hourly_series(std::string_view text, const std::string& source,
                           const SeriesOptions& options) {
  std::vector<std::string_view> landmarks(time_headings().begin(), time_headings().end());
  landmarks.insert(landmarks.end(), {"demand", "load"});
  const CsvTable table(text, source, landmarks);
  if (table.rows() == 0) {
    throw InputError(source + ": has a header, but no rows below it");
  }
  if (const auto time = written_time(table.header().front()); time && time->has_date) {
    throw InputError(source + ": has no header; the first row must name the columns");
  }
  return SeriesReader(table, options).read();
}

HourlySeries read_hourly_series(const std::filesystem::path& path, const SeriesOptions& options) {
  return hourly_series(read_text(path), path.string(), options);
}

}  // namespace penstock::io
