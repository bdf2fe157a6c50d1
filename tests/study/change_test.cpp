#include "study/plan/change.hpp"

#include <doctest/doctest.h>

#include "generator/generate.hpp"
#include "model/validate.hpp"
#include "study/run/rows.hpp"

namespace penstock::study {
namespace {

Case changed_case(Case problem, Quantity quantity, double factor, Selection selection = {},
                  std::optional<Period> hours = {}) {
  apply_change(problem, {quantity, std::move(selection), factor, hours, ""});
  CHECK(model::case_faults(problem).empty());
  return problem;
}

Case case_to_change() {
  Case problem = generator::generate({.thermal_units = 6,
                                      .hydro_units = 0,
                                      .wind_farms = 1,
                                      .reservoirs = 2,
                                      .ties = 1,
                                      .hours = 24})
                     .problem;
  problem.hydro = {{"lake", 0.0, 10.0, {200}, 0, 0}};
  problem.thermal[0].fuel = "peat";
  return problem;
}

TEST_CASE("a factor changes its quantity, in the units chosen, and nothing else") {
  const Case base = case_to_change();
  Case expected = base;
  Case actual;
  SUBCASE("fuel price") {
    actual = changed_case(base, Quantity::fuel_price, 2, {"", "Peat", {}});
    for (auto& point : expected.thermal[0].production) {
      point.cost *= 2;
    }
    for (auto& start : expected.thermal[0].startup) {
      start.cost *= 2;
    }
  }
  SUBCASE("water beyond the turbines is spilled") {
    actual = changed_case(base, Quantity::water, 2, {"", "", {"lake"}});
    expected.hydro[0].energy_mwh = {240};
  }
  SUBCASE("inflow") {
    actual = changed_case(base, Quantity::inflow, 0);
    for (auto& lake : expected.reservoirs) {
      lake.inflow = lake.inflow.is_constant() ? Series(0.0) : Series(std::vector(24, 0.0));
    }
  }
  SUBCASE("exchange price") {
    actual = changed_case(base, Quantity::exchange_price, 2);
    CHECK(actual.exchanges[0].import_price[5] == 2 * base.exchanges[0].import_price[5]);
    CHECK(actual.exchanges[0].export_price[5] == 2 * base.exchanges[0].export_price[5]);
    expected.exchanges[0].import_price = actual.exchanges[0].import_price;
    expected.exchanges[0].export_price = actual.exchanges[0].export_price;
  }
  CHECK(actual != base);
  CHECK(actual == expected);
}

TEST_CASE("an outage overrules must-run and the initial state") {
  Case base = case_to_change();
  ThermalUnit& unit = base.thermal[0];
  unit.must_run = unit.initially_on = true;
  unit.must_run_periods = unit.must_not_run_periods = {};
  unit.initial_hours_on = 1;
  unit.initial_hours_off = 0;
  unit.minimum_up_hours = 8;
  unit.minimum_down_hours = 5.5;
  const Selection chosen{"", "", {unit.name, "lake"}};

  const Case partly = changed_case(base, Quantity::outage, 1, chosen, Period{4, 5});
  CHECK(partly.thermal[0].must_not_run_periods == std::vector<Period>{{4, 5}});
  CHECK(partly.thermal[0].must_run_periods == std::vector<Period>{{1, 3}, {10, 24}});
  CHECK(partly.thermal[0].initial_hours_on == 5);
  CHECK(partly.hydro[0].maximum_mw[3] + partly.hydro[0].maximum_mw[4] == 0);
  CHECK(partly.hydro[0].energy_mwh[0] == 200);

  const Case wholly = changed_case(base, Quantity::outage, 1, chosen);
  CHECK((!wholly.thermal[0].initially_on && wholly.thermal[0].must_run_periods.empty()));
  CHECK(wholly.hydro[0].energy_mwh[0] == 0);
}

TEST_CASE("a sensitivity's interval is what the two bounds prove") {
  const auto row = [](const char* name, const char* base, std::optional<double> cost,
                      double bound) {
    MemberRow made;
    made.name = name;
    made.scenario = made.base = base;
    made.cost = cost;
    made.lower_bound = bound;
    return made;
  };
  Summary summary;
  summary.members = {row("a", "", 100, 98), row("noise", "a", 101, 99.5), row("real", "a", 97, 96),
                     row("none", "a", {}, 120)};
  add_sensitivities(summary);
  CHECK(summary.members[1].sensitivity == Sensitivity{1, -0.5, 3});
  CHECK_FALSE(summary.members[1].sensitivity->is_proven());
  CHECK(summary.members[2].sensitivity == Sensitivity{-3, -4, -1});
  CHECK(summary.members[2].sensitivity->is_proven());
  CHECK((!summary.members[0].sensitivity && !summary.members[3].sensitivity));
}

}  // namespace
}  // namespace penstock::study
