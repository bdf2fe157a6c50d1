#include "io/csv/time/time_columns.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "io/text/measure.hpp"
#include "io/text/words.hpp"
#include "io/text/written_time.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

constexpr auto known_time_headings = std::to_array<std::string_view>({"time",
                                                                      "timestamp",
                                                                      "datetime",
                                                                      "date",
                                                                      "year",
                                                                      "month",
                                                                      "day",
                                                                      "hour",
                                                                      "hr",
                                                                      "period",
                                                                      "t",
                                                                      "hourofday",
                                                                      "hourbeginning",
                                                                      "hourending",
                                                                      "he",
                                                                      "intervalstart",
                                                                      "intervalend",
                                                                      "utc",
                                                                      "timeutc",
                                                                      "timestamputc",
                                                                      "datetimeutc",
                                                                      "localtime",
                                                                      "step",
                                                                      "timestep",
                                                                      "snapshot",
                                                                      "deliverydate",
                                                                      "settlementdate"});

bool is_capital(char letter) { return letter >= 'A' && letter <= 'Z'; }
bool is_small(char letter) { return letter >= 'a' && letter <= 'z'; }

/// A heading's words in lower case: "HourEnding", "hour_ending" and "HOURENDING" have two each.
class HeadingWords {
 public:
  explicit HeadingWords(std::string_view heading) {
    std::string word;
    for (std::size_t at = 0; at <= heading.size(); ++at) {
      const char letter = at < heading.size() ? heading[at] : ' ';
      const bool is_letter = is_capital(letter) || is_small(letter) || is_digit(letter) ||
                             static_cast<unsigned char>(letter) >= 0x80;
      if (!is_letter || (is_capital(letter) && at > 0 && is_small(heading[at - 1]))) {
        add(lower_case(std::exchange(word, {})));
      }
      word += is_letter ? std::string(1, letter) : "";
    }
  }

  bool has(std::initializer_list<std::string_view> wanted) const {
    return std::ranges::any_of(words_, [&](const auto& word) { return is_one_of(word, wanted); });
  }

  /// True if it speaks of time, and of nothing else.
  bool tells_time() const {
    return has({"time", "date", "hour", "hr", "period", "interval", "minute", "step"}) &&
           std::ranges::all_of(words_, [](const auto& word) { return first_known(word) == word; });
  }

 private:
  /// The word of time that `text` begins with. A word comes before those that it begins with.
  static std::string_view first_known(std::string_view text) {
    for (const std::string_view word :
         {"time",      "date",   "hours",     "hour",  "hr",       "period",     "interval",
          "minutes",   "minute", "step",      "stamp", "ending",   "ended",      "end",
          "starting",  "start",  "beginning", "begin", "delivery", "settlement", "trading",
          "operating", "opr",    "local",     "utc",   "gmt",      "number",     "index",
          "of",        "at",     "the",       "day",   "from",     "to"}) {
      if (text.starts_with(word)) {
        return word;
      }
    }
    return {};
  }

  void add(const std::string& word) {
    std::vector<std::string> parts;
    std::string_view rest = word;
    for (auto part = first_known(rest); !part.empty(); part = first_known(rest)) {
      parts.emplace_back(part);
      rest.remove_prefix(part.size());
    }
    if (!rest.empty()) {
      parts = {word};
    }
    words_.insert(words_.end(), parts.begin(), parts.end());
  }

  std::vector<std::string> words_;
};

/// "01:00-02:00" could also be a time with a UTC offset, but an offset stays from row to row.
bool holds_intervals(const CsvTable& table, std::size_t column) {
  const auto first = written_interval(table.text(0, column));
  const auto as_time = written_time(table.text(0, column));
  if (!first || !as_time) {
    return first.has_value();
  }
  if (table.rows() == 1) {
    return !as_time->has_date && first->minutes <= 60;
  }
  const auto second = written_interval(table.text(1, column));
  const auto second_as_time = written_time(table.text(1, column));
  return second && second->minutes == first->minutes &&
         (!second_as_time || second_as_time->utc_offset_minutes != as_time->utc_offset_minutes);
}

std::optional<int> zone_in_heading(std::string_view heading, const HeadingWords& words) {
  const auto text = lower_case(heading);
  const auto at = std::min(text.find("utc"), text.find("gmt"));
  if (at == std::string::npos || !words.has({"utc", "gmt"})) {
    // CET and EST in a heading often stand for the local clock, summer time included.
    return std::nullopt;
  }
  const auto zone = text.substr(at, text.find_first_not_of("+-:0123456789 ", at + 3) - at);
  return written_zone(zone).value_or(0);
}

struct Candidate {
  TimeColumn column;
  bool has_date = false;
  bool has_time = false;  // beside its date
};

/// A date at midnight says nothing of the rest, so this looks at a few rows.
bool has_times_of_day(const CsvTable& table, std::size_t column) {
  return std::ranges::any_of(std::array<std::size_t, 3>{0, 1, table.rows() - 1}, [&](auto row) {
    const auto time = row < table.rows() ? written_time(table.text(row, column)) : std::nullopt;
    return time && time->minutes.value_or(0) > 0;
  });
}

