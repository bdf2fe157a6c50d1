#include "io/csv/time/series_reader.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "io/csv/time/row_steps.hpp"
#include "io/text/measure.hpp"
#include "model/faults.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

/// A short gap is bridged by a line; a long one repeats the day before, to keep its shape.
void fill_gap(std::vector<double>& values, int begin, int end, int step_minutes) {
  constexpr int longest_line_minutes = 6 * 60;
  const int day = 24 * 60 / step_minutes;
  const bool repeats =
      std::int64_t{end - begin} * step_minutes > longest_line_minutes && day > 1 && begin >= day;
  const int size = static_cast<int>(values.size());
  const double before = values[begin > 0 ? begin - 1 : end];
  const double after = end < size ? values[end] : before;
  for (int t = begin; t < end; ++t) {
    values[t] = repeats ? values[t - day]
                        : std::lerp(before, after, (t - begin + 1.0) / (end - begin + 1.0));
  }
}

/// Brings the cells of a column to one unit: that of the heading, or else of the first cell with
/// one.
class ColumnUnit {
 public:
  explicit ColumnUnit(std::string_view heading) {
    const auto readings = heading_readings(heading);
    heading_unit_ = readings.size() > 1 ? readings[1].unit : "";
  }

  /// Nothing if it is of another kind than an earlier cell.
  std::optional<double> value(const Amount& amount) {
    if (amount.unit.empty()) {
      has_bare_cells_ = has_bare_cells_ || amount.value != 0;
      return amount.value;
    }
    if (amount.unit != last_unit_) {
      const Measure measure = parse_measure(amount.unit).value_or(Measure());
      if (!common_) {
        choose_common(amount.unit, measure);
      }
      if (!measure.is_of_kind(common_.value_or(measure)) && !is_only_currency(measure)) {
        return std::nullopt;
      }
      const Factor to = common_.value_or(measure).factor;
      last_unit_ = amount.unit;
      last_factor_ = measure.is_of_kind(common_.value_or(measure))
                         ? Factor{measure.factor.over * to.under, measure.factor.under * to.over}
                         : Factor();
    }
    return last_factor_.is_one() ? amount.value : last_factor_(amount.value);
  }

  ColumnFacts facts() const {
    return {{}, {}, unit_, has_bare_cells_ && !unit_.empty() && unit_ != heading_unit_};
  }

 private:
  /// "$20" under "price ($/kWh)" says no more than the heading.
  bool is_only_currency(const Measure& measure) const {
    return common_ && common_->powers[Measure::money] == 1 && measure.factor.is_one() &&
           measure.powers == parse_measure("$").value_or(Measure()).powers;
  }

  /// Without a heading's unit, cells become MW, MWh or shares of 1, as any bare cells among them
  /// are.
  void choose_common(const std::string& unit, const Measure& measure) {
    unit_ = heading_unit_;
    common_ = parse_measure(unit_);
    if (common_ && (common_->is_of_kind(measure) || is_only_currency(measure))) {
      return;
    }
    unit_ = unit;
    for (const char* base : {"MW", "MWh", "pu", "$/MWh", "m3/s", "hm3"}) {
      unit_ =
          measure.is_of_kind(parse_measure(base).value_or(Measure())) && measure.currency.empty()
              ? base
              : unit_;
    }
    common_ = parse_measure(unit_);
  }

  std::string heading_unit_;
  std::string unit_;
  std::optional<Measure> common_;
  std::string last_unit_;
  Factor last_factor_;
  bool has_bare_cells_ = false;
};

class SeriesReader {
 public:
  SeriesReader(const CsvTable& table, const SeriesOptions& options)
      : table_(table),
        options_(options),
        time_columns_(time_columns(table)),
        times_(row_times(table, time_columns_, options)),
        steps_(row_steps(table, time_columns_, times_, options)) {}

  HourlySeries read(std::span<const std::size_t> key_columns) {
    describe_steps();
    for (std::size_t column = 0; column < table_.header().size(); ++column) {
      const auto& heading = table_.header()[column];
      const bool is_index = column == 0 && heading.empty();
      if (std::ranges::count(time_columns_.all, column) == 0 && !is_index &&
          std::ranges::count(key_columns, column) == 0 && !is_remark_heading(heading)) {
        read_column(column);
      }
    }
    if (series_.names.empty() && faults_.empty()) {
      faults_.add("{}: has no column of values beside those of time", table_.source());
    }
    faults_.throw_if_any();
    return std::move(series_);
  }

