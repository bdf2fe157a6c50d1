#include "lp/simplex.hpp"

#include <doctest/doctest.h>

#include <algorithm>

#include "support/plain_lp.hpp"
#include "support/random_cases.hpp"

namespace penstock::lp {
namespace {

/// A random LP, held both by a Simplex and as plain data for Clp. Small whole coefficients make it
/// degenerate.
class Twins {
 public:
  explicit Twins(test::Dice& dice, int size) : dice_(&dice), rows_(dice.whole(1, size)) {
    for (Row& row : rows_) {
      row.lower = dice.whole(-12, 2);
      row.upper = row.lower + (dice.one_in(3) ? 0 : dice.whole(0, 25));
      simplex.add_row(row.lower, row.upper);
    }
    for (int count = 0; count < 4; ++count) {
      std::vector<double> slopes = dice.wholes(dice.whole(1, 5), -9, 9);
      std::ranges::sort(slopes);
      std::vector<Point> points = {{-6, 3}};
      for (const double slope : slopes) {
        const double width = dice.whole(1, 5);
        points.push_back({points.back().x + width, points.back().y + slope * width});
      }
      curves_.push_back({simplex.add_curve(points), points});
    }
    for (int count = static_cast<int>(rows_.size()) * dice.whole(2, 4); count > 0; --count) {
      add_column();
    }
  }

  /// A change that a trial can undo.
  void change() {
    const int row = dice_->whole(0, static_cast<int>(rows_.size()) - 1);
    if (dice_->one_in(2)) {
      Column& column = any_column();
      draw_range(column);
      simplex.set_range(column.index, column.range);
    } else if (dice_->one_in(2)) {
      const double offset = dice_->whole(-4, 4);
      rows_[row].offset += offset;
      simplex.add_to_row(row, offset);
    } else {
      rows_[row].lower += dice_->whole(-3, 3);
      rows_[row].upper = rows_[row].lower + dice_->whole(0, 20);
      simplex.set_row_bounds(row, rows_[row].lower, rows_[row].upper);
    }
  }

  /// A dense row that the present solution may break: a new one, or in place of an idle one.
  void add_late_row() {
    int row = dice_->whole(0, static_cast<int>(rows_.size()) - 1);
    const bool replaces = dice_->one_in(2) && !simplex.is_binding(row) && rows_[row].reward == 0;
    if (!replaces) {
      row = static_cast<int>(rows_.size());
      rows_.emplace_back();
    }
    std::vector<Entry> entries;
    double activity = 0;
    for (Column& column : columns_) {
      std::erase_if(column.entries, [&](const Entry& entry) { return entry.index == row; });
      if (!dice_->one_in(4)) {
        const double value = dice_->whole(-1000, 1000) / 997.0;
        entries.push_back({column.index, value});
        column.entries.push_back({row, value});
        activity += value * simplex.value(column.index);
      }
    }
    rows_[row] = {.lower = activity - 30, .upper = activity + dice_->whole(-4, 1)};
    if (replaces) {
      simplex.replace_row(row, rows_[row].lower, rows_[row].upper, entries);
    } else {
      CHECK(simplex.add_row(rows_[row].lower, rows_[row].upper, entries) == row);
    }
  }

  void change_for_good() {
    if (dice_->one_in(2)) {
      for (int count = dice_->whole(1, 3); count > 0; --count) {
        add_late_row();
      }
    } else if (dice_->one_in(3)) {
      add_column();
    } else if (dice_->one_in(2)) {
      Column& column = any_column();
      simplex.set_unit_cost(column.index, column.cost = dice_->whole(-9, 9));
    } else {
      const int row = dice_->whole(0, static_cast<int>(rows_.size()) - 1);
      simplex.set_row_reward(row, rows_[row].reward = dice_->whole(-5, 5));
    }
  }

  void take_data_of(const Twins& earlier) {
    rows_ = earlier.rows_;
    columns_ = earlier.columns_;
  }

  /// Clp's optimum; with `at_solution`, the cost of the Simplex's own point, if that is feasible.
  double by_clp(bool at_solution = false) const {
    test::PlainLp lp;
    std::vector<test::PlainLp::Terms> terms(rows_.size());
    double constant = 0;
    for (const Column& column : columns_) {
      const Range& range = column.range;
      const double value = simplex.value(column.index);
      const int x = lp.add_column(at_solution ? std::max(range.lower, value - 1e-6) : range.lower,
                                  at_solution ? std::min(range.upper, value + 1e-6) : range.upper,
                                  column.cost);
      for (const Entry& entry : column.entries) {
        terms[entry.index].emplace_back(x, entry.value);
      }
      constant += range.fixed_cost;
      if (column.curve >= 0) {
        constant -= add_curve(lp, x, curves_[column.curve].points, range.origin);
      }
    }
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      terms[k].emplace_back(lp.add_column(rows_[k].lower, rows_[k].upper, -rows_[k].reward), -1);
      lp.add_row(-rows_[k].offset, -rows_[k].offset, terms[k]);
    }
    return lp.minimum() + constant;
  }

