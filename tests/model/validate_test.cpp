#include "model/validate.hpp"

#include <cmath>

#include "model/calendar.hpp"
#include "model/rules.hpp"
#include "model/shorthands.hpp"
#include "penstock/error.hpp"
#include "support/example.hpp"

namespace penstock::test {
namespace {

void check_refused(const std::string& words, void (*spoil)(Case&)) {
  Case problem = mixed_case();
  spoil(problem);
  check_mentions(model::case_faults(problem), words);
}

}  // namespace

TEST_CASE("each fault of a case names unit, field and rule") {
  CHECK(model::case_faults(mixed_case()).empty());
  check_refused("time_periods is 0", [](Case& c) { c.hours = 0; });
  check_refused("demand has 4 values, but time_periods is 5", [](Case& c) { c.hours = 5; });
  check_refused("demand, value 2, is NaN", [](Case& c) { c.demand_mw[1] = std::nan(""); });
  check_refused("unserved_price is -1, but must not", [](Case& c) { c.unserved_price = -1; });
  check_refused("start is \"2023-02-29\"", [](Case& c) { c.start = "2023-02-29"; });
  check_refused(R"(thermal unit "coal": power_output_minimum (101) is above power_output_maximum)",
                [](Case& c) { c.thermal[0].minimum_mw = 101; });
  check_refused("appears twice", [](Case& c) { c.hydro.push_back(c.hydro[0]); });
  check_refused("must be UTF-8", [](Case& c) { c.hydro[0].name = "\xED\xB0\x80"; });
  check_refused("unit_on_t0 is 0, but power_output_t0",
                [](Case& c) { c.thermal[0].initial_mw = 5; });
  check_refused("but time_down_t0 is 4", [](Case& c) { c.thermal[0].initially_on = true; });
  check_refused("but must span", [](Case& c) { c.thermal[0].production.pop_back(); });
  check_refused("mw must rise", [](Case& c) { c.thermal[0].production[1].mw = 20; });
  check_refused("must not fall", [](Case& c) { c.thermal[0].startup[1].cost = 1; });
  check_refused("hours run from 1 to 4", [](Case& c) { c.thermal[0].must_run_periods = {{0, 2}}; });
  check_refused("reserve_maximum needs", [](Case& c) { c.thermal[0].reserve_maximum_mw = 5; });
  check_refused("energy_period of 1 need 4", [](Case& c) { c.hydro[0].period_hours = 1; });
  check_refused("efficiency is 80", [](Case& c) { c.storage[0].efficiency = 80; });
  check_refused("energy_t0 (31) is above", [](Case& c) { c.storage[0].initial_mwh = 31; });
  check_refused("with both ways open", [](Case& c) { c.exchanges[0].export_price = 31; });
}

TEST_CASE("a faulty river names its reservoir and the cause") {
  check_refused(R"(loop: "upper" -> "lower" -> "upper")",
                [](Case& c) { c.reservoirs[1].downstream = "upper"; });
  check_refused(R"(reservoir "lower": downstream is "sea", but no reservoir)",
                [](Case& c) { c.reservoirs[1].downstream = "sea"; });
  check_refused(R"(reservoir "upper": turbine is not concave: at flow 10)",
                [](Case& c) { c.reservoirs[0].turbine[2].mw = 21; });
  check_refused("turbine must begin at flow 0", [](Case& c) { c.reservoirs[0].turbine[0].mw = 1; });
  check_refused("release_t0 has 2 values, but delay is 1", [](Case& c) {
    c.reservoirs[0].initial_release = std::vector{1.0, 2.0};
  });
}

TEST_CASE("clock hours read back") {
  CHECK(model::parse_clock_hour("1970-01-02") == 24);
  for (const char* text : {"2024-02-29T23:00", "1969-12-31T05:00"}) {
    CHECK(model::format_clock_hour(model::parse_clock_hour(text).value_or(0)) == text);
  }
  CHECK_FALSE(model::parse_clock_hour("2024-02-29T23:30"));
}

TEST_CASE("start-up formulas hold at every whole hour") {
  ThermalUnit line;
  ThermalUnit curve;
  line.startup = model::linear_startup(100, 2, 500, 10);
  curve.startup = model::exponential_startup(50, 1000, 6);
  for (int off = 1; off < 100; ++off) {
    CHECK(model::startup_cost(line, off) == std::clamp(50.0 * off, 100.0, 500.0));
    const double error = model::startup_cost(curve, off) - (1050 - 1000 * std::exp(-off / 6.0));
    CHECK(std::abs(error) <= (off < 42 ? 1e-9 : 1.0));
  }
  CHECK_THROWS_AS(model::linear_startup(500, 0, 100, 10), InputError);
  CHECK_THROWS_AS(model::exponential_startup(0, 1, 0), InputError);
}

TEST_CASE("the stated error of a quadratic's chords is the true one") {
  const auto chords = model::chords_of({100, 20, 0.05}, 50, 250, std::nullopt);
  ThermalUnit unit;
  unit.production = chords.points;
  double worst = 0;
  for (int step = 0; step <= 20'000; ++step) {
    const double mw = 50 + step / 100.0;
    worst = std::max(worst, model::fuel_cost(unit, mw) - (100 + 20 * mw + 0.05 * mw * mw));
  }
  CHECK(worst == doctest::Approx(chords.largest_error).epsilon(1e-4));
  CHECK(worst <= 1e-4 * 8225);
  CHECK(model::chords_of({0, 0, 1}, 0, 10, 1).largest_error == 25);
}

}  // namespace penstock::test
