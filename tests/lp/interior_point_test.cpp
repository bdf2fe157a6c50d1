#include "lp/interior/interior_point.hpp"

#include <doctest/doctest.h>

#include <barrier>
#include <cmath>
#include <thread>

#include "lp/simplex.hpp"
#include "support/plain_lp.hpp"
#include "support/random_cases.hpp"

namespace penstock::lp {
namespace {

constexpr int shared_rows = 3;

/// Feasible, with some rows dependent, some columns fixed, and many alike in the shared rows.
Program random_program(test::Dice& dice, int rows) {
  Program program;
  std::vector<double> activity(rows);
  for (int count = 3 * rows; count > 0; --count) {
    std::vector<Entry> entries;
    if (dice.one_in(2)) {
      const double size = dice.whole(1, 4);
      entries = {{0, size}, {dice.whole(1, 2), -size}};
    }
    for (int row = shared_rows; row + 1 < rows; ++row) {
      if (dice.whole(0, rows) < 4) {
        entries.push_back({row, dice.whole(-8, 8) / 4.0});
        if (row == shared_rows) {
          entries.push_back({rows - 1, entries.back().value});
        }
      }
    }
    const double value = dice.whole(-5, 5);
    program.add_column(entries, {value - dice.whole(0, 3), value + dice.whole(0, 5)},
                       dice.whole(-9, 9));
    for (const auto& [row, factor] : entries) {
      activity[row] += factor * value;
    }
  }
  for (const double value : activity) {
    const double room = dice.one_in(2) ? 0 : dice.whole(0, 30);
    program.rows.push_back({value - room, value + 2 * room});
  }
  return program;
}

double minimum_by_clp(const Program& program) {
  test::PlainLp lp;
  std::vector<test::PlainLp::Terms> terms(program.rows.size());
  for (int column = 0; column < program.columns.size(); ++column) {
    const auto [lower, upper] = program.bounds[column];
    const int x = lp.add_column(lower, upper, program.costs[column]);
    for (const auto& [row, value] : program.columns[column]) {
      terms[row].emplace_back(x, value);
    }
  }
  for (std::size_t row = 0; row < terms.size(); ++row) {
    lp.add_row(program.rows[row].lower, program.rows[row].upper, terms[row]);
  }
  return lp.minimum() + program.constant;
}

void converge(
    InteriorPoint& method, const std::function<void()>& after_step = [] {}) {
  for (int count = 0; count < 80 && method.step(); ++count) {
    after_step();
    if (method.complementarity() < 1e-6 && method.infeasibility() < 1e-7) {
      return;
    }
  }
  FAIL("the interior-point method did not converge");
}

TEST_CASE("the interior-point method agrees with Clp, and its bound holds at every step") {
  for (int seed = 0; seed < test::seed_count(60); ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    const Program program = random_program(dice, seed % 20 == 0 ? 250 : dice.whole(5, 30));
    const double optimum = minimum_by_clp(program);
    InteriorPoint method(program, {{0, 1, 2}, 5});
    converge(method, [&] { CHECK(proven_bound(program, method.duals()) <= optimum + 1e-7); });
    CHECK(std::abs(method.objective() - optimum) < 1e-4);
    CHECK(proven_bound(program, method.duals()) > optimum - 1e-4);
  }
}

TEST_CASE("the order in which threads take their tasks changes no digit") {
  test::Dice dice(1);
  const Program program = random_program(dice, 1500);
  int most_tasks = 0;
  const auto backwards = [&](int items, const std::function<void(int)>& work) {
    most_tasks = std::max(most_tasks, items);
    while (items-- > 0) {
      work(items);
    }
  };
  InteriorPoint first(program, {{0, 1, 2}, 5});
  InteriorPoint second(program, {{0, 1, 2}, 5}, {backwards});
  for (int count = 0; count < 2; ++count) {
    REQUIRE(first.step());
    REQUIRE(second.step());
  }
  CHECK(most_tasks > 4);
  CHECK(first.values() == second.values());
}

/// A long river: each row passes on to the next, and every column enters one of the shared rows.
Program chain_program(int rows) {
  Program program;
  program.rows.resize(rows, {1, 1});
  std::fill_n(program.rows.begin(), shared_rows, Interval{0, rows / 4.0});
  for (int row = shared_rows; row < rows; ++row) {
    program.add_column(std::vector<Entry>{{row % shared_rows, 1}, {row, 1}}, {0, 2}, -(row % 7));
    const int next = shared_rows + (row - shared_rows) / 2;
    program.add_column(
        next < row ? std::vector<Entry>{{next, -1}, {row, 1}} : std::vector<Entry>{{row, 1}},
        {0, 1e4}, 0);
  }
  return program;
}

TEST_CASE("ranks share the factors of one river, and change no digit") {
  constexpr int ranks = 3;
  const Program program = chain_program(3000);
  InteriorPoint alone(program, {{0, 1, 2}, 5});
  REQUIRE((alone.step() && alone.step()));
  std::barrier meeting(ranks);
  std::vector<std::vector<double>> posted(ranks);
  std::vector<std::vector<double>> values(ranks);
  std::vector<std::size_t> most_sent(ranks);
  std::vector<std::thread> threads;
  for (int rank = 0; rank < ranks; ++rank) {
    threads.emplace_back([&, rank] {
      const auto share = [&](const std::vector<double>& mine) {
        posted[rank] = mine;
        most_sent[rank] = std::max(most_sent[rank], mine.size());
        meeting.arrive_and_wait();
        std::vector<std::vector<double>> all = posted;
        meeting.arrive_and_wait();
        return all;
      };
      InteriorPoint method(program, {{0, 1, 2}, 5}, {one_by_one, rank, ranks, share});
      if (method.step() && method.step()) {
        values[rank] = method.values();
      }
    });
  }
  for (int rank = 0; rank < ranks; ++rank) {
    threads[rank].join();
    CHECK((values[rank] == alone.values()));
    CHECK(most_sent[rank] > program.rows.size() / 4);  // its part of a solution
  }
}

TEST_CASE("a warm start from one program shortens the way to the optimum of a longer one") {
  int cold_steps = 0;
  int warm_steps = 0;
  for (int seed = 0; seed < test::seed_count(10); ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    Program program = random_program(dice, 40);
    InteriorPoint first(program, {{0, 1, 2}, 5});
    while (first.step() && first.complementarity() > 10) {
    }
    const InteriorPoint::WarmStart start = first.warm_start();
    program.rows.push_back({0, 1});
    program.add_column(std::vector<Entry>{{0, 1}, {40, 1}}, {0, 2}, -3);
    InteriorPoint cold(program, {{0, 1, 2}, 5});
    converge(cold, [&] { ++cold_steps; });
    InteriorPoint warm(program, {{0, 1, 2}, 5});
    warm.start_from(start);
    converge(warm, [&] { ++warm_steps; });
    CHECK(std::abs(warm.objective() - minimum_by_clp(program)) < 1e-4);
  }
  CHECK(warm_steps < 0.8 * cold_steps);
}

TEST_CASE("a simplex model with curves is solved as a program, and shows the solution") {
  Simplex simplex;
  const int row = simplex.add_row(9, 9);
  simplex.add_to_row(row, 2);
  const int curve = simplex.add_curve(std::vector<Point>{{0, 0}, {4, 4}, {8, 24}});
  const std::vector<Entry> entries = {{row, 1}};
  const int curved = simplex.add_column(entries, {-1, 5, curve, 2, 10});
  const int plain = simplex.add_column(entries, {0, 4}, 3);
  const Program program = simplex.program();
  InteriorPoint method(program, {});
  converge(method);
  simplex.show(method.values(), method.duals());
  CHECK(simplex.value(curved) == doctest::Approx(3));
  CHECK(simplex.value(plain) == doctest::Approx(4));
  CHECK(simplex.activity(row) == doctest::Approx(9));
  CHECK(simplex.dual(row) == doctest::Approx(5));
  CHECK(simplex.objective() == doctest::Approx(10 + 2 + 5 + 12));
  CHECK(method.objective() == doctest::Approx(simplex.objective()));
}

}  // namespace
}  // namespace penstock::lp
