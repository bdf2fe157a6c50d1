#include "lp/interior/standard_form.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace penstock::lp {
namespace {

constexpr double least_width = 1e-10;
constexpr int least_columns_summed = 4;
/// A bound that others imply is moved out by this share, so that it takes none of their duals.
constexpr double implied_margin = 0.05;

void widen(Interval& reach, double amount) { (amount < 0 ? reach.lower : reach.upper) += amount; }

Interval with_margin(Interval reach) {
  const double margin = implied_margin * (reach.upper - reach.lower) + least_width;
  return {reach.lower - margin, reach.upper + margin};
}

double width_of(const Program& program, int column) {
  const double width = program.bounds[column].upper - program.bounds[column].lower;
  return width > least_width ? width : 0;
}

/// The columns that enter the shared rows in the same proportions.
struct Sum {
  int members = 0;
  Interval reach;
  int row = -1;
};
using Proportions = std::vector<std::pair<int, double>>;

/// Adds a column that makes up the row's activity, which lies in `range`.
void add_slack(StandardForm& form, int row, Interval range, const Proportions& goes_on = {}) {
  form.targets[row] += range.lower;
  std::vector<Entry> entries = {{row, -1}};
  for (const auto& [shared, share] : goes_on) {
    entries.push_back({shared, share});
    form.targets[shared] -= share * range.lower;
  }
  if (range.upper - range.lower > least_width) {
    form.matrix.add(entries);
    form.costs.push_back(0);
    form.widths.push_back(range.upper - range.lower);
  }
}

void add_rows(StandardForm& form, const Program& program, std::span<const int> shared_rows) {
  std::vector<double> at_lower(program.rows.size());
  std::vector<Interval> reach(program.rows.size());
  for (int column = 0; column < program.columns.size(); ++column) {
    for (const auto& [row, value] : program.columns[column]) {
      at_lower[row] += value * program.bounds[column].lower;
      widen(reach[row], value * width_of(program, column));
    }
  }
  const auto range_of = [&](int row) {
    return Interval{program.rows[row].lower - at_lower[row],
                    program.rows[row].upper - at_lower[row]};
  };
  const auto keep = [&](int row, Interval range) {
    form.row_of[row] = form.rows();
    form.targets.push_back(0);
    add_slack(form, form.row_of[row], range);
  };
  for (const int row : shared_rows) {
    keep(row, range_of(row));
  }
  for (int row = 0; row < std::ssize(program.rows); ++row) {
    const Interval range = range_of(row);
    const bool can_bind = reach[row].lower < range.lower - least_width ||
                          reach[row].upper > range.upper + least_width;
    if (form.row_of[row] < 0 && can_bind) {
      const Interval wide = with_margin(reach[row]);
      keep(row, {std::clamp(wide.lower, range.lower, range.upper),
                 std::clamp(wide.upper, range.lower, range.upper)});
    }
  }
}

}  // namespace

StandardForm::StandardForm(const Program& program, std::span<const int> shared_rows)
    : constant(program.constant),
      row_of(program.rows.size(), -1),
      column_of(program.columns.size(), -1) {
  add_rows(*this, program, shared_rows);
  const int shared = static_cast<int>(shared_rows.size());

  std::map<Proportions, Sum> sums;
  std::vector<std::pair<Sum*, double>> member_of(program.columns.size());
  Proportions proportions;
  for (int column = 0; column < program.columns.size(); ++column) {
    proportions.clear();
    for (const auto& [row, value] : program.columns[column]) {
      if (row_of[row] >= 0 && row_of[row] < shared && value != 0) {
        proportions.emplace_back(row_of[row], value);
      }
    }
    if (proportions.size() > 1 && width_of(program, column) > 0) {
      const double scale = proportions.front().second;
      for (auto& [row, value] : proportions) {
        value /= scale;
      }
      Sum& sum = sums[proportions];
      ++sum.members;
      widen(sum.reach, scale * width_of(program, column));
      member_of[column] = {&sum, scale};
    }
  }
  for (auto& [goes_on, sum] : sums) {
    if (sum.members >= least_columns_summed) {
      sum.row = rows();
      targets.push_back(0);
      add_slack(*this, sum.row, with_margin(sum.reach), goes_on);
    }
  }

  slacks = matrix.size();

  std::vector<Entry> entries;
  for (int column = 0; column < program.columns.size(); ++column) {
    constant += program.costs[column] * program.bounds[column].lower;
    if (width_of(program, column) == 0) {
      continue;
    }
    entries.clear();
    const auto [sum, scale] = member_of[column];
    const bool summed = sum != nullptr && sum->row >= 0;
    if (summed) {
      entries.push_back({sum->row, scale});
    }
    for (const auto& [row, value] : program.columns[column]) {
      if (row_of[row] >= (summed ? shared : 0) && value != 0) {
        entries.push_back({row_of[row], value});
      }
    }
    column_of[column] = matrix.size();
    matrix.add(entries);
    costs.push_back(program.costs[column]);
    widths.push_back(width_of(program, column));
  }
}

}  // namespace penstock::lp