  void check_optimum(double optimum) const {
    REQUIRE(test::nearly(simplex.objective(), optimum));
    CHECK(test::nearly(simplex.proven_bound(), optimum));
    CHECK(test::nearly(by_clp(true), optimum));
  }

  Simplex simplex;

 private:
  struct Row {
    double lower = 0, upper = 0, offset = 0, reward = 0;
  };
  struct Column {
    int index = 0;
    std::vector<Entry> entries;
    Range range;
    int curve = -1;
    double cost = 0;
  };
  struct Curve {
    int index = 0;
    std::vector<Point> points;
  };

  /// Charges curve(origin + x), and returns curve(origin).
  static double add_curve(test::PlainLp& lp, int x, const std::vector<Point>& points,
                          double origin) {
    const int height = lp.add_column(-1e4, 1e4, 1);
    double at_origin = -infinity;
    for (std::size_t k = 1; k < points.size(); ++k) {
      const double slope = (points[k].y - points[k - 1].y) / (points[k].x - points[k - 1].x);
      const double line = points[k].y + slope * (origin - points[k].x);
      lp.add_row(line, infinity, {{height, 1}, {x, -slope}});
      at_origin = std::max(at_origin, line);
    }
    return at_origin;
  }

  Column& any_column() { return columns_[dice_->whole(0, static_cast<int>(columns_.size()) - 1)]; }

  void draw_range(Column& column) {
    column.curve = dice_->whole(-3, 3);
    column.range.lower = dice_->whole(-8, 1);
    column.range.upper = column.range.lower + (dice_->one_in(8) ? 0 : dice_->whole(0, 16));
    column.range.curve = column.curve < 0 ? 0 : curves_[column.curve].index;
    column.range.origin = dice_->whole(-5, 5);
    column.range.fixed_cost = dice_->whole(0, 3);
  }

  void add_column() {
    Column& column = columns_.emplace_back();
    const int rows = static_cast<int>(rows_.size());
    for (int row = 0; row < rows; ++row) {
      if (dice_->whole(0, rows) < 3) {
        const double size = dice_->one_in(3) ? dice_->whole(1, 12) / 4.0 : 1;
        column.entries.push_back({row, dice_->one_in(2) ? size : -size});
      }
    }
    draw_range(column);
    column.cost = dice_->whole(-9, 9);
    column.index = simplex.add_column(column.entries, column.range, column.cost);
  }

  test::Dice* dice_;
  std::vector<Row> rows_;
  std::vector<Column> columns_;
  std::vector<Curve> curves_;
};

struct Tally {
  int optimal = 0, cut_off = 0, infeasible = 0;
};

void try_changes(test::Dice& dice, Twins& lp, Tally& tally) {
  const Twins before = lp;
  const double cost_before = lp.simplex.objective();
  lp.simplex.begin_trial();
  for (int count = dice.whole(1, 6); count > 0; --count) {
    lp.change();
  }
  const double optimum = lp.by_clp();
  const double cutoff = dice.one_in(2) ? infinity : cost_before + dice.whole(-20, 20) + 0.37;
  const Outcome outcome = lp.simplex.solve(cutoff);
  REQUIRE(outcome != Outcome::stalled);
  CHECK(test::at_most(lp.simplex.proven_bound(), optimum));
  if (outcome == Outcome::optimal) {
    ++tally.optimal;
    CHECK(test::at_most(optimum, cutoff));
    lp.check_optimum(optimum);
  } else if (outcome == Outcome::infeasible) {
    ++tally.infeasible;
    CHECK(optimum == infinity);
  } else {
    ++tally.cut_off;
    CHECK(test::at_most(cutoff, optimum));
  }
  if (outcome == Outcome::optimal && dice.one_in(2)) {
    lp.simplex.keep_trial();
  } else {
    lp.simplex.undo_trial();
    lp.take_data_of(before);
    lp.check_optimum(cost_before);
  }
}

TEST_CASE("the simplex method agrees with Clp through changes, late rows, trials and cutoffs") {
  Tally tally;
  const int seeds = test::seed_count(150);
  for (int seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    Twins lp(dice, seed % 25 == 0 ? 100 : 10);
    const double optimum = lp.by_clp();
    REQUIRE(lp.simplex.solve() == (optimum < infinity ? Outcome::optimal : Outcome::infeasible));
    for (int step = 0; step < 12 && optimum < infinity; ++step) {
      CAPTURE(step);
      try_changes(dice, lp, tally);
      if (dice.one_in(3)) {
        lp.change_for_good();
        if (dice.one_in(3)) {
          lp.simplex.refresh();
        }
        if (lp.simplex.solve() != Outcome::optimal) {
          REQUIRE(lp.by_clp() == infinity);
          break;
        }
        lp.check_optimum(lp.by_clp());
      }
    }
  }
  CHECK(tally.optimal > seeds);
  CHECK(tally.cut_off > seeds / 4);
  CHECK(tally.infeasible > seeds / 20);
}

}  // namespace
}  // namespace penstock::lp
