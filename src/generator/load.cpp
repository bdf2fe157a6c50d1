#include <algorithm>
#include <array>

#include "generator/parts.hpp"

namespace penstock::generator {
namespace {

// Tables rather than sines, whose last digits differ between mathematical libraries.
constexpr std::array<double, 24> winter_day = {0.70, 0.68, 0.67, 0.67, 0.70, 0.76, 0.83, 0.87,
                                               0.89, 0.90, 0.90, 0.90, 0.89, 0.89, 0.88, 0.89,
                                               0.92, 0.98, 1.00, 0.98, 0.94, 0.88, 0.81, 0.75};
constexpr std::array<double, 24> summer_day = {0.71, 0.69, 0.68, 0.67, 0.68, 0.71, 0.75, 0.80,
                                               0.85, 0.89, 0.93, 0.96, 0.98, 0.99, 1.00, 1.00,
                                               0.99, 0.96, 0.93, 0.91, 0.89, 0.84, 0.79, 0.74};
constexpr std::array<double, 7> weekday_level = {0.98, 1.0, 1.0, 0.99, 0.97, 0.90, 0.87};
constexpr std::array<double, 13> month_level = {1.0,  0.98, 0.94, 0.86, 0.82, 0.88, 0.96,
                                                0.98, 0.92, 0.84, 0.88, 0.95, 1.0};

}  // namespace

std::vector<double> load_shape(int hours, Random random) {
  constexpr int year_hours = 8760;
  constexpr int month_hours = year_hours / 12;
  std::vector<double> load;
  double weather = 0;
  for (int hour = 0; hour < hours; ++hour) {
    const int month = hour % year_hours / month_hours;
    const double into_month = static_cast<double>(hour % month_hours) / month_hours;
    const double season =
        month_level[month] + into_month * (month_level[month + 1] - month_level[month]);
    const double winter = std::min(1.0, std::abs(month + into_month - 6.5) / 5.5);
    const double day = winter * winter_day[hour % 24] + (1 - winter) * summer_day[hour % 24];
    weather = std::clamp(0.97 * weather + random.between(-0.007, 0.007), -0.04, 0.04);
    // Nights differ little between weekdays and weekends.
    const double night = 0.66;
    const double level = night + (day - night) * (3 * weekday_level[hour / 24 % 7] - 2);
    load.push_back(level * season * (1 + weather));
  }
  return load;
}

}  // namespace penstock::generator
