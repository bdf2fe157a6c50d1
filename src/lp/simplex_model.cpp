// Building and changing the LP, and undoing changes. Each row reads
// offset + entries + slack = 0, so a slack is minus its row's activity.

#include <algorithm>
#include <array>
#include <cmath>

#include "lp/simplex.hpp"

namespace penstock::lp {

Simplex::Simplex() { segments_ = {{-infinity, 0, 0}, {infinity, 0, 0}}; }

int Simplex::add_curve(std::span<const Point> convex_points) {
  const int first = static_cast<int>(segments_.size());
  if (convex_points.size() < 2) {
    return 0;
  }
  for (std::size_t k = 0; k + 1 < convex_points.size(); ++k) {
    const Point& from = convex_points[k];
    const Point& to = convex_points[k + 1];
    const double slope = (to.y - from.y) / (to.x - from.x);
    segments_.push_back({k == 0 ? -infinity : from.x, slope, from.y - slope * from.x});
  }
  segments_.push_back({infinity, 0, 0});
  return first;
}

void Simplex::size_workspace() {
  for (SparseVector* vector : {&moves_, &inverse_row_, &pivot_column_}) {
    vector->grow(rows_.size());
  }
  pivot_row_.grow(variables_.size());
}

int Simplex::add_row(double lower, double upper) {
  const int row = static_cast<int>(rows_.size());
  const int slack = static_cast<int>(variables_.size());
  rows_.push_back({.slack = slack});
  row_entries_.emplace_back();
  basic_at_.push_back(slack);
  factor_.add_row();
  variables_.push_back(
      {.position = row, .first_entry = static_cast<int>(column_entries_.size()), .entry_count = 1});
  column_entries_.push_back({row, 1});
  size_workspace();
  set_row_bounds(row, lower, upper);
  return row;
}

int Simplex::add_column(std::span<const Entry> entries, const Range& range, double unit_cost) {
  const int column = static_cast<int>(variables_.size());
  variables_.push_back({.below = -infinity,
                        .above = infinity,
                        .unit_cost = unit_cost,
                        .first_entry = static_cast<int>(column_entries_.size()),
                        .entry_count = static_cast<int>(entries.size())});
  column_entries_.insert(column_entries_.end(), entries.begin(), entries.end());
  size_workspace();
  set_range(column, range);
  return column;
}

std::span<const Entry> Simplex::entries(int column) const {
  const Variable& variable = variables_[column];
  return std::span(column_entries_).subspan(variable.first_entry, variable.entry_count);
}

Range Simplex::range(int column) const {
  const Variable& variable = variables_[column];
  return {variable.lower, variable.upper, variable.segment, variable.origin, variable.fixed_cost};
}

void Simplex::set_range(int column, const Range& range) {
  Variable& variable = edit(column);
  const bool could_move = variable.lower < variable.upper;
  if (variable.position < 0) {
    variable.price = price_of(column);  // it is not kept up while the column is fixed
  }
  objective_ -= lagrangian_term(variable, variable.position < 0 ? variable.value : variable.below);
  variable.lower = range.lower;
  variable.upper = range.upper;
  variable.origin = range.origin;
  variable.fixed_cost = range.fixed_cost;
  variable.segment = range.curve;
  settle(column);
  objective_ += lagrangian_term(variable, variable.position < 0 ? variable.value : variable.below);
  if (could_move != (range.lower < range.upper)) {
    list_in_rows(column, !could_move);
  }
  work_ += 30;
}

void Simplex::set_row_bounds(int row, double lower, double upper) {
  const Variable& slack = variables_[rows_[row].slack];
  if (slack.lower != -upper || slack.upper != -lower) {
    set_range(rows_[row].slack, {-upper, -lower});
  }
}

void Simplex::add_to_row(int row, double offset) {
  if (offset != 0) {
    edit_row(row).offset += offset;
    moves_.at(row) += offset;
    objective_ -= rows_[row].dual * offset;
  }
}

void Simplex::set_row_reward(int row, double price) {
  Variable& slack = variables_[rows_[row].slack];
  if (slack.position >= 0) {
    slack.price += price - slack.unit_cost;
  }
  slack.unit_cost = price;
  costs_changed_ = true;
}

void Simplex::withdraw_row_reward(int row) { set_unit_cost(rows_[row].slack, 0); }

void Simplex::set_unit_cost(int column, double unit_cost) {
  Variable& variable = edit(column);
  const double x = variable.position < 0 ? variable.value : variable.below;
  objective_ += (unit_cost - variable.unit_cost) * x;
  variable.unit_cost = unit_cost;
  set_range(column, range(column));
}

void Simplex::list_in_rows(int index, bool listed) {
  for (const auto& [row, value] : entries(index)) {
    std::vector<Entry>& list = row_entries_[row];
    if (listed) {
      list.push_back({index, value});
    } else {
      *std::ranges::find(list.rbegin(), list.rend(), index, &Entry::index) = list.back();
      list.pop_back();
    }
  }
}

double Simplex::curve_at(int segment, double x) const {
  while (segments_[segment + 1].begin < x) {
    ++segment;
  }
  while (segments_[segment].begin > x) {
    --segment;
  }
  return segments_[segment].intercept + segments_[segment].slope * x;
}

double Simplex::lagrangian_term(const Variable& variable, double x) const {
  const double linear = variable.fixed_cost + (variable.unit_cost - variable.price) * x;
  if (variable.segment == 0 || x == 0) {
    return linear;
  }
  return linear + curve_at(variable.segment, variable.origin + x) -
         curve_at(variable.segment, variable.origin);
}

/// Where cost minus price is least: one point, or a segment whose slope equals the price.
void Simplex::cheapest_interval(Variable& variable, double& from, double& to) const {
  const double price = variable.price - variable.unit_cost;
  const double tolerance = 1e-11 * (1 + std::abs(variable.price));
  int k = variable.segment;
  while (segments_[k].begin > -infinity && segments_[k].slope > price + tolerance) {
    --k;
  }
  while (segments_[k + 1].begin < infinity && segments_[k].slope < price - tolerance) {
    ++k;
  }
  variable.segment = k;
  const auto clip = [&](double x) {
    return std::clamp(x - variable.origin, variable.lower, variable.upper);
  };
  const double slope = segments_[k].slope;
  from = clip(slope < price - tolerance ? segments_[k + 1].begin : segments_[k].begin);
  to = clip(slope > price + tolerance ? segments_[k].begin : segments_[k + 1].begin);
}

/// Makes the variable non-basic at x. Afterwards its segment is the one above x.
void Simplex::rest_at(Variable& variable, double x) const {
  int k = variable.segment;
  while (segments_[k + 1].begin - variable.origin <= x) {
    ++k;
  }
  while (segments_[k].begin - variable.origin > x) {
    --k;
  }
  const int lower_segment = segments_[k].begin - variable.origin == x ? k - 1 : k;
  variable.value = x;
  variable.segment = k;
  variable.above = x < variable.upper ? segments_[k].slope + variable.unit_cost : infinity;
  variable.below =
      x > variable.lower ? segments_[lower_segment].slope + variable.unit_cost : -infinity;
}

/// Restores dual feasibility of one variable after its range or price changed.
void Simplex::settle(int index) {
  Variable& variable = variables_[index];
  double from = 0;
  double to = 0;
  cheapest_interval(variable, from, to);
  if (variable.position >= 0) {
    variable.below = from;
    variable.above = to;
    queue_if_violated(index);
    return;
  }
  const double x = std::clamp(variable.value, from, to);
  move(index, x - variable.value);
  rest_at(variable, x);
}

void Simplex::move(int index, double distance) {
  if (distance != 0) {
    for (const auto& [row, value] : entries(index)) {
      moves_.at(row) += value * distance;
    }
  }
}

double Simplex::price_of(int index) const {
  double price = 0;
  for (const auto& [row, value] : entries(index)) {
    price += rows_[row].dual * value;
  }
  return price;
}

void Simplex::refactorise() {
  journal_.refactorised = true;
  std::vector<int> rows;
  std::vector<int> members;
  std::vector<std::span<const Entry>> columns;
  for (int row = 0; row < std::ssize(rows_); ++row) {
    const int member = basic_at_[row];
    if (member == rows_[row].slack) {
      continue;
    }
    if (rows_[entries(member).front().index].slack != member) {
      members.push_back(member);
      columns.push_back(entries(member));
    }
    if (variables_[rows_[row].slack].position < 0) {
      rows.push_back(row);
    } else {
      set_basic(row, rows_[row].slack);
    }
  }
  const std::vector<int> positions = factor_.factorise(rows, columns);
  work_ += 100 * std::ssize(rows) + std::ssize(rows_);
  const bool singular = std::ranges::count(positions, -1) > 0;
  if (singular) {
    for (const int row : rows) {
      if (std::ranges::find(positions, row) == positions.end()) {
        edit(rows_[row].slack).price = rows_[row].dual;
        set_basic(row, rows_[row].slack);
        settle(rows_[row].slack);
      }
    }
  }
  for (std::size_t j = 0; j < members.size(); ++j) {
    if (positions[j] >= 0) {
      set_basic(positions[j], members[j]);
    } else {  // rounding let a dependent column in; a slack has taken its place
      edit(members[j]).position = -1;
      settle(members[j]);
    }
  }
  if (singular) {
    refactorise();
  }
}

void Simplex::refresh() {
  refactorise();
  for (int row = 0; row < std::ssize(rows_); ++row) {
    inverse_row_.at(row) = variables_[basic_at_[row]].price;
  }
  factor_.solve_transposed(inverse_row_);
  objective_ = 0;
  moves_.clear();
  for (int row = 0; row < std::ssize(rows_); ++row) {
    rows_[row].dual = inverse_row_[row];
    moves_.at(row) = rows_[row].offset;
    objective_ -= rows_[row].dual * rows_[row].offset;
  }
  inverse_row_.clear();
  for (int index = 0; index < std::ssize(variables_); ++index) {
    Variable& variable = variables_[index];
    move(index, variable.value);
    if (variable.position >= 0) {
      objective_ += lagrangian_term(variable, variable.below);
      continue;
    }
    variable.price = price_of(index);
    if (costs_changed_ || variable.price < variable.below || variable.price > variable.above) {
      settle(index);
    }
    objective_ += lagrangian_term(variable, variable.value);
  }
  work_ += 15 * std::ssize(variables_);
  costs_changed_ = false;
}

double Simplex::proven_bound() const {
  double bound = constant_;
  for (const Row& row : rows_) {
    bound -= row.dual * row.offset;
  }
  for (int index = 0; index < std::ssize(variables_); ++index) {
    Variable variable = variables_[index];
    variable.price = price_of(index);
    double from = 0;
    double to = 0;
    cheapest_interval(variable, from, to);
    bound += std::min(lagrangian_term(variable, from), lagrangian_term(variable, to));
  }
  return bound;
}

void Simplex::save(int index) {
  journal_.variables.emplace_back(index, variables_[index]);
  variables_[index].saved_in = journal_.number;
}

Simplex::Row& Simplex::edit_row(int row) {
  if (journal_.open && rows_[row].saved_in != journal_.number) {
    journal_.rows.emplace_back(row, rows_[row]);
    rows_[row].saved_in = journal_.number;
  }
  return rows_[row];
}

void Simplex::set_basic(int position, int index) {
  if (basic_at_[position] != index) {
    if (journal_.open) {
      journal_.basics.emplace_back(position, basic_at_[position]);
    }
    basic_at_[position] = index;
  }
  if (variables_[index].position != position) {
    edit(index).position = position;
  }
}

void Simplex::begin_trial() {
  if (factor_.is_stale()) {
    refactorise();
  }
  ++journal_.number;
  journal_.open = true;
  journal_.refactorised = false;
  journal_.replacements = factor_.replacements();
  journal_.objective = objective_;
  journal_.constant = constant_;
}

void Simplex::keep_trial() {
  journal_.open = false;
  journal_.variables.clear();
  journal_.rows.clear();
  journal_.basics.clear();
}

void Simplex::undo_trial() {
  for (const int index : violated_) {
    variables_[index].queued = false;
  }
  violated_.clear();
  moves_.clear();
  for (const auto& [index, saved] : journal_.variables) {
    const bool can_move = saved.lower < saved.upper;
    if (can_move != (variables_[index].lower < variables_[index].upper)) {
      list_in_rows(index, can_move);
    }
    variables_[index] = saved;
  }
  for (const auto& [row, saved] : journal_.rows) {
    rows_[row] = saved;
  }
  for (auto basic = journal_.basics.rbegin(); basic != journal_.basics.rend(); ++basic) {
    basic_at_[basic->first] = basic->second;
  }
  objective_ = journal_.objective;
  constant_ = journal_.constant;
  work_ += 10 * std::ssize(journal_.variables);
  keep_trial();
  if (journal_.refactorised) {
    refactorise();
  } else {
    factor_.keep_replacements(journal_.replacements);
  }
}

}  // namespace penstock::lp