class RoleFinder {
 public:
  explicit RoleFinder(const CsvTable& table) : table_(table) {}

  TimeColumns find() {
    for (std::size_t index = 0; index < table_.header().size(); ++index) {
      if (!is_remark_heading(table_.header()[index]) && look_at(index)) {
        roles_.all.push_back(index);
      }
    }
    // A time of day beside the date outranks a running number in another column.
    if (!choose(roles_.date, [](const Candidate& c) { return c.has_date && c.has_time; })) {
      choose(roles_.clock, [](const Candidate& c) { return !c.has_date; });
      const auto end = roles_.end;
      choose(roles_.date, [](const Candidate& c) { return c.has_date; });
      roles_.end = roles_.clock ? end : roles_.end;
      if (!roles_.clock) {
        roles_.clock = std::exchange(roles_.interval, {});
      }
      if (!roles_.clock && roles_.minute) {
        roles_.clock = std::exchange(roles_.minute, {});
        roles_.clock->counts_minutes = true;
      }
    }
    if (!roles_.clock || !roles_.clock->counts_hours) {
      roles_.minute = roles_.interval = std::nullopt;
    }
    if (!roles_.date && (roles_.year || roles_.month) &&
        !(roles_.year && roles_.month && roles_.day)) {
      throw InputError(table_.source() + ": a date needs columns Year, Month and Day together");
    }
    return std::move(roles_);
  }

 private:
  /// False if the column does not tell the time.
  bool look_at(std::size_t index) {
    const auto& heading = table_.header()[index];
    const auto key = folded(without_unit(heading));
    const auto cell = table_.text(0, index);
    if (auto* role = role_by_heading(key, cell)) {
      *role = role->value_or(TimeColumn{.index = index});
      return true;
    }
    const HeadingWords words(without_unit(heading));
    const bool is_known = std::ranges::count(known_time_headings, key) > 0 || words.tells_time();
    const auto [digits, unit] = split_number(cell);
    const auto number = written_number(digits);
    const bool is_number =
        (number.with_point || number.with_comma) && (unit.empty() || parse_measure(unit));
    if (!is_known && is_number) {
      return false;
    }
    const TimeColumn column{
        index,
        words.has({"start", "starting", "begin", "beginning", "from"}),
        words.has({"end", "ending", "ended", "he", "to", "until"}),
        holds_intervals(table_, index),
        words.has({"hour", "hours", "hr", "he"}) || split_brackets(heading).unit == "h",
        is_one_of(lower_case(split_brackets(heading).unit), {"min", "minutes"}),
        zone_in_heading(heading, words)};
    const auto interval = column.holds_intervals ? written_interval(cell) : std::nullopt;
    const auto time = interval ? interval->begin : written_time(cell);
    if (!is_known && !time) {
      return false;
    }
    if (is_number && !time && words.has({"interval"})) {
      roles_.interval = roles_.interval.value_or(column);
    } else {
      const bool has_date = (time && time->has_date) || (words.has({"date"}) && !time);
      candidates_.push_back(
          {column, has_date,
           interval ? interval->begin.minutes.has_value() : has_times_of_day(table_, index)});
    }
    return true;
  }

  TimeColumns::Role* role_by_heading(std::string_view key, std::string_view cell) {
    if (is_one_of(key, {"dst", "dstflag", "isdst", "repeatedhour", "repeatedhourflag"})) {
      return &roles_.daylight_flag;
    }
    if (is_one_of(key, {"timezone", "tz", "utcoffset"})) {
      return &roles_.zone;
    }
    const bool holds_date = key == "day" && written_time(cell).value_or(WrittenTime()).has_date;
    return holds_date        ? nullptr
           : key == "year"   ? &roles_.year
           : key == "month"  ? &roles_.month
           : key == "day"    ? &roles_.day
           : key == "minute" ? &roles_.minute
                             : nullptr;
  }

  /// Takes the first that fits or, of a start and an end, the start.
  template <typename Fits>
  bool choose(TimeColumns::Role& role, Fits fits) {
    std::vector<TimeColumn> fitting;
    for (const auto& candidate : candidates_) {
      if (fits(candidate)) {
        fitting.push_back(candidate.column);
      }
    }
    if (fitting.empty()) {
      return false;
    }
    const auto start = std::ranges::find_if(fitting, &TimeColumn::says_beginning);
    const auto end = std::ranges::find_if(fitting, &TimeColumn::says_ending);
    role = fitting.front().says_ending && start != fitting.end() ? *start : fitting.front();
    if (role->says_beginning && end != fitting.end()) {
      roles_.end = *end;
    }
    return true;
  }

  const CsvTable& table_;
  std::vector<Candidate> candidates_;
  TimeColumns roles_;
};

}  // namespace

std::span<const std::string_view> time_headings() { return known_time_headings; }

TimeColumns time_columns(const CsvTable& table) { return RoleFinder(table).find(); }

}  // namespace penstock::io
