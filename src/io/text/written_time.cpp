#include "io/text/written_time.hpp"

#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "io/text/words.hpp"

namespace penstock::io {
namespace {

/// Takes the digits at the start of `text`; -1 if there are none or too many.
int take_digits(std::string_view& text, std::size_t most = 8) {
  int value = 0;
  std::size_t count = 0;
  for (; count < text.size() && is_digit(text[count]); ++count) {
    if (count == most) {
      return -1;
    }
    value = 10 * value + (text[count] - '0');
  }
  text.remove_prefix(count);
  return count > 0 ? value : -1;
}

bool take(std::string_view& text, std::string_view word) {
  const auto rest = trim(text);
  if (rest.starts_with(word)) {
    text = rest.substr(word.size());
  }
  return rest.starts_with(word);
}

bool take_zone_name(std::string_view& text, WrittenTime& time) {
  // CST, IST and AST are left out: each is the name of several zones.
  constexpr std::pair<std::string_view, int> hours_ahead[] = {
      {"z", 0},    {"utc", 0},   {"gmt", 0},   {"wet", 0},   {"west", 1}, {"bst", 1},
      {"cet", 1},  {"cest", 2},  {"eet", 2},   {"eest", 3},  {"est", -5}, {"edt", -4},
      {"cdt", -5}, {"mst", -7},  {"mdt", -6},  {"pst", -8},  {"pdt", -7}, {"brt", -3},
      {"jst", 9},  {"aest", 10}, {"aedt", 11}, {"nzst", 12}, {"nzdt", 13}};
  for (const auto& [name, hours] : hours_ahead) {
    if (take(text, name)) {
      time.utc_offset_minutes = 60 * hours;
      return true;
    }
  }
  return false;
}

/// What `written_zone` takes, in brackets or not; a mark of daylight saving; or nothing.
bool read_zone(std::string_view text, WrittenTime& time) {
  text = trim(text);
  if (text.starts_with('(') && text.ends_with(')')) {
    text = text.substr(1, text.size() - 2);
  }
  if (is_one_of(text, {"dst", "*"})) {
    time.is_marked = true;
    return true;
  }
  if (take_zone_name(text, time) && time.utc_offset_minutes != 0) {
    return trim(text).empty();
  }
  const bool west = take(text, "-");
  if (west || take(text, "+")) {
    const auto size = text.size();
    const int number = take_digits(text, 4);
    const bool packed = size - text.size() == 4;
    const int hours = packed ? number / 100 : number;
    const int minutes = packed ? number % 100 : take(text, ":") ? take_digits(text, 2) : 0;
    if (hours < 0 || hours > 14 || minutes < 0 || minutes > 59) {
      return false;
    }
    time.utc_offset_minutes = (west ? -1 : 1) * (60 * hours + minutes);
  }
  return trim(text).empty();
}

bool read_time_of_day(std::string_view text, WrittenTime& time) {
  int hour = take_digits(text, 2);
  const int minute = take(text, ":") ? take_digits(text, 2) : 0;
  const int second = take(text, ":") ? take_digits(text, 2) : 0;
  if (take(text, ".")) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of("0123456789")));
  }
  const bool afternoon = take(text, "pm") || take(text, "p.m.");
  if (afternoon || take(text, "am") || take(text, "a.m.")) {
    hour = hour >= 1 && hour <= 12 ? hour % 12 + (afternoon ? 12 : 0) : -1;
  }
  // Spreadsheets drift to 00:59:59.995, so the seconds are rounded.
  time.minutes = 60 * hour + minute + (second >= 30 ? 1 : 0);
  return hour >= 0 && hour <= 25 && minute >= 0 && minute < 60 && second >= 0 && second < 60 &&
         read_zone(text, time);
}

/// Where the time of day begins, or the end of the text.
std::size_t start_of_time(std::string_view text) {
  auto end = text.find(':');
  if (end == std::string_view::npos && (text.ends_with("am") || text.ends_with("pm"))) {
    end = trim(text.substr(0, text.size() - 2)).size();
  }
  if (end == std::string_view::npos) {
    const bool iso_hour = text.size() >= 13 && text[4] == '-' && text[7] == '-';
    return iso_hour && is_digit(text[11]) ? 11 : text.size();
  }
  while (end > 0 && is_digit(text[end - 1])) {
    --end;
  }
  return end;
}

struct DateParts {
  std::vector<int> numbers;
  bool year_first = false;
  int named_month = 0;
};

