#include "resources/scenarios/common_unit.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <numeric>

#include "primal/dispatch/operating_range.hpp"
#include "resources/scenarios/exact_sums.hpp"
#include "support/random_cases.hpp"

namespace penstock::resources {
namespace {

struct Future {
  double weight = 0;
  LocalPrices prices;
};

std::vector<Future> draw_futures(test::Dice& dice, int count, int hours) {
  std::vector<Future> futures(count);
  for (Future& future : futures) {
    future.weight = dice.whole(1, 4) / 4.0;
    static_cast<Prices&>(future.prices) = test::random_prices(dice, hours);
    future.prices.on = dice.one_in(3) ? dice.wholes(hours, -50, 50) : std::vector<double>();
    future.prices.start = dice.one_in(3) ? dice.wholes(hours, -90, 90) : std::vector<double>();
  }
  const double total = std::accumulate(futures.begin(), futures.end(), 0.0,
                                       [](double sum, auto& one) { return sum + one.weight; });
  for (Future& future : futures) {
    future.weight /= total;
  }
  return futures;
}

double tabled_value(const ThermalModel& unit, const std::vector<Future>& futures,
                    std::vector<Run>& runs) {
  const std::vector<int> starts = CostTableShape::possible_starts(unit);
  const CostTableShape shape(unit, starts);
  CostTabler tabler;
  ExactSums sums;
  sums.reset(shape.size());
  for (const auto& [weight, prices] : futures) {
    sums.add(0, tabler.fill(unit, prices, shape), weight);
  }
  return best_common_runs(unit, shape, sums.totals(), runs);
}

/// By the DP of one scenario at a time, held to the commitment.
double value_of(const ThermalModel& unit, const std::vector<Future>& futures,
                const std::vector<std::uint8_t>& on) {
  std::vector<Duty> duties;
  for (int hour = 0; hour < unit.hours; ++hour) {
    duties.push_back(on[hour] != 0 ? Duty::on : Duty::off);
    if (unit.duties[hour] != Duty::free && unit.duties[hour] != duties.back()) {
      return impossible;
    }
  }
  ThermalSolver solver;
  double value = 0;
  for (const auto& [weight, prices] : futures) {
    value += weight * solver.answer(unit, prices, duties).value;
  }
  return value;
}

TEST_CASE("a common unit's DP finds the best of all commitments") {
  int with_ramps = 0;
  for (int seed = 0; seed < test::seed_count(500); ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    const int hours = dice.whole(1, 7);
    const Rules rules = dice.one_in(2) ? Rules::pglib : Rules::nepool;
    const bool convex = !dice.one_in(4);
    ThermalUnit drawn = test::random_thermal(dice, hours, rules, convex);
    drawn.shutdown_cost = dice.one_in(3) ? dice.whole(1, 60) : 0;
    drawn.cost_factor = dice.one_in(3) ? dice.series(hours, 1, 2) : 1.0;
    const ThermalModel unit(drawn, rules, hours);
    const std::vector<Future> futures = draw_futures(dice, dice.whole(1, 3), hours);

    double best = impossible;
    for (unsigned bits = 0; bits < 1U << static_cast<unsigned>(hours); ++bits) {
      std::vector<std::uint8_t> on;
      for (unsigned hour = 0; on.size() < static_cast<std::size_t>(hours); ++hour) {
        on.push_back((bits >> hour) & 1U);
      }
      best = std::min(best, value_of(unit, futures, on));
    }
    std::vector<Run> runs;
    const double value = tabled_value(unit, futures, runs);
    const std::vector<int> no_starts;
    const bool is_exact =
        !unit.ramped || (convex && CostTableShape(unit, no_starts).longest_exact() == hours);
    if (best == impossible) {
      CHECK(value == impossible);
    } else if (is_exact) {
      CHECK(value == doctest::Approx(best).epsilon(1e-7));
      CHECK(value_of(unit, futures, primal::hours_on(runs, hours)) ==
            doctest::Approx(best).epsilon(1e-7));
      with_ramps += unit.ramped ? 1 : 0;
    } else {
      CHECK(value <= best + 1e-6);
    }
  }
  CHECK(with_ramps > 30);
}

TEST_CASE("long runs are never costed too high, and nearly always exactly") {
  int drawn = 0;
  int exact = 0;
  for (int seed = 0; seed < test::seed_count(1500); ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    const int hours = 48;
    const Rules rules = dice.one_in(2) ? Rules::pglib : Rules::nepool;
    const ThermalModel unit(test::random_thermal(dice, hours, rules, true), rules, hours);
    const std::vector<Future> futures = draw_futures(dice, 1, hours);
    const double best = ThermalSolver().answer(unit, futures[0].prices).value;
    if (!unit.ramped || best == impossible) {
      continue;
    }
    std::vector<Run> runs;
    const double value = tabled_value(unit, futures, runs);
    CHECK(value <= best + 1e-6);
    CHECK(primal::is_runnable(unit, primal::hours_on(runs, hours)));
    ++drawn;
    exact += value > best - 1e-6 ? 1 : 0;
  }
  CHECK(drawn > 100);
  CHECK(exact > 0.9 * drawn);
}

TEST_CASE("exact sums have the same digits in any order and grouping") {
  test::Dice dice(1);
  std::vector<double> terms;
  long double sum = 0;
  for (int k = 0; k < 2000; ++k) {
    sum += terms.emplace_back(dice.whole(-1000, 1000) / 7.0 * std::pow(10.0, dice.whole(-6, 7)));
  }
  ExactSums forwards;
  std::array<ExactSums, 2> halves;
  for (ExactSums* sums : {&forwards, &halves.front(), &halves.back()}) {
    sums->reset(2);
  }
  for (std::size_t k = 0; k < terms.size(); ++k) {
    forwards.add(0, terms[k]);
    halves[k % 2].add(0, terms[terms.size() - 1 - k]);
  }
  halves[0].add(halves[1]);
  CHECK(forwards.totals() == halves[0].totals());
  CHECK(std::abs(forwards.totals()[0] - static_cast<double>(sum)) < 1e-5);
  forwards.add(1, impossible);
  forwards.add(1, -3.5);
  CHECK(forwards.totals()[1] == impossible);
}

}  // namespace
}  // namespace penstock::resources
