#include "model/calendar.hpp"

#include <fmt/format.h>

#include <chrono>

namespace penstock::model {

std::optional<ClockHour> midnight(int year, int month, int day) {
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) {
    return std::nullopt;
  }
  const auto date = std::chrono::year(year) / month / day;
  if (!date.ok()) {
    return std::nullopt;
  }
  return 24 * ClockHour{std::chrono::sys_days(date).time_since_epoch().count()};
}

std::optional<ClockMinute> parse_clock_minute(std::string_view text) {
  constexpr std::string_view form = "####-##-##T##:##:00";
  if (text.size() != 10 && text.size() != 16 && text.size() != form.size()) {
    return std::nullopt;
  }
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool fits = form[i] == '#' ? text[i] >= '0' && text[i] <= '9'
                                     : text[i] == form[i] || (form[i] == 'T' && text[i] == ' ');
    if (!fits) {
      return std::nullopt;
    }
  }
  const auto digits = [&](std::size_t first, std::size_t count) {
    return std::stoi(std::string(text.substr(first, count)));
  };
  const auto day = midnight(digits(0, 4), digits(5, 2), digits(8, 2));
  const int hour = text.size() > 10 ? digits(11, 2) : 0;
  const int minute = text.size() > 10 ? digits(14, 2) : 0;
  if (!day || hour > 23 || minute > 59) {
    return std::nullopt;
  }
  return 60 * (*day + hour) + minute;
}

std::optional<ClockHour> parse_clock_hour(std::string_view text) {
  const auto minute = parse_clock_minute(text);
  return minute && *minute % 60 == 0 ? std::optional(*minute / 60) : std::nullopt;
}

std::string format_clock_hour(ClockHour hour) { return format_clock_minute(60 * hour); }

std::string format_clock_minute(ClockMinute minute) {
  const std::chrono::sys_time<std::chrono::minutes> time{std::chrono::minutes(minute)};
  const auto day = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day date(day);
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                     (time - day).count() / 60, (time - day).count() % 60);
}

}  // namespace penstock::model