std::optional<DateParts> date_parts(std::string_view text) {
  DateParts parts;
  while (!text.empty()) {
    const auto word = text.substr(0, text.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
    if (is_digit(text.front())) {
      const auto size = text.size();
      parts.numbers.push_back(take_digits(text));
      if (parts.numbers.back() < 0) {
        return std::nullopt;
      }
      parts.year_first = parts.year_first || (parts.numbers.size() == 1 && size - text.size() >= 4);
      continue;
    }
    if (const int month = month_number(word); month > 0) {
      parts.named_month = month;
    } else if (!word.empty() && !is_one_of(word, {"t", "st", "nd", "rd", "th", "at"}) &&
               !is_one_of(word.substr(0, 3), {"mon", "tue", "wed", "thu", "fri", "sat", "sun"})) {
      return std::nullopt;
    }
    text.remove_prefix(std::max<std::size_t>(1, word.size()));
  }
  return parts;
}

bool read_date(std::string_view text, WrittenTime& time) {
  const auto parts = date_parts(text);
  if (!parts) {
    return false;
  }
  const auto& n = parts->numbers;
  // Two-digit years turn over as in POSIX strptime.
  const auto year = [](int y) { return y >= 100 ? y : y + (y < 69 ? 2000 : 1900); };
  if (parts->named_month > 0 && n.size() == 2) {
    time.day_first = parts->year_first ? model::midnight(n[0], parts->named_month, n[1])
                                       : model::midnight(year(n[1]), parts->named_month, n[0]);
  } else if (parts->named_month == 0 && n.size() == 1 && n[0] >= 10'000'000) {
    time.day_first = model::midnight(n[0] / 10'000, n[0] / 100 % 100, n[0] % 100);
  } else if (parts->named_month > 0 || n.size() != 3) {
    return false;
  } else {
    time.day_first = parts->year_first ? model::midnight(n[0], n[1], n[2])
                                       : model::midnight(year(n[2]), n[1], n[0]);
  }
  const bool either_order =
      n.size() == 3 && !parts->year_first && text.find('.') == std::string_view::npos;
  time.month_first = either_order ? model::midnight(year(n[2]), n[0], n[1]) : time.day_first;
  time.has_date = true;
  return true;
}

std::optional<WrittenTime> time_from_count(double count) {
  constexpr double days_to_1970 = 25'569;  // from the day that spreadsheets count as 0
  constexpr int day_minutes = 24 * 60;
  const bool is_days = count >= days_to_1970 && count < 80'000;
  if (!is_days && !(count >= 1e8 && count < 5e9)) {
    return std::nullopt;
  }
  const auto minutes = std::llround(is_days ? (count - days_to_1970) * day_minutes : count / 60);
  const model::ClockHour day = minutes / day_minutes * 24;
  return WrittenTime{true, day, day, static_cast<int>(minutes % day_minutes),
                     is_days ? std::nullopt : std::optional(0)};
}

}  // namespace

std::optional<WrittenTime> written_time(std::string_view text) {
  constexpr std::size_t longest = 80;
  if (text.size() > longest) {
    return std::nullopt;
  }
  auto plain = lower_case(trim(text));
  auto as_number = plain;
  std::ranges::replace(as_number, ',', '.');
  if (const auto count = parse_number(as_number); count && time_from_count(*count)) {
    return time_from_count(*count);
  }
  const auto split = start_of_time(plain);
  const auto date = trim(std::string_view(plain).substr(0, split));
  WrittenTime time;
  const bool fits = (split == plain.size() || read_time_of_day(plain.substr(split), time)) &&
                    (date.empty() ? time.minutes.has_value() : read_date(date, time));
  return fits ? std::optional(time) : std::nullopt;
}

std::optional<WrittenInterval> written_interval(std::string_view text) {
  constexpr std::size_t longest = 160;
  const auto end_point = [](std::string_view part) -> std::optional<WrittenTime> {
    part = trim(part);
    auto rest = part;
    if (const int hour = take_digits(rest, 2); hour >= 0 && hour <= 24 && rest.empty()) {
      return WrittenTime{false, {}, {}, 60 * hour, {}};
    }
    return written_time(part);
  };
  for (const std::string_view joint : {" - ", "\u2013", " to ", "-", "/"}) {
    for (auto at = text.find(joint); at != std::string_view::npos && text.size() <= longest;
         at = text.find(joint, at + 1)) {
      const auto begin = end_point(text.substr(0, at));
      const auto end = begin ? end_point(text.substr(at + joint.size())) : std::nullopt;
      if (begin && end && (begin->has_date || !end->has_date) &&
          begin->minutes.has_value() == end->minutes.has_value()) {
        return WrittenInterval{*begin, minutes_between(*begin, *end)};
      }
    }
  }
  return std::nullopt;
}

int minutes_between(const WrittenTime& begin, const WrittenTime& end) {
  constexpr int day = 24 * 60;
  const int shift = begin.utc_offset_minutes && end.utc_offset_minutes
                        ? *begin.utc_offset_minutes - *end.utc_offset_minutes
                        : 0;
  const int minutes = end.minutes.value_or(0) - begin.minutes.value_or(0) + shift;
  const int last_minute = minutes % 5 == 4 || minutes % 5 == -1 ? 1 : 0;  // as in 00:00-00:59
  return (minutes + last_minute + 3 * day) % day;
}

std::optional<int> written_zone(std::string_view text) {
  WrittenTime time;
  return read_zone(lower_case(text), time) ? time.utc_offset_minutes : std::nullopt;
}

int month_number(std::string_view name) {
  constexpr auto months = std::to_array<std::string_view>(
      {"january", "february", "march", "april", "may", "june", "july", "august", "september",
       "october", "november", "december"});
  const auto word = lower_case(name);
  for (std::size_t month = 0; month < months.size() && word.size() >= 3; ++month) {
    if (months[month].starts_with(word)) {
      return static_cast<int>(month) + 1;
    }
  }
  return 0;
}

}  // namespace penstock::io
