#include <fmt/format.h>

#include "io/csv/hourly_series.hpp"
#include "io/csv/tables.hpp"
#include "io/text/written_time.hpp"

namespace penstock::test {
namespace {

void check_series(const std::string& text, const std::string& start, const Values& values,
                  const io::SeriesOptions& options = {}) {
  INFO(text);
  const auto series = io::hourly_series(text, "s.csv", options);
  CHECK((series.first_minute ? model::format_clock_minute(*series.first_minute) : "") == start);
  CHECK(series.columns == std::vector<Values>{values});
}

void check_series_refused(const std::string& text, std::initializer_list<std::string_view> words) {
  check_refusal([&] { io::hourly_series(text, "s.csv"); }, words);
}

}  // namespace

TEST_CASE("every dialect of a table gives the same series") {
  for (const char* text : {
           "time,load\n2024-01-31 23:00,1200.5\n2024-02-01 00:00,-3\n",
           "Time ; Load (MW)\n31.01.2024 23:00;1.200,5\n01.02.2024 00:00;\u22123\n",
           "time\tload\n\n1/31/24 11:00 PM\t1,200.5\n\t\n2/1/24 12:00 AM\t-3",
           "Load, 2024\nDate:;1 May, noon\n;;\ndate;load;\n45322,9583333;1 200,5;\n45323;-3;\n",
           "sep=|\n# by hand\nwhen|load\n|MW\n31 Jan 2024 23:00|1200.5\n# next\nFeb 1, 2024|-3\n",
           "Year,Month,Day,Period,load\n2024,1,31,24,1200.5\n2024,2,1,1,-3\n\nSource: a meter\n",
           "date,hour,load,Notes\n20240131,23,\"1200,5\",\"a;\nb\"\n20240201,0,-3\n",
           "date,time,load\n2024/01/31,24:00,1200.5\n2024/02/01,01:00,-3\n",
           "hour ending,load\n2024-02-01T00:00Z,1200.5\n2024-02-01T01:00:00.000Z,-3\n",
           ",timestamp,load\n0,1706745600,-3\n,timestamp,load\n1,1706742000,1.2005e3\n",
           "time,hour,load\n2024-01-31T22:59:59.9,743,1200.5\n2024-02-01T00,744,-3\n",
       }) {
    check_series(text, "2024-01-31T23:00", {1200.5, -3});
  }
  check_series("hour,load\n1,5\n2,6\n", "", {5, 6});
  check_series("load\n5,5\n6\n", "", {5.5, 6});
}

TEST_CASE("what could mean two things is settled by the table, or refused") {
  const std::string one_day = "time,load\n01/02/2024 00:00,1\n01/02/2024 01:00,2\n";
  check_series_refused(one_day, {"line 2", "date_order"});
  check_series(one_day, "2024-01-02T00:00", {1, 2}, {io::SeriesOptions::DateOrder::month_first});
  check_series("time,load\n01/02/2024 23:00,1\n02/02/2024 00:00,2\n", "2024-02-01T23:00", {1, 2});
  check_series_refused("hour;load\n1;1.234\n", {"line 2, column \"load\"", "1.234 or 1234"});
  check_series("hour;load\n1;1.234\n2;0,5\n", "", {1234, 0.5});
  check_series("hour;load\n1;1.234\n2;0.5\n", "", {1.234, 0.5});
  check_series_refused("hour,load\n1,1,5\n", {"has 3 cells, but the header has 2"});
}

TEST_CASE("gaps are named, or filled on request") {
  const std::string gap = "time,load\n2024-01-01 00:00,1\n2024-01-01 03:00,4\n";
  check_series_refused(gap,
                       {"line 3: 2 h are missing", "2024-01-01T01:00", "fill_gaps_hours to 2"});
  check_series(gap, "2024-01-01T00:00", {1, 2, 3, 4}, {{}, false, 2});
  CHECK(io::hourly_series(gap, "s", {{}, false, 2}).notes.size() == 1);
  check_series_refused("hour,load\n1,1\n2,N/A\n3,3\n", {"line 3", "no value for 1 h"});
  check_series_refused("load\n1\n\n3\n", {"1 h are missing"});

  std::string without_leap_day = "date,hour,load\n";
  Values three_days;
  for (int hour = 0; hour < 72; ++hour) {
    three_days.push_back(hour % 24);
    if (hour / 24 != 1) {
      without_leap_day +=
          fmt::format("2024-{0},{1},{1}\n", hour < 24 ? "02-28" : "03-01", hour % 24);
    }
  }
  check_series_refused(without_leap_day, {"the leap day is missing"});
  check_series(without_leap_day, "2024-02-28T00:00", three_days, {{}, false, 24});
}

TEST_CASE("a change of the clock is named, or followed on request") {
  const io::SeriesOptions local{{}, true, 0};
  const std::string spring = "time,load\n2024-03-31 01:00,1\n2024-03-31 03:00,2\n";
  const std::string autumn = "time,load\n2024-10-27 02:00,1\n2024-10-27 02:00,2\n";
  check_series_refused(spring, {"daylight_saving"});
  check_series_refused(autumn, {"appears twice, also on line 2", "daylight_saving"});
  check_series(spring, "2024-03-31T01:00", {1, 2}, local);
  check_series(autumn, "2024-10-27T02:00", {1, 2}, local);
  check_series("date,hour,load\n2024-11-03,24,1\n2024-11-03,25,2\n2024-11-04,1,3\n",
               "2024-11-03T23:00", {1, 2, 3}, local);
  check_series("time,load\n2024-10-27T02:00+02:00,1\n2024-10-27T02:00+0100,2\n", "2024-10-27T02:00",
               {1, 2});
  check_refusal([&] { io::hourly_series(replaced(autumn, "-10-", "-07-"), "s", local); },
                {"twice"});
}

TEST_CASE("ends of steps, intervals and pairs of columns all give the starts") {
  for (const char* text : {
           "Local Time at End of Hour,load\n1/14/2021 12:00:00 AM,1\n1/14/2021 1:00:00 AM,2\n",
           "PERIOD_END,load\n2021-01-14 00:00,1\n2021-01-14 01:00,2\n",
           "OPR_DATE,HOURENDING,load\n2021-01-13,24,1\n2021-01-14,1,2\n",
           "end,start,load\n2021-01-14 00:00,2021-01-13 23:00,1\n2021-01-14 01:00,2021-01-14 "
           "00:00,2\n",
           "date,from,to,load\n2021-01-13,23:00,00:00,1\n2021-01-14,00:00,01:00,2\n",
           "MTU (CET/CEST),load\n13.01.2021 23:00 - 14.01.2021 00:00,1\n14.01.2021 00:00 - "
           "14.01.2021 01:00,2\n",
           "time,load\n2021-01-13T23:00Z/2021-01-14T00:00Z,1\n2021-01-14T00:00Z/"
           "2021-01-14T01:00Z,2\n",
           "time,load\n2021-01-13 23:00-24:00,1\n2021-01-14 00:00-01:00,2\n",
           "date,hours,load\n2021-01-13,23 - 00,1\n2021-01-14,00 - 01,2\n",
           "date,time,load\n2021-01-13,23:00\u201323:59,1\n2021-01-14,00:00\u201300:59,2\n",
           "time,load\n2021-01-13 23:00-05:00,1\n2021-01-14 00:00-05:00,2\nTotal,3\n",
       }) {
    check_series(text, "2021-01-13T23:00", {1, 2});
  }
  check_series(
      "date,hour ending,load\n2021-01-13,22:00,1\n2021-01-13,23:00,2\n2021-01-13,00:00,3\n",
      "2021-01-13T21:00", {1, 2, 3});
  check_series("time,load\n2021-01-13 00:00-05:00,1\n2021-01-13 01:00-05:00,2\n",
               "2021-01-13T00:00", {1, 2});
}

TEST_CASE("steps of any length are found from the times") {
  const auto check_steps = [](const std::string& text, const std::string& start, int minutes) {
    check_series(text, start, {1, 2, 3});
    CHECK_MESSAGE(io::hourly_series(text, "s.csv").step_minutes == minutes, text);
  };
  check_steps("time,load\n2024-01-01 00:15,1\n2024-01-01 00:30,2\n2024-01-01 00:45,3\n",
              "2024-01-01T00:15", 15);
  check_steps("interval ending,load\n2024-01-01 00:05,1\n2024-01-01 00:10,2\n2024-01-01 00:15,3\n",
              "2024-01-01T00:00", 5);
  check_steps("date,period,load\n2024-01-01,47,1\n2024-01-01,48,2\n2024-01-02,1,3\n",
              "2024-01-01T23:00", 30);
  check_steps(
      "date,hour ending,interval,load\n2024-01-01,1,3,1\n2024-01-01,1,4,2\n2024-01-01,2,1,3\n",
      "2024-01-01T00:30", 15);
  check_steps("Year,Month,Day,Hour,Minute,load\n2024,1,1,0,0,1\n2024,1,1,0,30,2\n2024,1,1,1,0,3\n",
              "2024-01-01T00:00", 30);
  check_steps("time,load\n2024-01-01 00:00,1\n2024-01-01 04:00,2\n2024-01-01 08:00,3\n",
              "2024-01-01T00:00", 240);
  check_steps("date,load\n2024-01-30,1\n2024-01-31,2\n2024-02-01,3\n", "2024-01-30T00:00", 1440);
  check_steps("hour,load\n0,1\n0.25,2\n0.5,3\n", "", 15);
  CHECK_FALSE(io::hourly_series("step,load\n1,1\n2,2\n", "s.csv").step_minutes);
  check_series("time,load\n00:00,1\n00:30,2\n01:00,3\n02:00,5\n", "", {1, 2, 3, 4, 5},
               {{}, false, 1});
  check_series("hour,load\n1,1\n3,3\n5,5\n", "", {1, 2, 3, 4, 5}, {{}, false, 1});
}

TEST_CASE("flags, zones and empty rows show where the clock changes") {
  const Values four{1, 2, 3, 4};
  const auto half_hours = [](const char* flags) {
    return fmt::format(
        "time,load,DST\n2024-10-27 02:00,3,{1}\n2024-10-27 02:00,1,{0}\n2024-10-27 "
        "02:30,2,{0}\n2024-10-27 02:30,4,{1}\n",
        flags[0], flags[1]);
  };
  check_series(half_hours("NY"), "2024-10-27T02:00", four);
  check_series(
      "time,load,is_dst\n2024-10-27 01:00,1,1\n2024-10-27 02:00,3,0\n2024-10-27 "
      "02:00,2,1\n2024-10-27 03:00,4,0\n",
      "2024-10-27T01:00", four);
  check_series(
      "Time Stamp,Time Zone,load\n2024-11-03 01:00,EST,2\n2024-11-03 01:00,EDT,1\n2024-11-03 "
      "02:00,EST,3\n",
      "2024-11-03T00:00", {1, 2, 3});
  const std::string spring =
      "time,load\n2024-03-31 01:00,1\n2024-03-31 02:00,\n2024-03-31 03:00,2\n";
  check_series(spring, "2024-03-31T01:00", {1, 2}, {{}, true, 0});

  io::SeriesOptions oslo;
  oslo.set("time_zone", "Europe/Oslo");
  check_series(spring, "2024-03-31T01:00", {1, 2}, oslo);
  CHECK(io::hourly_series("time,load\n2024-07-01 00:00,1\n", "s", oslo).utc_offset_minutes == 120);
  check_refusal(
      [&] { io::hourly_series("time,load\n2024-03-10 01:00,1\n2024-03-10 03:00,2\n", "s", oslo); },
      {"1 h are missing"});
  std::string winter_time_all_year = "date,hour,load\n";
  for (int hour = 0; hour < 120; ++hour) {
    winter_time_all_year += fmt::format("2024-10-{},{},1\n", 26 + hour / 24, hour % 24);
  }
  check_refusal([&] { io::hourly_series(winter_time_all_year, "s", oslo); },
                {"clocks of Europe/Oslo change"});
  check_refusal([&] { oslo.set("time_zone", "Europe/Olso"); }, {"such as Europe/Oslo"});
}

TEST_CASE("a damaged table is refused with its line") {
  check_series_refused("time,load\n2024-01-01 00:00,x\n2024-01-01 01:00,NaN\n",
                       {"line 2", "line 3"});
  check_series_refused("time,load\n00:00,1\n01:00,1\n02:00,1\n02:15,1\n",
                       {"line 5", "15 min after line 4", "steps are 1 h long"});
  check_series_refused("time,load\n2024-01-01 00:30,1\n2024-01-01 01:30,1\n", {"not a whole hour"});
  check_series_refused("time,load\n2023-02-29 00:00,1\n", {"no such day"});
  check_series_refused("hour,a,b\n1,1,1\n2,1", {"line 3: the file is cut off"});
  check_series_refused("hour,load\n1,\"5\n2,6\n", {"never closed"});
  check_series_refused("2024-01-01 00:00,1\n2024-01-01 01:00,2\n", {"has no header"});
  check_series_refused("hour,load\n1,5\n\n\"", {"line 4", "never closed"});
  check_series_refused("time,load\n", {"no rows"});
  CHECK_FALSE(io::written_time("2024-01-01 13:00 PM"));
  CHECK_FALSE(io::written_time("2024-01-01 10:00 CST"));
}

}  // namespace penstock::test