 private:
  void describe_steps() {
    series_.source = table_.source();
    series_.hours = steps_.count;
    series_.utc_offset_minutes = steps_.utc_offset_minutes;
    series_.clock_changed = steps_.clock_changed;
    series_.notes = times_.notes;
    series_.notes.insert(series_.notes.end(), steps_.notes.begin(), steps_.notes.end());
    series_.lines.resize(series_.hours);
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if (steps_.step_of_row[row] != RowSteps::passed_over) {
        series_.lines[steps_.step_of_row[row]] = table_.line(row);
      }
    }
    if (!times_.only_counts) {
      series_.step_minutes = times_.step_minutes;
    }
    if (times_.dated) {
      series_.first_minute = steps_.first_start;
    } else if (steps_.first_start > std::max(60, times_.step_minutes)) {
      series_.notes.push_back(fmt::format("{}: has no dates, so its {} is the case's first",
                                          table_.source(), label(0)));
    }
  }

  std::string label(std::int64_t step) const {
    return times_.label(steps_.first_start + step * times_.step_minutes);
  }

  void read_column(std::size_t column) {
    constexpr double missing = std::numeric_limits<double>::quiet_NaN();
    const auto& heading = table_.header()[column];
    std::vector<double> values(series_.hours, missing);
    ColumnUnit unit(heading);
    bool has_values = false;
    for (std::size_t row = 0; row < table_.rows() && !faults_.is_full(); ++row) {
      if (table_.is_blank(row, column)) {
        continue;
      }
      has_values = true;
      double& value = values.at(steps_.step_of_row[row]) = 0;
      try {
        const auto converted = unit.value(table_.amount(row, column).value_or(Amount()));
        if (!converted) {
          faults_.add("{}: {} is not of the same kind as the column's {}",
                      table_.place(row, column), model::in_quotes(table_.text(row, column)),
                      unit.facts().cell_unit);
        }
        value = converted.value_or(0);
      } catch (const InputError& error) {
        faults_.add(error.what());
      }
    }
    if (has_values == heading.empty()) {
      faults_.add("{}: column {} has {}", table_.source(),
                  has_values ? std::to_string(column + 1) : model::in_quotes(heading),
                  has_values ? "no heading" : "no values");
    } else if (has_values && !faults_.is_full()) {
      fill_gaps(values, column);
      series_.names.push_back(heading);
      series_.columns.push_back(std::move(values));
      series_.facts.push_back(unit.facts());
    }
  }

  void fill_gaps(std::vector<double>& values, std::size_t column) {
    std::int64_t filled_minutes = 0;
    int first_filled = 0;
    for (int begin = 0, end = 0; begin < series_.hours && !faults_.is_full(); begin = end + 1) {
      for (end = begin; end < series_.hours && std::isnan(values[end]);) {
        ++end;
      }
      const std::int64_t minutes = std::int64_t{end - begin} * times_.step_minutes;
      if (minutes > 60 * std::int64_t{options_.fill_gaps_hours}) {
        // Absent rows alone were allowed for already, so the gap holds a blank cell.
        const auto row = std::ranges::find_if(
            steps_.step_of_row, [&](std::int64_t step) { return step >= begin && step < end; });
        faults_.add("{}: no value for {} from {} on; to fill the gap, set fill_gaps_hours to {}",
                    table_.place(row - steps_.step_of_row.begin(), column), written_length(minutes),
                    label(begin), (minutes + 59) / 60);
      } else if (end > begin) {
        fill_gap(values, begin, end, times_.step_minutes);
        first_filled = filled_minutes == 0 ? begin : first_filled;
        filled_minutes += minutes;
      }
    }
    if (filled_minutes > 0) {
      series_.notes.push_back(fmt::format("{}: column {}: {} filled in, the first at {}",
                                          table_.source(),
                                          model::in_quotes(table_.header()[column]),
                                          written_length(filled_minutes), label(first_filled)));
    }
  }

  const CsvTable& table_;
  const SeriesOptions& options_;
  TimeColumns time_columns_;
  RowTimes times_;
  RowSteps steps_;
  HourlySeries series_;
  model::Faults faults_;
};

}  // namespace

HourlySeries read_series_rows(const CsvTable& table, std::span<const std::size_t> key_columns,
                              const SeriesOptions& options) {
  return SeriesReader(table, options).read(key_columns);
}

}  // namespace penstock::io
